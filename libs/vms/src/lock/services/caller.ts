// What the three services have in common: when a caller must wait, and which locks it may touch.
//
// Every wait is at IPL$_ASTDEL, so that neither an AST nor deletion can break into a call half made.
import { Mode } from '@vaxcluster/vax';
import { type Lkb, PRV, RSN, SS, VmsError } from '../../defs';
import type { Frame, Outcome, Routine } from '../../exec';
import { catchUp } from '../asts';
import { isMasterCopy, resourceOf, SYSTEM_OWNED } from '../database/blocks';
import type { LockDatabase } from '../database/database';

export const isOpen = (db: LockDatabase): boolean => !db.isInTransition && !db.link.isCongested;

/** Waits in RWCLU during a state transition, and otherwise in RWSCS. It may end early. */
export function waitForCluster(frame: Frame, db: LockDatabase): Routine {
  return frame.waitForResource(db.isInTransition ? RSN.CLUSTRAN : RSN.SCS);
}

export function* waitUntilOpen(frame: Frame, db: LockDatabase): Routine {
  while (!isOpen(db)) yield* waitForCluster(frame, db);
}

type Service = (frame: Frame, db: LockDatabase) => Outcome;

/** Holds a service's callers back while the database is in transition or a connection is full. */
export function whenOpen(service: Service): Service {
  function* later(frame: Frame, db: LockDatabase): Routine<number | void> {
    yield* waitUntilOpen(frame, db);
    const outcome = service(frame, db);
    return typeof outcome === 'object' ? yield* outcome : outcome;
  }
  return (frame, db) => (isOpen(db) ? service(frame, db) : later(frame, db));
}

export const isInnerMode = (frame: Frame): boolean => frame.callerMode <= Mode.executive;

export const mayUseSystemNames = (frame: Frame): boolean =>
  isInnerMode(frame) || frame.hasPrivilege(PRV.SYSLCK);

/** Executive and kernel mode may also act for the system. */
export function mayChange(frame: Frame, lkb: Lkb): boolean {
  if (isMasterCopy(lkb)) return false;
  return lkb.pid === SYSTEM_OWNED ? isInnerMode(frame) : lkb.pid === frame.pcb.pid;
}

/** A lock that the caller may change, of `accessMode` or an outer one. Throws SS$_IVLOCKID. */
export function callersLock(frame: Frame, db: LockDatabase, id: number, accessMode: number): Lkb {
  const lkb = db.ids.find(id);
  if (!lkb || !mayChange(frame, lkb) || resourceOf(lkb).accessMode < accessMode) {
    throw new VmsError(SS.IVLOCKID);
  }
  catchUp(db, lkb);
  return lkb;
}
