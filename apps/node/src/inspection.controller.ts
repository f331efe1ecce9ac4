// Answers the console's questions about the inside of the node, by reading its memory between two
// slices. That takes no lock, sends no packet and changes nothing.
import { Controller, Inject } from '@nestjs/common';
import {
  type Inspection,
  type InspectionReply,
  log,
  OnRequest,
  type PayloadOf,
} from '@vaxcluster/service';
import { MAX_INSPECTED_LOCKS, type QueueView } from '@vaxcluster/views';
import {
  cnxmanFacility,
  type Executive,
  readLockCounts,
  snapshotLocks,
  snapshotProcesses,
  snapshotQueues,
} from '@vaxcluster/vms';
import { Machine } from './machine';

const MAX_JOBS_SHOWN = 50;

@Controller()
export class InspectionController {
  constructor(@Inject(Machine) private readonly machine: Machine) {}

  @OnRequest('node.inspect')
  inspect({ afterEvent }: PayloadOf<'node.inspect'>): InspectionReply {
    const { node, lockEvents } = this.machine;
    const events = lockEvents.read(afterEvent);
    try {
      return { inspection: node.executive && inspect(node.executive), events };
    } catch (error) {
      // A student's kernel-mode program may have broken a queue. Looking must not be what crashes it.
      log.debug(error);
      return { events };
    }
  }
}

export function inspect(exec: Executive): Inspection {
  const { members, hasQuorum } = exec.stateOf(cnxmanFacility).status();
  const { locks, resources } = readLockCounts(exec);
  return {
    members: members.map(({ csid, name }) => ({ csid, name })),
    hasQuorum,
    processes: snapshotProcesses(exec),
    locks: Math.max(locks, resources) <= MAX_INSPECTED_LOCKS ? snapshotLocks(exec) : undefined,
    lockCount: locks,
    queues: queuesOf(exec),
  };
}

function queuesOf(exec: Executive): QueueView[] {
  return (snapshotQueues(exec) ?? []).map(({ name, kind, node, targets, state, jobs }) => ({
    name,
    kind,
    node,
    targets,
    state,
    jobCount: jobs.length,
    jobs: jobs
      .slice(0, MAX_JOBS_SHOWN)
      .map(({ entry, name, username, status, priority, runCount }) => ({
        entry,
        name,
        username,
        status,
        priority,
        runCount,
      })),
  }));
}
