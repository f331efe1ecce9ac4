// Runs one service as a process on Redis: in a container, or as a child of `up` or `play`.
// A child tells its parent how its start went, and stops when its parent has gone.
import { InputError, messageOf } from '@vaxcluster/sim';
import { checkedPrefix, checkedRedisUrl, waitForRedis } from './network/redis-address';
import { RedisNetwork } from './network/redis-network';
import { DEFAULT_PREFIX, parsedBy, readEnvironment, tcpPort } from './settings';
import type { HttpAddress, Service } from './start-service';

const STOP_LIMIT_MS = 5000;
const EXIT_FAILURE = 1;
const EXIT_USAGE = 2;

export type StartReport =
  | { readonly isStarted: true; readonly httpPort?: number }
  | { readonly isStarted: false; readonly error: string };

/** `health` is where a service with no API of its own answers health checks. */
type Start<Settings> = (
  settings: Settings,
  network: RedisNetwork,
  health?: HttpAddress,
) => Promise<Service>;

export function runAsProcess<Settings>(
  name: string,
  readSettings: () => Settings,
  start: Start<Settings>,
): void {
  let service: Service | undefined;
  const stop = (): void => {
    if (!service) process.exit();
    setTimeout(() => process.exit(EXIT_FAILURE), STOP_LIMIT_MS);
    void service.stop();
  };
  for (const event of ['SIGTERM', 'SIGINT', 'disconnect']) process.on(event, stop);
  if (process.send && !process.connected) stop();
  // Whoever was reading the output may have gone; that is no reason to fail.
  process.stdout.on('error', () => undefined);

  const live = async (): Promise<void> => {
    service = await startOnRedis(readSettings(), start);
    await tellParent({ isStarted: true, httpPort: service.httpPort });
    await service.stopped;
  };
  live().then(
    () => process.exit(),
    (error: unknown) => fail(name, error),
  );
}

async function startOnRedis<Settings>(
  settings: Settings,
  start: Start<Settings>,
): Promise<Service> {
  const {
    VAXCLUSTER_REDIS_URL: url,
    VAXCLUSTER_PREFIX: prefix = DEFAULT_PREFIX,
    VAXCLUSTER_HEALTH_PORT: port,
  } = readEnvironment({
    VAXCLUSTER_REDIS_URL: parsedBy(checkedRedisUrl),
    VAXCLUSTER_PREFIX: parsedBy(checkedPrefix).optional(),
    VAXCLUSTER_HEALTH_PORT: tcpPort.optional(),
  });
  await waitForRedis(url);
  const health = port === undefined ? undefined : { host: '127.0.0.1', port };
  return start(settings, new RedisNetwork({ url, prefix }), health);
}

async function fail(name: string, error: unknown): Promise<never> {
  if (process.connected) await tellParent({ isStarted: false, error: messageOf(error) });
  else process.stderr.write(`${name}: ${messageOf(error)}\n`);
  process.exit(error instanceof InputError ? EXIT_USAGE : EXIT_FAILURE);
}

function tellParent(report: StartReport): Promise<unknown> {
  return new Promise((resolve) =>
    process.send ? process.send(report, resolve) : resolve(undefined),
  );
}
