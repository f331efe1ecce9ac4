// Who is in whose way, and which waits go round in a circle, by the rules of the lock manager's own
// search (lock/deadlock/blockers.ts), but with every master's queues in view at once.
//
// A request waits for the one ahead of it in its queues, for the owners of the conflicting locks that
// are granted or ahead of it, and so for every request of those owners.
import { areCompatible, ENQ_FLAG, type LockSnapshot } from '@vaxcluster/vms';

/** The search takes time in proportion to the square of this, at least. */
export const MAX_WAITS = 300;

export interface Claim {
  readonly lock: LockSnapshot;
  /** Tells one process from all others in the cluster. Undefined if the system owns the lock. */
  readonly process: string | undefined;
}

export interface Contest<Each extends Claim> {
  /** The granted and converting locks. */
  readonly holders: readonly Each[];
  /** The converting and waiting locks, in the order in which they will be granted. */
  readonly requests: readonly Each[];
}

export interface Wait<Each extends Claim> {
  readonly request: Each;
  readonly holders: readonly Each[];
  /** Earlier requests for a mode that conflicts. */
  readonly rivals: readonly Each[];
  readonly ahead: Each | undefined;
  /** The waits of one cycle share a number, from 1. */
  deadlock?: number;
}

const clash = (one: number | undefined, other: number | undefined): boolean =>
  one !== undefined && other !== undefined && !areCompatible(one, other);
const lacks = ({ lock }: Claim, flag: number): boolean => (lock.flags & flag) === 0;

export function findWaits<Each extends Claim>(contests: readonly Contest<Each>[]): Wait<Each>[] {
  const waits = contests
    .flatMap((contest) => contest.requests.map((_, place) => ({ contest, place })))
    .slice(0, MAX_WAITS)
    .map(({ contest, place }) => waitAt(contest, place));
  numberDeadlocks(waits);
  return waits;
}

function waitAt<Each extends Claim>(
  { holders, requests }: Contest<Each>,
  place: number,
): Wait<Each> {
  const request = requests[place];
  const mode = request.lock.requestedMode;
  const earlier = requests.slice(0, place);
  const inTheWay = holders.filter((each) => each !== request && clash(each.lock.grantedMode, mode));
  return {
    request,
    holders: inTheWay,
    rivals: earlier.filter(
      (each) => clash(each.lock.requestedMode, mode) && !inTheWay.includes(each),
    ),
    ahead: earlier.findLast((each) => lacks(each, ENQ_FLAG.NODLCKWT)),
  };
}

function numberDeadlocks(waits: readonly Wait<Claim>[]): void {
  const followed = waits.filter(({ request }) => lacks(request, ENQ_FLAG.NODLCKWT));
  const awaited = new Map(followed.map((wait) => [wait, awaitedBy(wait, followed)]));
  const reach = new Map(
    followed.map((wait) => {
      const reached = new Set(awaited.get(wait));
      for (const next of reached) {
        if (reached.size < followed.length) awaited.get(next)?.forEach((each) => reached.add(each));
      }
      return [wait, reached];
    }),
  );
  let count = 0;
  for (const [wait, reached] of reach) {
    if (wait.deadlock !== undefined || !reached.has(wait)) continue;
    count++;
    for (const other of reached) if (reach.get(other)?.has(wait)) other.deadlock = count;
  }
}

function awaitedBy(
  { holders, rivals, ahead }: Wait<Claim>,
  all: readonly Wait<Claim>[],
): Wait<Claim>[] {
  const blockers = [...holders, ...rivals].filter((each) => lacks(each, ENQ_FLAG.NODLCKBLK));
  const processes = new Set(blockers.flatMap(({ process }) => process ?? []));
  return all.filter(({ request }) => request === ahead || processes.has(request.process ?? ''));
}
