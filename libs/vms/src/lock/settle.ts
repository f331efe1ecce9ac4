// The last step of a rebuild: a new master makes sense of the locks that it has been sent. Any message
// of the old membership may have been lost. A grant that its owner never saw was never given.
import { Bugcheck, type Lkb, LOCK_MODE, LOCK_STATE, type Rsb } from '../defs';
import type { LockDatabase } from './database/database';
import { enterQueue, heldModes, leaveQueue, locksIn, wantedModes } from './database/queues';
import { invalidated, storeValue } from './database/value-block';
import { grantRequest, holdersToNotify, notifyIfBlocking, regrant } from './master';
import { highestOf, isSideways, keepsWritersOut, only } from './modes';
import { startTiming } from './transitions';

const { GRANTED, CONVERT, WAITING } = LOCK_STATE;
const { CW, PR } = LOCK_MODE;

/** Returns the waiting requests that it could grant. */
export function settle(db: LockDatabase, rsb: Rsb): Lkb[] {
  // The newest copy is here. Unless someone has kept writers out, there may have been a newer one.
  if (!keepsWritersOut(highestOf(heldModes(rsb)))) storeValue(rsb, invalidated(rsb));
  finishSidewaysConversions(db, rsb);
  if (wantedModes(rsb) === 0) return [];

  restoreOrder(rsb);
  const requests = locksIn(rsb, CONVERT, WAITING);
  for (const holder of holdersToNotify(rsb, wantedModes(rsb))) notifyIfBlocking(db, holder);
  regrant(db, rsb);
  for (const lkb of locksIn(rsb, CONVERT, WAITING)) startTiming(db, lkb);
  return requests.filter(({ state }) => state === GRANTED);
}

/** Requests arrive in any order, but each has the number that it was given when it began to wait. */
function restoreOrder(rsb: Rsb): void {
  for (const lkb of locksIn(rsb, CONVERT, WAITING).sort((a, b) => a.place - b.place)) {
    const { state } = lkb;
    leaveQueue(lkb);
    enterQueue(lkb, state);
    rsb.lastPlace = lkb.place;
  }
}

/**
 * The one grant that cannot be treated as never given is between CW and PR, for the old master may
 * have gone on to grant the new mode to others. Holders of both modes are the sign of it.
 */
function finishSidewaysConversions(db: LockDatabase, rsb: Rsb): void {
  const both = only(CW) | only(PR);
  if ((heldModes(rsb) & both) !== both) return;
  const holders = locksIn(rsb, GRANTED, CONVERT);
  const converters = [CW, PR]
    .map((mode) => holders.filter((lkb) => lkb.grantedMode === mode))
    .find((side) => side.every((lkb) => isSideways(lkb.grantedMode, lkb.requestedMode)));
  if (!converters) throw new Bugcheck('LOCKMGRERR', 'incompatible locks were resubmitted');
  for (const lkb of converters) {
    if (lkb.state === CONVERT) grantRequest(db, lkb, 'grantedLate');
    else grantAheadOfRetry(lkb);
  }
}

/** Its owner is still in $ENQ. The retry will find that it asks for the mode that it has. */
function grantAheadOfRetry(lkb: Lkb): void {
  leaveQueue(lkb);
  lkb.grantedMode = lkb.requestedMode;
  enterQueue(lkb, GRANTED);
}
