// Puts the nodes' lock databases together. A resource is shown as its master has it. If the master
// cannot be read, it is shown from the process copies that the other nodes keep of their own locks.
import type { Inspection } from '@vaxcluster/service';
import {
  type LockOwner,
  type LockQueue,
  type LocksView,
  type LockView,
  MAX_INSPECTED_LOCKS,
  QUEUE_NAMES,
  type QueueName,
  type ResourceView,
  type WaitView,
} from '@vaxcluster/views';
import {
  hex,
  type LockSnapshot,
  MODE_NAMES,
  printable,
  type ResourceSnapshot,
  textOf,
} from '@vaxcluster/vms';
import { type Claim, findWaits, MAX_WAITS, type Wait } from './wait-graph';

const MAX_QUEUE_SHOWN = 64;
const MAX_BLOCKERS_SHOWN = 8;
const ACCESS_MODES = ['kernel', 'executive', 'supervisor', 'user'];

/** By node. Undefined for a node that could not be read. */
export type Inspections = ReadonlyMap<string, Inspection | undefined>;

/** One node's record of a resource. */
interface Copy {
  readonly node: string;
  readonly resource: ResourceSnapshot;
  readonly nameOf: (csid: number | undefined) => string | undefined;
}

interface Entry extends Claim {
  readonly owner: LockOwner;
  readonly path: readonly string[];
}

type Queues = Readonly<Record<QueueName, readonly Entry[]>>;

const pathOf = ({ parentNames, name }: ResourceSnapshot): string[] => [...parentNames, name];
const modeName = (mode: number | undefined): string | undefined =>
  mode === undefined ? undefined : MODE_NAMES[mode];

export function locksOf(inspections: Inspections): LocksView {
  const ownerOf = ownerFinder(inspections);
  const resources = gatherCopies(inspections).map((copies) => ({
    copy: copies[0],
    queues: queuesOf(copies, ownerOf),
  }));
  const waits = findWaits(
    resources
      .filter(({ copy }) => copy.resource.isMaster)
      .map(({ queues: { granted, converting, waiting } }) => ({
        holders: [...granted, ...converting],
        requests: [...converting, ...waiting],
      })),
  );
  const deadlocks = new Map(waits.map(({ request, deadlock }) => [request, deadlock]));
  const notices = [...inspections].flatMap(
    ([node, inspection]) => noticeOf(node, inspection) ?? [],
  );
  if (waits.length === MAX_WAITS) notices.push(`Only the first ${MAX_WAITS} waits are followed.`);
  return {
    resources: resources.map(({ copy, queues }) => resourceView(copy, queues, deadlocks)),
    waits: waits.map(waitView),
    notices,
  };
}

function noticeOf(node: string, inspection: Inspection | undefined): string | undefined {
  if (!inspection) return `${node} cannot be read.`;
  const { locks, lockCount, hasQuorum } = inspection;
  if (!locks) {
    return `${node} is left out: it has over ${MAX_INSPECTED_LOCKS} locks or resources (${lockCount} locks).`;
  }
  if (!hasQuorum) return `${node} has no quorum: its locks stand still, and may be out of date.`;
  if (locks.state === 'stalled') return `${node} holds lock requests back for a state transition.`;
  return locks.state === 'rebuilding' ? `${node} is rebuilding its lock database.` : undefined;
}

/** For each resource, in the order of their trees: the master's copy alone, or else all the others. */
function gatherCopies(inspections: Inspections): Copy[][] {
  const copiesByKey = new Map<string, Copy[]>();
  for (const [node, { locks, members } = { locks: undefined, members: [] }] of inspections) {
    const nameOf: Copy['nameOf'] = (csid) =>
      csid === locks?.localCsid ? node : members.find((member) => member.csid === csid)?.name;
    for (const resource of locks?.resources ?? []) {
      if (QUEUE_NAMES.every((queue) => resource[queue].length === 0)) continue;
      const [root, ...below] = pathOf(resource).map(sortable);
      // The two sides of a partition can each have a master for the same name.
      const tree = [root, resource.group, resource.accessMode, resource.masterCsid].join(' ');
      const key = `${[tree, ...below].join(' /')} `;
      copiesByKey.set(key, [...(copiesByKey.get(key) ?? []), { node, resource, nameOf }]);
    }
  }
  return [...copiesByKey]
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([, copies]) => {
      const master = copies.find(({ resource }) => resource.isMaster);
      return master ? [master] : copies;
    });
}

/** A name can hold any bytes, so only its hexadecimal is safe to join with others. */
const sortable = (name: string): string => Buffer.from(name, 'latin1').toString('hex');

function ownerFinder(inspections: Inspections): (node: string, pid: number) => LockOwner {
  const names = new Map(
    [...inspections].flatMap(([node, inspection]) =>
      (inspection?.processes ?? []).map(
        ({ extendedPid, name }) => [`${node} ${extendedPid}`, printable(name)] as const,
      ),
    ),
  );
  return (node, pid) => ({ node, pid: hex(pid), processName: names.get(`${node} ${pid}`) });
}

function queuesOf(copies: readonly Copy[], ownerOf: ReturnType<typeof ownerFinder>): Queues {
  const entries = (queue: QueueName): Entry[] =>
    copies.flatMap(({ resource, nameOf }) => {
      const path = pathOf(resource).map(printable);
      return resource[queue].map((lock) => ({
        lock,
        path,
        owner: ownerOf(nameOf(lock.ownerCsid) ?? hex(lock.ownerCsid), lock.extendedPid),
        process: lock.extendedPid === 0 ? undefined : `${lock.ownerCsid} ${lock.extendedPid}`,
      }));
    });
  return {
    granted: entries('granted'),
    converting: entries('converting'),
    waiting: entries('waiting'),
  };
}

function resourceView(
  { resource, nameOf }: Copy,
  queues: Queues,
  deadlocks: ReadonlyMap<Entry, number | undefined>,
): ResourceView {
  const queue = (name: QueueName): LockQueue => ({
    length: queues[name].length,
    locks: queues[name].slice(0, MAX_QUEUE_SHOWN).map((entry) => ({
      ...lockView(entry.lock),
      owner: entry.owner,
      deadlock: deadlocks.get(entry),
    })),
  });
  // On Redis the bytes come as a JSON object with a property for each.
  const bytes = Buffer.from(Object.values(resource.value.bytes));
  return {
    path: pathOf(resource).map(printable),
    group: resource.group,
    accessMode: ACCESS_MODES[resource.accessMode],
    directory: nameOf(resource.directoryCsid) ?? hex(resource.directoryCsid),
    master: nameOf(resource.masterCsid),
    isFromMaster: resource.isMaster,
    value: {
      hex: bytes.toString('hex').toUpperCase(),
      text: printable(textOf(bytes).replace(/\0+$/, '')),
      isValid: resource.value.isValid,
    },
    granted: queue('granted'),
    converting: queue('converting'),
    waiting: queue('waiting'),
  };
}

function lockView(lock: LockSnapshot): Omit<LockView, 'owner'> {
  const [id, masterCopyId] =
    lock.copy === 'master' ? [lock.remoteId, lock.id] : [lock.id, lock.remoteId];
  return {
    grantedMode: modeName(lock.grantedMode),
    requestedMode: modeName(lock.requestedMode),
    hasBlockingAst: lock.hasBlockingAst,
    id: hex(id),
    masterCopyId: lock.copy === 'local' ? undefined : hex(masterCopyId),
  };
}

function waitView({ request, holders, rivals, ahead, deadlock }: Wait<Entry>): WaitView {
  const blocker =
    (isHolder: boolean) =>
    ({ owner, lock }: Entry): WaitView['blockers'][number] => ({
      owner,
      isHolder,
      mode: modeName(isHolder ? lock.grantedMode : lock.requestedMode) ?? '',
    });
  // Nobody is skipped, so a request that conflicts with nothing still waits for the one ahead.
  const askers = holders.length + rivals.length === 0 && ahead ? [ahead] : rivals;
  return {
    waiter: request.owner,
    path: request.path,
    mode: modeName(request.lock.requestedMode) ?? '',
    blockers: [...holders.map(blocker(true)), ...askers.map(blocker(false))].slice(
      0,
      MAX_BLOCKERS_SHOWN,
    ),
    deadlock,
  };
}
