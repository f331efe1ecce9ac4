// A bare round trip by the route that a lock message takes: caller, relay, echo, relay, caller.
// Each is a process that does nothing but publish what it hears, with ioredis.
import { Redis } from 'ioredis';

/** About the size of a frame with a conversion in it. */
const PAYLOAD = Buffer.alloc(64);
/** The payload's first byte tells the relay where it is going. */
const DESTINATIONS = ['bare.echo', 'bare.caller'];
const RELAY = 'bare.relay';

type Send = (channel: string, payload: Buffer) => void;

async function listen(
  url: string,
  channel: string,
  hear: (payload: Buffer, send: Send) => void,
): Promise<Send> {
  const [publisher, subscriber] = [new Redis(url), new Redis(url)];
  const send: Send = (to, payload) => void publisher.publish(to, payload);
  subscriber.on('messageBuffer', (_, payload: Buffer) => hear(payload, send));
  await subscriber.subscribe(channel);
  return send;
}

const NO_ROUNDS = (): void => undefined;

export async function startRelay(url: string): Promise<() => void> {
  await listen(url, RELAY, (payload, send) => send(DESTINATIONS[payload[0]], payload));
  return NO_ROUNDS;
}

export async function startEcho(url: string): Promise<() => void> {
  await listen(url, DESTINATIONS[0], (payload, send) => send(RELAY, payload.fill(1, 0, 1)));
  return NO_ROUNDS;
}

/** A round gives the microseconds of each trip. */
export async function startCaller(url: string): Promise<(trips: number) => Promise<number[]>> {
  let onAnswer = (): void => undefined;
  const send = await listen(url, DESTINATIONS[1], () => onAnswer());
  return (trips) =>
    new Promise((resolve) => {
      const timesUs: number[] = [];
      let sentMs = performance.now();
      onAnswer = (): void => {
        const nowMs = performance.now();
        if (timesUs.push(1000 * (nowMs - sentMs)) === trips) return resolve(timesUs);
        sentMs = nowMs;
        send(RELAY, PAYLOAD);
      };
      send(RELAY, PAYLOAD);
    });
}
