// Breaking a deadlock without harming the innocent.
//
// A search sees each wait at a different moment, so its cycle may have dissolved; and two searches
// often find the same cycle. So every cycle goes to the node in directory slot 0, which lets one at a
// time be confirmed: a message goes round it backwards, asking at each owner and each master whether
// that very wait still stands. Only then does the victim's node fail the request.
import { defineBlock, DYN, type Lkb, POOL_HEADER, SS, word } from '../../defs';
import { firstInQueue, insertLast, queueEntries, removeFirst } from '../../exec';
import { isMasterCopy, isMasteredHere, isWaiting, resourceOf } from '../database/blocks';
import type { LockDatabase } from '../database/database';
import { decodeLockMessage, encodeLockMessage } from '../messages/codec';
import type { LockMessage, Wait } from '../messages/formats';
import { failRequest } from '../owner';
import { blockingProcesses } from './blockers';

export type DeadlockMessage = LockMessage<
  'probeProcess' | 'probeLock' | 'cycleFound' | 'confirmCycle'
>;

/** The next thing to do, and the CSID of the node that must do it, which may be this one. */
export type Errand = readonly [csid: number, message: DeadlockMessage];

/** One that does not fit is dropped, and found again by a later search. */
const MAX_QUEUED_CYCLES = 256;

/** A cycle that awaits its turn. The message that will start round it follows. */
const CYCLE = defineBlock('CYC', 0x10, { ...POOL_HEADER, messageBytes: [0xc, word, 'LENGTH'] });

interface Step {
  readonly csid: number;
  /** False ends the confirmation. */
  run(): boolean;
}

export const arbiterOf = (db: LockDatabase): number => db.csidOf(db.directory.nodeFor(0));

function stillWaiting(db: LockDatabase, id: number, wait: Wait): Lkb | undefined {
  const lkb = db.ids.find(id);
  return lkb && isWaiting(lkb) && lkb.place === wait.place ? lkb : undefined;
}

function askOwner(db: LockDatabase, wait: Wait): Step {
  return { csid: wait.ownerCsid, run: () => stillWaiting(db, wait.lockId, wait) !== undefined };
}

function askMaster(db: LockDatabase, wait: Wait): Step {
  const run = (): boolean => {
    const lkb = stillWaiting(db, wait.masterId, wait);
    if (!lkb || !isMasteredHere(resourceOf(lkb))) return false;
    return blockingProcesses(db, lkb).has(wait.blockerPid);
  };
  return { csid: wait.masterCsid, run };
}

function failVictim(db: LockDatabase, victim: Wait): Step {
  const run = (): boolean => {
    const lkb = stillWaiting(db, victim.lockId, victim);
    if (!lkb || isMasterCopy(lkb)) return false;
    db.counters.deadlocksFound++;
    failRequest(db, lkb, SS.DEADLOCK);
    return true;
  };
  return { csid: victim.ownerCsid, run };
}

/**
 * Going from each blocker's node to the master, and on to the waiter's node, the message follows any
 * release or grant that is on its way. It goes by the victim's master last for the same reason.
 */
function stepsRound(db: LockDatabase, path: readonly Wait[]): Step[] {
  // Among equals, the victim is the request whose search this was.
  const victim = path.reduce((lowest, wait) =>
    wait.deadlockPriority < lowest.deadlockPriority ? wait : lowest,
  );
  return [
    askOwner(db, path[0]),
    ...[...path].reverse().flatMap((wait) => [askMaster(db, wait), askOwner(db, wait)]),
    failVictim(db, victim),
    { csid: victim.masterCsid, run: () => true },
  ];
}

export function onConfirmCycle(db: LockDatabase, message: LockMessage<'confirmCycle'>): Errand[] {
  const steps = stepsRound(db, message.path);
  if (message.step >= steps.length) return nextCycle(db);
  const step = steps[message.step].run() ? message.step + 1 : steps.length;
  return [[steps.at(step)?.csid ?? arbiterOf(db), { ...message, step }]];
}

export function onCycleFound(db: LockDatabase, { path }: LockMessage<'cycleFound'>): Errand[] {
  const { memory, pool } = db.exec;
  const queue = db.header('cycleQueue');
  const queuedCount = queueEntries(memory, queue).length;
  if (queuedCount === MAX_QUEUED_CYCLES) return [];
  const bytes = encodeLockMessage({ kind: 'confirmCycle', path, step: 0 });
  const block = pool.tryAllocate(CYCLE, DYN.CDRP, bytes.length);
  if (!block) return [];
  block.messageBytes = bytes.length;
  memory.writeBytes(block.address + CYCLE.lengthBytes, bytes);
  insertLast(memory, queue, block.address);
  return queuedCount === 0 ? startFirstCycle(db) : [];
}

function startFirstCycle(db: LockDatabase): Errand[] {
  const { memory } = db.exec;
  const first = firstInQueue(memory, db.header('cycleQueue'));
  if (first === undefined) return [];
  const bytes = memory.readBytes(first + CYCLE.lengthBytes, CYCLE.at(memory, first).messageBytes);
  const message = decodeLockMessage(bytes) as LockMessage<'confirmCycle'>;
  return [[message.path[0].ownerCsid, message]];
}

function dropFirstCycle(db: LockDatabase): boolean {
  const address = removeFirst(db.exec.memory, db.header('cycleQueue'));
  if (address !== undefined) db.exec.pool.deallocate({ address });
  return address !== undefined;
}

function nextCycle(db: LockDatabase): Errand[] {
  dropFirstCycle(db);
  return startFirstCycle(db);
}

export function forgetCycles(db: LockDatabase): void {
  while (dropFirstCycle(db));
}
