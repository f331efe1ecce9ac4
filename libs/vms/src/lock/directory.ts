// Finding a tree's master. The first node to lock a root masters it, and all below it, until the
// tree has no locks. The root's name hashes to a directory node, whose entry names that master.
//
// An answer can be stale by the time it is used. A node that is wrongly taken for the master sends the
// asker back to the directory, which alone may make a new one. A master that keeps resigning and
// asking again could be missed for ever, so those that have missed it become heirs to the tree.
import type { Rsb } from '../defs';
import {
  hasStatus,
  HERE,
  isMasteredHere,
  masterOf,
  parentResourceOf,
  RSB_STATUS,
  setMaster,
} from './database/blocks';
import type { LockDatabase } from './database/database';
import { hasQueuedLocks } from './database/queues';
import { hashOf, type ResourceName } from './database/resources';
import type { LockMessage } from './messages/formats';

/** The master, if this node can tell without asking. As the directory, it may become the master. */
export function findMaster(db: LockDatabase, rsb: Rsb): number | undefined {
  const parent = parentResourceOf(rsb);
  if (parent) setMaster(rsb, masterOf(parent));
  else if (masterOf(rsb) === undefined && db.directory.nodeFor(rsb.hash) === HERE) enter(rsb, HERE);
  return masterOf(rsb);
}

/**
 * A node that contends for a root, and had to go by the directory after each release, would lose its
 * turn to those that need not. So it remembers the master until the next tick of the clock.
 */
export function rememberMaster({ cells, directory, exec }: LockDatabase, rsb: Rsb): void {
  if (rsb.parent !== 0 || directory.nodeFor(rsb.hash) === rsb.masterCsid) return;
  cells.lastMaster = rsb.masterCsid;
  cells.lastHash = rsb.hash;
  cells.lastReleaseTime = exec.timers.now;
}

/** It may be wrong, like any other answer, so it is given only once. */
export function recallMaster({ cells, exec }: LockDatabase, rsb: Rsb): number | undefined {
  const { lastMaster } = cells;
  if (lastMaster === HERE || cells.lastHash !== rsb.hash) return undefined;
  cells.lastMaster = HERE;
  return cells.lastReleaseTime === exec.timers.now ? lastMaster : undefined;
}

function enter(rsb: Rsb, master: number): void {
  rsb.status |= RSB_STATUS.DIRENTRY;
  setMaster(rsb, master);
}

/**
 * Answers a request for a root that is not mastered here, and tells whether it was one. Throws
 * SS$_INSFMEM if there is no room for a new entry.
 */
export function redirect(
  db: LockDatabase,
  asker: number,
  request: ResourceName & { readonly lockId: number; readonly hasMissed?: boolean },
): boolean {
  const { lockId, name } = request;
  const known = db.resources.find(request);
  if (known && isMasteredHere(known)) return false;

  const directory = db.directory.nodeFor(hashOf(request));
  if (directory !== HERE) {
    db.send(asker, { kind: 'resend', lockId, name, csid: directory, isMaster: false });
    return true;
  }
  db.counters.directoryIncoming++;
  const entry = known ?? db.resources.create(request);
  if (!hasStatus(entry, RSB_STATUS.DIRENTRY)) enter(entry, asker);
  else if (request.hasMissed) addHeir(db, entry, asker);
  if (entry.masterCsid === asker) db.send(asker, { kind: 'youAreMaster', lockId, name });
  else db.send(asker, { kind: 'resend', lockId, name, csid: entry.masterCsid, isMaster: true });
  return true;
}

export function addHeir(db: LockDatabase, rsb: Rsb, node: number): void {
  if (hasStatus(rsb, RSB_STATUS.DIRENTRY) && masterOf(rsb) !== node) rsb.heirs |= db.bitOf(node);
}

/** Heirs take turns in slot order, starting after the old master. */
function takeHeir(db: LockDatabase, entry: Rsb): number | undefined {
  if (entry.heirs === 0) return undefined;
  const members = db.link.members().map(({ csid }) => (csid === db.link.localCsid ? HERE : csid));
  const start = members.indexOf(entry.masterCsid) + 1;
  const heir = [...members.slice(start), ...members.slice(0, start)].find(
    (node) => (entry.heirs & db.bitOf(node)) !== 0,
  );
  if (heir !== undefined) entry.heirs &= ~db.bitOf(heir);
  return heir;
}

export function onRemoveEntry(
  db: LockDatabase,
  master: number,
  message: LockMessage<'removeEntry'>,
): void {
  const entry = db.resources.find(message);
  if (!entry || !hasStatus(entry, RSB_STATUS.DIRENTRY) || masterOf(entry) !== master) {
    return db.dropBadMessage();
  }
  db.counters.directoryIncoming++;
  const heir = takeHeir(db, entry);
  if (heir === undefined) entry.status &= ~RSB_STATUS.DIRENTRY;
  else enter(entry, heir);
  if (heir !== undefined && heir !== HERE) db.send(heir, { ...message, kind: 'bequeath' });
  db.tidy(entry);
}

/** An heir that has had its lock meanwhile resigns at once. */
export function onBequeath(db: LockDatabase, csid: number, message: LockMessage<'bequeath'>): void {
  const rsb = db.resources.find(message);
  if (db.directory.nodeFor(hashOf(message)) !== csid || (rsb && hasQueuedLocks(rsb))) {
    return db.dropBadMessage();
  }
  if (rsb) return setMaster(rsb, HERE);
  db.counters.directoryOutgoing++;
  db.send(csid, { ...message, kind: 'removeEntry' });
}
