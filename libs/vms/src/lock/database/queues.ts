// A resource's three queues: granted (newest first), conversion and wait (both oldest first).
//
// The RSB keeps tallies of the modes that its locks hold, want, and are armed at. Every decision is
// made from those, so none takes longer on a resource that has many locks. The master has all the
// resource's locks in its queues; any other node has only its own.
import { LKB, type Lkb, LOCK_STATE, RSB, type Rsb } from '../../defs';
import { insertAfter, insertLast, queueEntries, removeFromQueue } from '../../exec';
import { highestOf, MODE_NAMES, type ModeSet, only } from '../modes';
import { hasStatus, LKB_STATUS, resourceOf } from './blocks';

const { GRANTED, CONVERT, WAITING, SCSWAIT } = LOCK_STATE;
const { held: HELD, wanted: WANTED, armed: ARMED } = RSB.offset;
const LINKS = LKB.offset.stateQueue;
const TALLY_MASK = 2 * MODE_NAMES.length;

function headerOf({ address }: Rsb, state: number): number {
  if (state === GRANTED) return address + RSB.offset.grantedQueue;
  return address + (state === CONVERT ? RSB.offset.conversionQueue : RSB.offset.waitQueue);
}

function lockAt(rsb: Rsb, state: number, links: number): Lkb | undefined {
  return links === headerOf(rsb, state) ? undefined : LKB.at(rsb.memory, links - LINKS);
}

export const firstIn = (rsb: Rsb, state: number): Lkb | undefined =>
  lockAt(rsb, state, rsb.memory.readLong(headerOf(rsb, state)));
export const nextInQueue = (lkb: Lkb): Lkb | undefined =>
  lockAt(resourceOf(lkb), lkb.state, lkb.stateQueue);

export function locksIn(rsb: Rsb, ...states: number[]): Lkb[] {
  const locks: Lkb[] = [];
  for (const state of states) {
    for (const links of queueEntries(rsb.memory, headerOf(rsb, state)))
      locks.push(LKB.at(rsb.memory, links - LINKS));
  }
  return locks;
}

const modesIn = ({ memory, address }: Rsb, tally: number): ModeSet =>
  memory.readWord(address + tally + TALLY_MASK);

/** The granted modes of the granted and converting locks. */
export const heldModes = (rsb: Rsb): ModeSet => modesIn(rsb, HELD);
/** The requested modes of the converting and waiting locks. */
export const wantedModes = (rsb: Rsb): ModeSet => modesIn(rsb, WANTED);
/** The modes of the granted locks that are to get a blocking AST. */
export const armedModes = (rsb: Rsb): ModeSet => modesIn(rsb, ARMED);

export const hasQueuedLocks = (rsb: Rsb): boolean => (heldModes(rsb) | wantedModes(rsb)) !== 0;

export function modesHeldByOthers(rsb: Rsb, lkb: Lkb): ModeSet {
  const mode = lkb.grantedMode;
  const isAlone = lkb.state >= CONVERT && rsb.memory.readWord(rsb.address + HELD + 2 * mode) === 1;
  return isAlone ? heldModes(rsb) & ~only(mode) : heldModes(rsb);
}

function count(rsb: Rsb, tally: number, mode: number, change: 1 | -1): void {
  const { memory } = rsb;
  const address = rsb.address + tally;
  const total = memory.readWord(address + 2 * mode) + change;
  memory.writeWord(address + 2 * mode, total);
  const modes = modesIn(rsb, tally);
  memory.writeWord(address + TALLY_MASK, total === 0 ? modes & ~only(mode) : modes | only(mode));
}

function countLock(rsb: Rsb, lkb: Lkb, state: number, change: 1 | -1): void {
  if (state !== WAITING) count(rsb, HELD, lkb.grantedMode, change);
  if (state !== GRANTED) count(rsb, WANTED, lkb.requestedMode, change);
  const converter = firstIn(rsb, CONVERT);
  rsb.groupMode = highestOf(heldModes(rsb));
  rsb.conversionMode = converter ? highestOf(modesHeldByOthers(rsb, converter)) : rsb.groupMode;
}

/** The lock must be in no queue. Its modes must not change until it has left this one. */
export function enterQueue(lkb: Lkb, state: number): void {
  const rsb = resourceOf(lkb);
  const insert = state === GRANTED ? insertAfter : insertLast;
  insert(lkb.memory, headerOf(rsb, state), lkb.address + LINKS);
  lkb.state = state;
  countLock(rsb, lkb, state, 1);
}

export function leaveQueue(lkb: Lkb): void {
  const { state } = lkb;
  if (state === SCSWAIT) return;
  disarm(lkb);
  removeFromQueue(lkb.memory, lkb.address + LINKS);
  lkb.state = SCSWAIT;
  countLock(resourceOf(lkb), lkb, state, -1);
}

export function arm(lkb: Lkb): void {
  const rsb = resourceOf(lkb);
  lkb.status |= LKB_STATUS.ARMED;
  rsb.blockingAstCount++;
  count(rsb, ARMED, lkb.grantedMode, 1);
}

export function disarm(lkb: Lkb): void {
  if (!hasStatus(lkb, LKB_STATUS.ARMED)) return;
  const rsb = resourceOf(lkb);
  lkb.status &= ~LKB_STATUS.ARMED;
  rsb.blockingAstCount--;
  count(rsb, ARMED, lkb.grantedMode, -1);
}
