// Processes that take and release locks side by side.
import { NODES, type RealCluster } from '../real-cluster';
import { PAIRS } from './programs';

export interface Requester {
  readonly node: string;
  readonly master: string;
  readonly resource: string;
}

/** On every node, each with a resource of its own that the next node masters. */
export const REQUESTERS: readonly Requester[] = Array.from({ length: 64 }, (_, index) => ({
  node: NODES[index % NODES.length],
  master: NODES[(index + 1) % NODES.length],
  resource: `ACCOUNT_${index}`,
}));

/** Logs them in one by one, starts them all at once, and gives how many pairs each made. */
export async function runRequesters(
  cluster: RealCluster,
  requesters: readonly Requester[],
): Promise<number[]> {
  const go = await cluster.hold(NODES[0], 'GO', 'EX');
  const runs = [];
  for (const { node, master, resource } of requesters)
    runs.push(await cluster.start(node, PAIRS, { master, resource }));
  await go.deq();
  const outputs = await Promise.all(runs.map(({ output }) => output));
  await Promise.all(runs.map(({ lock }) => lock.deq()));
  return outputs.map(Number);
}
