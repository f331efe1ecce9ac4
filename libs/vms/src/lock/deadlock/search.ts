// The search for a deadlock, starting from a request that has waited too long.
//
// A search asks two questions in turn: of a master, who is in this request's way; and of that process's
// node, what it waits for. A probe carries the path so far. One that comes back to the process that it
// started from has found a cycle. A question for this node is the same as any other, but is not sent.
import type { Lkb } from '../../defs';
import { isMasteredHere, isWaiting, resourceOf } from '../database/blocks';
import type { LockDatabase } from '../database/database';
import { findMasterCopy } from '../master-copies';
import { type LockMessage, MAX_PATH_WAITS, type Wait } from '../messages/formats';
import { idsOfProcessCopy } from '../owner';
import { requestsOf } from '../transitions';
import { blockingProcesses, conversionDeadlock, isAhead, isFollowed, waitOf } from './blockers';
import {
  arbiterOf,
  type DeadlockMessage,
  type Errand,
  onConfirmCycle,
  onCycleFound,
} from './confirm';
import { markProcess } from './marks';

/**
 * Work is counted in locks looked at (see timeouts.ts). Past the limit, probes are dropped, and their
 * searches will be repeated.
 */
const WORK = { toFollowProbe: 500_000, ofMessage: 40 } as const;
const SEARCH_NUMBER_BITS = 24;

export function searchFrom(db: LockDatabase, waiter: Lkb): void {
  runErrands(db, startSearch(db, waiter));
}

function startSearch(db: LockDatabase, waiter: Lkb): Errand[] {
  db.counters.deadlockSearches++;
  const converters = conversionDeadlock(waiter);
  if (converters) {
    const blockerPid = db.extendedPidOf(converters[0]);
    const path = converters.map((lkb) => waitOf(db, lkb, blockerPid));
    return [[arbiterOf(db), { kind: 'cycleFound', path }]];
  }
  const number = (db.cells.searchNumber % (2 ** SEARCH_NUMBER_BITS - 1)) + 1;
  db.cells.searchNumber = number;
  const searchId = ((db.link.localCsid << SEARCH_NUMBER_BITS) | number) >>> 0;
  return followBlockers(db, waiter, searchId, []);
}

function followBlockers(
  db: LockDatabase,
  waiter: Lkb,
  searchId: number,
  before: readonly Wait[],
): Errand[] {
  const startPid = before.at(0)?.extendedPid ?? db.extendedPidOf(waiter);
  const blockers = blockingProcesses(db, waiter);
  const pathTo = (pid: number): Wait[] => [...before, waitOf(db, waiter, pid)];
  if (blockers.has(startPid)) {
    if (!markProcess(db, searchId, startPid)) return [];
    return [[arbiterOf(db), { kind: 'cycleFound', path: pathTo(startPid) }]];
  }
  // A process of this node is marked when its probe is handled.
  return [...blockers]
    .filter(([pid, csid]) => csid === db.link.localCsid || markProcess(db, searchId, pid))
    .map(([pid, csid]) => [csid, { kind: 'probeProcess', searchId, path: pathTo(pid) }]);
}

function onProbeProcess(
  db: LockDatabase,
  { searchId, path }: LockMessage<'probeProcess'>,
): Errand[] {
  const { blockerPid } = path[path.length - 1];
  const pcb = db.exec.processes.withExtendedPid(blockerPid);
  if (!pcb || !markProcess(db, searchId, blockerPid)) return [];
  const requests = requestsOf(pcb).filter(isFollowed);
  db.cells.searchWork += requests.length;
  // As on VMS, a chain too long to follow counts as a deadlock.
  if (path.length === MAX_PATH_WAITS && requests.length > 0) {
    return [[arbiterOf(db), { kind: 'cycleFound', path }]];
  }
  const ownerCsid = db.link.localCsid;
  return lastOnEachResource(requests).map((lkb) => [
    db.csidOf(resourceOf(lkb).masterCsid),
    { kind: 'probeLock', searchId, path, ownerCsid, ...idsOfProcessCopy(lkb) },
  ]);
}

/** A request waits for all that those ahead of it wait for. */
function lastOnEachResource(requests: readonly Lkb[]): Lkb[] {
  const last = new Map<number, Lkb>();
  for (const lkb of requests) {
    const other = last.get(lkb.resource);
    if (!other || isAhead(other, lkb)) last.set(lkb.resource, lkb);
  }
  return [...last.values()];
}

function onProbeLock(db: LockDatabase, message: LockMessage<'probeLock'>): Errand[] {
  const { ownerCsid, searchId, path } = message;
  const lkb =
    ownerCsid === db.link.localCsid
      ? db.ids.find(message.lockId)
      : findMasterCopy(db, ownerCsid, message);
  if (!lkb || !isWaiting(lkb) || !isMasteredHere(resourceOf(lkb))) return [];
  return path.length < MAX_PATH_WAITS ? followBlockers(db, lkb, searchId, path) : [];
}

function act(db: LockDatabase, message: DeadlockMessage): Errand[] {
  if (message.kind === 'cycleFound') return onCycleFound(db, message);
  if (message.kind === 'confirmCycle') return onConfirmCycle(db, message);
  if (db.cells.searchWork > WORK.toFollowProbe) return [];
  return message.kind === 'probeProcess' ? onProbeProcess(db, message) : onProbeLock(db, message);
}

/** Breadth first, so that the cycle that is found is a short one. */
function runErrands(db: LockDatabase, errands: Errand[]): void {
  for (const [csid, message] of errands) {
    if (csid === db.link.localCsid) {
      for (const errand of act(db, message)) errands.push(errand);
    } else {
      db.cells.searchWork += WORK.ofMessage;
      db.counters.deadlockMessagesOutgoing++;
      db.send(csid, message);
    }
  }
}

export function onDeadlockMessage(db: LockDatabase, _: number, message: DeadlockMessage): void {
  const members = new Set(db.link.members().map(({ csid }) => csid));
  if (!message.path.every((wait) => members.has(wait.ownerCsid) && members.has(wait.masterCsid))) {
    return db.dropBadMessage();
  }
  db.counters.deadlockMessagesIncoming++;
  runErrands(db, act(db, message));
}
