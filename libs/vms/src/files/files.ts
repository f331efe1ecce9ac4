// What the rest of the system does with whole files: read, create, rewrite and delete them. Each
// operation checks protection, respects those who have the file open, and throws an RMS status.
import { RMS, VmsError } from '../defs';
import { countClusterDiskTransfer, type Frame, IO_COUNTERS, type Routine } from '../exec';
import { FileChanges } from './changes';
import { defaultProtection } from './default-protection';
import { removeDirectory } from './directories';
import { hasFailedWith, onDisk } from './disk-errors';
import type { FileSpec } from './file-spec';
import { attributesOf, defaultHeader, type FileHeader, type RecordAttributes } from './header';
import { type Directory, DIRECTORY_TYPE } from './layout';
import { holding, type Intent, lockAccess } from './locks';
import { type Entry, entryOf, openDirectory, refuseWildcards } from './lookup';
import {
  FILE_ACCESS,
  isSystemFor,
  requireAccess,
  requireControl,
  type Security,
} from './protection';
import { carryOut, onVolume } from './volume';

const READING: Intent = { writes: false, sharing: 'write' };
export const ALONE: Intent = { writes: true, sharing: 'none' };

export interface NewFile {
  /** Default: blocks for a type such as .EXE, and otherwise lines of text. */
  readonly attributes?: RecordAttributes;
  /** Default: that of the newest version so far, or else the process's default. */
  readonly protection?: number;
  /** It takes the right to act as that UIC. */
  readonly owner?: number;
}

export function contentsOf(frame: Frame, { version: { contents, path } }: Entry): Uint8Array {
  if (contents) return contents(frame.exec);
  countClusterDiskTransfer(frame);
  return onDisk(() => frame.exec.host.disk.read(path));
}

/** Throws RMS$_PRV unless the process may change what the file holds. */
export function requireWritable(frame: Frame, entry: Entry): void {
  if (entry.isReserved || entry.version.place === 'directory') throw new VmsError(RMS.PRV);
  requireAccess(frame, entry.header, FILE_ACCESS.write);
}

function* readNow(frame: Frame, entry: Entry, access: number): Routine<Uint8Array> {
  requireAccess(frame, entry.header, access);
  frame.exec.cells(IO_COUNTERS).opens++;
  yield* entry.version.contents?.prepare?.() ?? [];
  const bytes = contentsOf(frame, entry);
  yield;
  return bytes;
}

/** The file as it was last closed or flushed. The system's built-in files need no lock. */
export function* readFile(
  frame: Frame,
  file: FileSpec,
  access: number = FILE_ACCESS.read,
): Routine<Uint8Array> {
  const isBuiltIn = (): boolean =>
    openDirectory(frame, file).families.get(file.name + file.type)?.versions[0]?.place ===
    'built-in';
  if (isBuiltIn()) return yield* readNow(frame, entryOf(frame, file), access);
  return yield* onVolume(frame, 'read', function* (xqp) {
    const entry = entryOf(xqp, file);
    return yield* holding(xqp, lockAccess(xqp, entry.spec, READING), () =>
      readNow(xqp, entry, access),
    );
  });
}

/**
 * An image is replaced whole or not at all, so it is read without locks, and running a program adds
 * nothing to the lock traffic that it may be measuring. Only if it is just being replaced must we wait.
 */
export function* readImageFile(frame: Frame, file: FileSpec): Routine<Uint8Array> {
  try {
    return yield* readNow(frame, entryOf(frame, file), FILE_ACCESS.execute);
  } catch (error) {
    if (!hasFailedWith(error, RMS.FNF)) throw error;
    return yield* readFile(frame, file, FILE_ACCESS.execute);
  }
}

/** A new file has the owner of what it follows or lies in, if its maker may act for that owner. */
function newHeader(
  frame: Frame,
  directory: Directory,
  name: string,
  previous: Security | undefined,
  options: NewFile,
): FileHeader {
  const { owner } = previous ?? directory;
  if (options.owner !== undefined) requireControl(frame, options.owner);
  return {
    ...attributesOf(options.attributes ?? defaultHeader(name, owner)),
    owner: options.owner ?? (isSystemFor(frame, owner) ? owner : frame.pcb.uic),
    protection: options.protection ?? previous?.protection ?? defaultProtection(frame),
  };
}

export interface Vacancy {
  /** With its version. */
  readonly spec: FileSpec;
  readonly number: number;
  readonly changes: FileChanges;
  readonly header: FileHeader;
}

/** Where a file of this name would go: the version that `spec` names, or else the next. */
export function vacancyFor(frame: Frame, spec: FileSpec, options: NewFile = {}): Vacancy {
  refuseWildcards(spec);
  if (spec.name === '') throw new VmsError(RMS.FNM);
  if (spec.type === DIRECTORY_TYPE) throw new VmsError(RMS.TYP);
  if (spec.version.includes('-')) throw new VmsError(RMS.VER);
  const directory = openDirectory(frame, spec);
  requireAccess(frame, directory, FILE_ACCESS.write);
  const name = spec.name + spec.type;
  const changes = new FileChanges(directory, name);
  const previous =
    changes.versions.length > 0
      ? entryOf(frame, { ...spec, version: ';' }, directory).header
      : undefined;
  const number = Number(spec.version.slice(1)) || changes.nextVersion;
  // A new version hides the old one, so it takes the right to write that.
  if (previous) requireAccess(frame, previous, FILE_ACCESS.write);
  const header = newHeader(frame, directory, name, previous, options);
  return { spec: { ...spec, version: `;${number}` }, number, changes, header };
}

/** For the holder of the volume's lock. */
export function fillVacancy(
  frame: Frame,
  { changes, number, header }: Vacancy,
  bytes: Uint8Array,
): Routine {
  return carryOut(
    frame,
    changes.create(number, header, (disk, path) => disk.write(path, bytes)),
  );
}

/** Gives the new file's specification. */
export function createFile(
  frame: Frame,
  spec: FileSpec,
  bytes: Uint8Array,
  options?: NewFile,
): Routine<FileSpec> {
  return onVolume(frame, 'change', function* (xqp) {
    const vacancy = vacancyFor(xqp, spec, options);
    yield* fillVacancy(xqp, vacancy, bytes);
    return vacancy.spec;
  });
}

/** Does the work while nobody else can change the disk. Throws RMS$_FLK if the file is open. */
export function withFileAlone<Result>(
  frame: Frame,
  file: FileSpec,
  work: (frame: Frame, entry: Entry) => Routine<Result>,
): Routine<Result> {
  return onVolume(frame, 'change', function* (xqp) {
    const entry = entryOf(xqp, file);
    return yield* holding(xqp, lockAccess(xqp, entry.spec, ALONE), () => work(xqp, entry));
  });
}

/** Replaces one version's contents. No other node can change the file between the read and the write. */
export function rewriteFile(
  frame: Frame,
  file: FileSpec,
  edit: (bytes: Uint8Array, header: FileHeader) => Uint8Array,
): Routine {
  return withFileAlone(frame, file, function* (xqp, entry) {
    requireWritable(xqp, entry);
    const bytes = contentsOf(xqp, entry);
    const edited = edit(bytes, entry.header);
    if (edited !== bytes) yield* carryOut(xqp, [(disk) => disk.write(entry.version.path, edited)]);
  });
}

/** The changes to a file's family, if the process may take the file out of its directory. */
export function changesToRemove(frame: Frame, { directory, header, spec }: Entry): FileChanges {
  requireAccess(frame, directory, FILE_ACCESS.write);
  requireAccess(frame, header, FILE_ACCESS.delete);
  return new FileChanges(directory, spec.name + spec.type);
}

export function deleteFile(frame: Frame, file: FileSpec): Routine {
  return withFileAlone(frame, file, (xqp, entry) => {
    const { version } = entry;
    const changes = changesToRemove(xqp, entry);
    const departure = version.place === 'directory' ? removeDirectory(xqp, entry) : undefined;
    return carryOut(xqp, changes.remove(version, departure));
  });
}

/** To give a file away takes the right to act as both owners. Gives what the file has now. */
export function changeSecurity(
  frame: Frame,
  file: FileSpec,
  edit: (security: Security) => Partial<Security>,
): Routine<Security> {
  return onVolume(frame, 'change', function* (xqp) {
    const { directory, header, version } = entryOf(xqp, file);
    const changed = { ...header, ...edit(header) };
    for (const { owner } of [header, changed]) requireControl(xqp, owner);
    const changes = new FileChanges(directory, file.name + file.type);
    yield* carryOut(xqp, changes.setHeader(version.number, changed));
    return changed;
  });
}
