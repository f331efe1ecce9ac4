// Making and removing directories. A directory is a host directory, and also the file NAME.DIR;1 in
// its parent, whose header gives its owner and protection.
import { RMS, SS, upcase, VmsError } from '../defs';
import type { Frame, Routine } from '../exec';
import type { DiskPath } from '../host';
import { FileChanges, type Step } from './changes';
import { hasFailedWith, onDisk } from './disk-errors';
import { type FileSpec, levelsOf } from './file-spec';
import { defaultHeader } from './header';
import { type Directory, DIRECTORY_TYPE, isDirectoryName, SIDE_FOLDER } from './layout';
import { type Entry, openDirectory, refuseWildcards, subdirectoriesOf } from './lookup';
import {
  FILE_ACCESS,
  isSystemFor,
  requireAccess,
  requireControl,
  type Security,
} from './protection';
import { carryOut, onVolume } from './volume';

/** Where on the cluster disk a user's files are. */
export function loginDirectory(username: string): DiskPath {
  return [upcase(username)];
}

/** The header comes first, so that a directory is never there with the wrong owner. */
export function enterDirectory(
  parent: Directory,
  name: string,
  security: Security,
  arrive: (path: DiskPath) => Step,
): Step[] {
  if (!isDirectoryName(name)) throw new VmsError(RMS.DIR);
  const fileName = name + DIRECTORY_TYPE;
  const { owner, protection } = security;
  const header = { ...defaultHeader(fileName, owner), protection };
  const changes = new FileChanges(parent, fileName);
  const path = changes.versions.find(({ place }) => place === 'directory')?.path ?? [
    ...parent.path,
    name,
  ];
  return [(disk) => disk.makeDirectory(parent.path), ...changes.setHeader(1, header), arrive(path)];
}

const making =
  (path: DiskPath): Step =>
  (disk) =>
    disk.makeDirectory(path);

export interface NewDirectory {
  readonly owner?: number;
  /** Makes its protection from its parent's. Default: the same. */
  readonly protection?: (inherited: number) => number;
}

/** Creates the specification's directory, and any missing above it. */
export function createDirectory(frame: Frame, spec: FileSpec, wanted: NewDirectory = {}): Routine {
  return onVolume(frame, 'change', function* (xqp) {
    refuseWildcards(spec);
    const levels = levelsOf(spec.directory);
    for (const [depth, name] of levels.entries()) {
      const parent = openDirectory(xqp, spec, levels.slice(0, depth));
      if (subdirectoriesOf(parent).includes(name)) continue;
      const owner = wanted.owner ?? (isSystemFor(xqp, parent.owner) ? parent.owner : xqp.pcb.uic);
      const protection = wanted.protection?.(parent.protection) ?? parent.protection;
      requireAccess(xqp, parent, FILE_ACCESS.write);
      requireControl(xqp, owner);
      yield* carryOut(xqp, enterDirectory(parent, name, { owner, protection }, making));
    }
  });
}

/**
 * For LOGINOUT, which needs no right to do it: makes a login directory if there is none, and gives it
 * to the process's UIC if it has no header, as one made on the host has not.
 */
export function* provideLoginDirectory(frame: Frame, spec: FileSpec): Routine {
  const levels = levelsOf(spec.directory);
  const [name] = levels.slice(-1);
  function plan(inner: Frame): Step[] {
    const parent = openDirectory(inner, spec, levels.slice(0, -1));
    const owner = inner.pcb.uic;
    const hasHeader = parent.families.get(name + DIRECTORY_TYPE)?.headers.includes(1);
    const isThere = subdirectoriesOf(parent).includes(name);
    if (isThere && (hasHeader || owner === parent.owner)) return [];
    return enterDirectory(parent, name, { owner, protection: parent.protection }, making);
  }
  try {
    if (levels.length === 0 || plan(frame).length === 0) return;
  } catch (error) {
    // One of the system's own directories is used as it is.
    if (hasFailedWith(error, RMS.PRV)) return;
    throw error;
  }
  yield* onVolume(frame, 'change', (xqp) => carryOut(xqp, plan(xqp)));
}

/** Throws SS$_DIRNOTEMPTY if it has files, even ones that only the host can see. */
export function removeDirectory(frame: Frame, { directory, spec }: Entry): Step[] {
  const { families, path } = openDirectory(frame, spec, [...directory.levels, spec.name]);
  const list = (place: DiskPath): string[] =>
    onDisk(() => frame.exec.host.disk.list(place)).map(({ name }) => name);
  const names = list(path);
  const hasFiles = [...families.values()].some(({ versions }) => versions.length > 0);
  if (hasFiles || names.some((name) => name !== SIDE_FOLDER)) throw new VmsError(SS.DIRNOTEMPTY);
  const sideFolder = [...path, SIDE_FOLDER];
  const leftovers =
    names.length === 0
      ? []
      : [...list(sideFolder).map((name) => [...sideFolder, name]), sideFolder];
  return [...leftovers, path].map((leftover) => (disk) => disk.remove(leftover));
}
