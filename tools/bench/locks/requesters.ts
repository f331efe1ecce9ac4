// The load of the `throughput` and `memory` suites: processes on every node, each taking and
// releasing a lock of its own that the next node masters.
import { NODES, type RealCluster } from '../real-cluster';
import { PAIRS } from './programs';

export const REQUESTERS = Array.from({ length: 64 }, (_, index) => ({
  node: NODES[index % NODES.length],
  master: NODES[(index + 1) % NODES.length],
  resource: `ACCOUNT_${index}`,
}));

/** Starts them together, and gives how many pairs each made. */
export async function runRequesters(cluster: RealCluster): Promise<number[]> {
  const gates = await Promise.all(
    REQUESTERS.map(({ master, resource }) => cluster.gate(master, resource)),
  );
  const runs = Promise.all(
    REQUESTERS.map(({ node, resource }) => cluster.run(node, PAIRS, resource)),
  );
  await Promise.race([runs, Promise.all(gates.map(({ reached }) => reached))]);
  const locks = await Promise.all(gates.map((gate) => gate.open()));
  const counts = (await runs).map(Number);
  await Promise.all(locks.map((lock) => lock.deq()));
  return counts;
}
