// What the benchmarks compare us with, in a process of its own: `bench-peer.js ROLE REDIS_URL`.
// It says when it is ready, and then runs one round for each message from its parent. A role loads
// only the packages that it needs.

const ROLES = {
  redlock: async (url: string) => (await import('./bench/peers/redlock')).startClients(url),
  caller: async (url: string) => (await import('./bench/peers/pub-sub')).startCaller(url),
  relay: async (url: string) => (await import('./bench/peers/pub-sub')).startRelay(url),
  echo: async (url: string) => (await import('./bench/peers/pub-sub')).startEcho(url),
  nest: async () => (await import('./bench/peers/empty-nest')).startEmptyNest(),
};
export type Roles = typeof ROLES;

async function serve(role: keyof Roles, url: string): Promise<void> {
  const round = (await ROLES[role](url)) as (...request: unknown[]) => unknown;
  const answer = async (request: unknown[]): Promise<unknown> =>
    process.send?.(await round(...request));
  process.on('message', (request: unknown[]) => void answer(request));
  process.on('disconnect', () => process.exit());
  process.send?.('ready');
}

void serve(process.argv[2] as keyof Roles, process.argv[3]);
