// Which Redis, and which cluster on it. A URL may hold a password, so no message repeats it.
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, InputError, messageOf } from '@vaxcluster/sim';
import { Redis, ReplyError } from 'ioredis';
import { log } from '../logger';

const PROBE_TIMEOUT_MS = 5000;
const PROBE_INTERVAL_MS = 250;
const DEFAULT_REDIS_PORT = '6379';
const CERTIFICATE_ADVICE =
  "its certificate must name that host, and NODE_EXTRA_CA_CERTS must name a private authority's file";

export interface RedisAddress {
  readonly url: string;
  /** Starts the name of every channel, so that clusters can share a Redis. */
  readonly prefix: string;
}

export function checkedRedisUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isSound = url && /^rediss?:$/.test(url.protocol) && url.hostname !== '';
  if (isSound && /^(\/\d*)?$/.test(url.pathname)) return url.href;
  throw new InputError('a Redis URL must look like redis://[USER:PASSWORD@]HOST[:PORT][/DB]');
}

export function checkedPrefix(text: string): string {
  if (/^[\w.-]{1,64}$/.test(text)) return text;
  throw new InputError('a prefix must be 1 to 64 letters, digits, dots, hyphens and underscores');
}

export function describeRedis(url: string): string {
  const { hostname, port } = new URL(url);
  return `Redis at ${hostname}:${port || DEFAULT_REDIS_PORT}`;
}

const isDistrust = (error: unknown): boolean => /CERT|SIGNATURE/.test(codeOf(error) ?? '');

/** Connects once, asks, and disconnects. Rejects with one line that names the cause. */
export async function askRedis<Answer>(
  url: string,
  ask: (redis: Redis) => Promise<Answer>,
): Promise<Answer> {
  const redis = new Redis(url, {
    lazyConnect: true,
    retryStrategy: () => null,
    connectTimeout: PROBE_TIMEOUT_MS,
    commandTimeout: PROBE_TIMEOUT_MS,
    disconnectTimeout: 0,
  });
  let firstError: unknown;
  redis.on('error', (error) => (firstError ??= error));
  try {
    await redis.connect();
    return await ask(redis);
  } catch (error) {
    const cause = firstError ?? error;
    const reason = codeOf(cause) ?? messageOf(cause);
    const advice = isDistrust(cause) ? `; ${CERTIFICATE_ADVICE}` : '';
    throw new Error(`cannot use ${describeRedis(url)}: ${reason}${advice}`, { cause });
  } finally {
    redis.disconnect();
  }
}

/** Waits however long Redis takes to start, but not for one that refuses the password or is not trusted. */
export async function waitForRedis(url: string): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      await askRedis(url, (redis) => redis.ping());
      return;
    } catch (error) {
      const { cause } = error as Error;
      if (cause instanceof ReplyError || isDistrust(cause)) throw error;
      if (attempt === 0) log.warn(`${messageOf(error)}; waiting for it`);
      await sleep(PROBE_INTERVAL_MS);
    }
  }
}
