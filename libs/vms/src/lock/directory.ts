// Finding a tree's master. The first node to lock a root masters it, and all below it, until the
// tree has no locks. The root's name hashes to a directory node, whose entry names that master.
//
// An answer can be stale by the time it is used. A node that is wrongly taken for the master sends the
// asker back to the directory, which alone may make a new one.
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
import { hashOf, type ResourceName } from './database/resources';
import type { LockMessage } from './messages/formats';

/** The master, if this node can tell without asking. As the directory, it may become the master. */
export function findMaster(db: LockDatabase, rsb: Rsb): number | undefined {
  const parent = parentResourceOf(rsb);
  if (parent) setMaster(rsb, masterOf(parent));
  else if (masterOf(rsb) === undefined && db.directory.nodeFor(rsb.hash) === HERE) enter(rsb, HERE);
  return masterOf(rsb);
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
  request: ResourceName & { readonly lockId: number },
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
  if (entry.masterCsid === asker) db.send(asker, { kind: 'youAreMaster', lockId, name });
  else db.send(asker, { kind: 'resend', lockId, name, csid: entry.masterCsid, isMaster: true });
  return true;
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
  entry.status &= ~RSB_STATUS.DIRENTRY;
  db.tidy(entry);
}
