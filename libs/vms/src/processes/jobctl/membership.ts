// What becomes of queues and jobs when nodes come and go. Only the connection manager says that a node
// has gone, and it says so only once that node has stopped running processes. No timer has a say, so a
// slow or paused node's job is never started a second time beside the first.
import type { Roll } from '../../cnxman';
import { JBC } from '../../defs';
import type { QueueKind, QueueRecord } from '../../queue-records';
import type { Draft } from './draft';
import { carryOut, interruption } from './endings';

export const PRINTER = 'LPA0';
const NODE_BATCH_LIMIT = 4;

export function newQueue(name: string, kind: QueueKind): QueueRecord {
  return {
    ...{ name, kind, state: 'stopped', takesGenericJobs: true },
    ...{ jobLimit: 1, basePriority: 4, retention: 'none' },
  };
}

/** NODE_BATCH and NODE_PRINT, fed by SYS$BATCH and SYS$PRINT. */
function addStandardQueue(draft: Draft, node: string, kind: QueueKind): void {
  const [name, genericName] = [`${node}_`, 'SYS$'].map((start) => start + kind.toUpperCase());
  if (draft.findQueue(name)) return;
  const particulars = kind === 'batch' ? { jobLimit: NODE_BATCH_LIMIT } : { device: PRINTER };
  draft.setQueue({ ...newQueue(name, kind), ...particulars, node, state: 'started' });
  const generic: QueueRecord = draft.findQueue(genericName) ?? {
    ...newQueue(genericName, kind),
    ...{ state: 'started', targets: [] },
  };
  if (generic.targets && generic.kind === kind)
    draft.setQueue({ ...generic, targets: [...generic.targets, name].sort() });
}

export function followMembership(draft: Draft, { clusterId, generation, members }: Roll): void {
  const { catalog } = draft;
  const isSameCluster = catalog.clusterId === clusterId;
  if (isSameCluster && catalog.generation === generation) return;
  draft.update({ clusterId, generation });

  for (const node of catalog.nodes.filter(({ state }) => state !== 'down')) {
    const isHere = members.some(({ name, csid }) => name === node.name && csid === node.csid);
    if (isSameCluster && isHere) continue;
    for (const job of draft.currentJobsOn(node.name))
      carryOut(draft, job, interruption(job, JBC.SYSFAIL));
    draft.setNode({ ...node, state: 'down' });
  }
  for (const { name, csid } of members) {
    const known = draft.findNode(name);
    if (known && known.state !== 'down') continue;
    draft.setNode({ name, csid, state: 'up', lastWrite: 0 });
    if (known) continue;
    addStandardQueue(draft, name, 'batch');
    addStandardQueue(draft, name, 'print');
  }
}
