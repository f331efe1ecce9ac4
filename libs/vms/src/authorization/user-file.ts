// SYS$SYSTEM:SYSUAF.DAT, which every node shares and only the system may read. It is made at its first
// change; until then the users are those of a new disk.
//
// A change reads, edits and replaces the file under the volume's lock, so two nodes never undo each
// other's. The file is always whole, so reading it needs no lock.
import { bytesOf, RMS, upcase } from '../defs';
import type { Frame, Routine } from '../exec';
import {
  asSystem,
  createFile,
  DISK_DEVICE,
  type FileSpec,
  findFiles,
  hasFailedWith,
  readImageFile,
  rewriteFile,
  SYSTEM_FILE_PROTECTION,
} from '../files';
import { explaining, RecordFormat } from '../rtl';
import { BLANK_USER, DEFAULT_USER, type User, usersOfNewDisk } from './users';

export const MAX_USERS = 2000;

/** No logical name comes into it, since a user could define that. */
const FILE: FileSpec = {
  device: DISK_DEVICE,
  directory: '[SYSEXE]',
  name: 'SYSUAF',
  type: '.DAT',
  version: ';',
};
const FORMAT = new RecordFormat<User>('SYSUAF', 1, BLANK_USER);
const UNREADABLE = '%LOGIN-F-FILEACC, error accessing system authorization file';

function encode(users: readonly User[]): Uint8Array {
  const sorted = users.toSorted((one, other) => (one.username < other.username ? -1 : 1));
  return bytesOf(FORMAT.heading + sorted.map((user) => FORMAT.encode(user)).join(''));
}

function* exists(frame: Frame): Routine<boolean> {
  return (yield* findFiles(frame, FILE)).length > 0;
}

export function* provideUserFile(frame: Frame): Routine {
  if (yield* exists(frame)) return;
  const [first, options] = [{ ...FILE, version: ';1' }, { protection: SYSTEM_FILE_PROTECTION }];
  try {
    yield* createFile(frame, first, encode(usersOfNewDisk()), options);
  } catch (error) {
    // Another node has just made it.
    if (!hasFailedWith(error, RMS.FEX)) throw error;
  }
}

/** With the process's own rights. */
export function* readUsers(frame: Frame): Routine<readonly User[]> {
  if (!(yield* exists(frame))) return usersOfNewDisk();
  return FORMAT.decode(yield* readImageFile(frame, FILE));
}

/** With the process's own rights. If `edit` throws, nothing has changed. */
export function* changeUsers(frame: Frame, edit: (users: User[]) => readonly User[]): Routine {
  yield* provideUserFile(frame);
  yield* rewriteFile(frame, FILE, (bytes) => encode(edit(FORMAT.decode(bytes))));
}

/** With the system's rights, from any process. */
export function* findUser(frame: Frame, username: string): Routine<User | undefined> {
  const name = upcase(username).trim();
  const users = yield* explaining(UNREADABLE, asSystem(frame, readUsers));
  return name === DEFAULT_USER ? undefined : users.find((user) => user.username === name);
}

/** With the system's rights. `edit` is given the record as it now stands, if it is still there. */
export function changeUser(
  frame: Frame,
  username: string,
  edit: (user: User) => Partial<User>,
): Routine {
  const edited = (user: User): User =>
    user.username === username ? { ...user, ...edit(user) } : user;
  return asSystem(frame, (xqp) => changeUsers(xqp, (users) => users.map(edited)));
}
