// Looking files up. This takes no lock, so what it finds may be gone by the time it is used: whoever
// uses a file looks it up again, under the volume's lock.
//
// To pass through a directory takes execute access to it, and to search it with wildcards read access.
import { matchesWildcard, RMS, VmsError } from '../defs';
import { type Frame, type Routine, timeFromUnixMs } from '../exec';
import { isReservedName } from './built-in-files';
import { hasFailedWith } from './disk-errors';
import {
  directoryOf,
  ELLIPSIS,
  type FileSpec,
  formatSpec,
  hasWildcard,
  levelsOf,
  MAX_DIRECTORY_DEPTH,
} from './file-spec';
import { BLOCK_BYTES, type FileHeader } from './header';
import { type Directory, DIRECTORY_TYPE, readDirectory, readHeader, type Version } from './layout';
import { DISK_DEVICE, isOnDisk, type ParsedSpec } from './parse';
import { FILE_ACCESS, mayAccess, requireAccess } from './protection';
import { volumeFacility } from './volume';

export const blocksOf = (sizeBytes: number): number => Math.ceil(sizeBytes / BLOCK_BYTES);

/** One version of a file. Its specification is complete and has no wildcard. */
export interface FoundFile extends FileSpec {
  readonly sizeBytes: number;
  readonly revisionTime: bigint;
  readonly isDirectory: boolean;
  readonly isBuiltIn: boolean;
  readonly header: FileHeader;
  /** To be done before asking for the size, if it is there. */
  readonly prepare?: () => Routine;
}

/** One version of a file, as it stands in its directory. */
export interface Entry {
  readonly spec: FileSpec;
  readonly directory: Directory;
  readonly version: Version;
  readonly header: FileHeader;
  readonly isReserved: boolean;
}

export function openDirectory(
  frame: Frame,
  spec: FileSpec,
  levels = levelsOf(spec.directory),
): Directory {
  if (!isOnDisk(spec)) throw new VmsError(spec.node ? RMS.SUP : RMS.DEV);
  frame.exec.stateOf(volumeFacility).checkFormat();
  const directory = readDirectory(frame.exec, levels);
  for (const parent of directory.parents) requireAccess(frame, parent, FILE_ACCESS.execute);
  return directory;
}

export function subdirectoriesOf({ families }: Directory): string[] {
  return [...families]
    .filter(([, { versions }]) => versions.some(({ place }) => place === 'directory'))
    .map(([name]) => name.slice(0, -DIRECTORY_TYPE.length));
}

/** The directories that a specification matches, each before those below it. Throws RMS$_DNF. */
function* findDirectories(frame: Frame, spec: FileSpec): Routine<Directory[]> {
  const pattern = levelsOf(spec.directory);
  const firstWild = pattern.findIndex(hasWildcard);
  if (firstWild < 0) return [openDirectory(frame, spec)];
  const found: Directory[] = [];
  /** `places` are the positions in the pattern that the path so far can have reached. */
  function* visit(levels: string[], places: number[]): Routine {
    const reached = new Set(places);
    for (const place of reached) if (pattern[place] === ELLIPSIS) reached.add(place + 1);
    const directory = openDirectory(frame, spec, levels);
    if (levels.length > firstWild && !mayAccess(frame, directory, FILE_ACCESS.read)) return;
    requireAccess(frame, directory, FILE_ACCESS.read);
    if (reached.has(pattern.length)) found.push(directory);
    yield;
    for (const name of levels.length < MAX_DIRECTORY_DEPTH ? subdirectoriesOf(directory) : []) {
      const next = [...reached].flatMap((place) => {
        if (pattern[place] === ELLIPSIS) return [place];
        return place < pattern.length && matchesWildcard(name, pattern[place]) ? [place + 1] : [];
      });
      if (next.length > 0) yield* visit([...levels, name], next);
    }
  }
  yield* visit(pattern.slice(0, firstWild), [firstWild]);
  return found;
}

/** `;` and `;0` mean the newest, `;-1` the one before it, and `;-0` the oldest. */
function chooseVersions(versions: readonly Version[], field: string): readonly Version[] {
  if (field === ';*') return versions;
  if (field === ';-0') return versions.slice(-1);
  const number = Number(field.slice(1));
  if (number > 0) return versions.filter((version) => version.number === number);
  return versions.slice(-number, 1 - number);
}

export function specIn({ levels }: Directory, fileName: string, { number }: Version): FileSpec {
  const [name, type] = fileName.split('.');
  return {
    device: DISK_DEVICE,
    directory: directoryOf(levels),
    name,
    type: `.${type}`,
    version: `;${number}`,
  };
}

function describe(
  { exec }: Frame,
  directory: Directory,
  name: string,
  version: Version,
): FoundFile {
  const { bootTime } = exec.timers;
  const isBuiltIn = version.place === 'built-in';
  return {
    ...specIn(directory, name, version),
    get header(): FileHeader {
      return readHeader(exec, directory, name, version);
    },
    get sizeBytes(): number {
      return version.sizeBytes;
    },
    revisionTime: version.modifiedMs === 0 ? bootTime : timeFromUnixMs(version.modifiedMs),
    isDirectory: version.place === 'directory',
    isBuiltIn,
    prepare: version.contents?.prepare,
  };
}

function* findInPlace(frame: Frame, spec: FileSpec): Routine<FoundFile[]> {
  const directories = yield* findDirectories(frame, spec);
  const access = hasWildcard(spec.name + spec.type) ? FILE_ACCESS.read : FILE_ACCESS.execute;
  for (const directory of directories) requireAccess(frame, directory, access);
  yield;
  return directories.flatMap((directory) =>
    [...directory.families].flatMap(([name, { versions }]) =>
      matchesWildcard(name, spec.name + spec.type)
        ? chooseVersions(versions, spec.version).map((version) =>
            describe(frame, directory, name, version),
          )
        : [],
    ),
  );
}

/** Every match, in directory order with the newest version first. There may be none. */
export function* findFiles(frame: Frame, spec: ParsedSpec): Routine<FoundFile[]> {
  if (!spec.alternatives?.length) return yield* findInPlace(frame, spec);
  const found: FoundFile[][] = [];
  for (const place of [spec, ...spec.alternatives]) {
    if (isOnDisk(place) && (yield* directoryExists(frame, place)))
      found.push(yield* findInPlace(frame, place));
    // A plain name means the first file that has it.
    if (found.at(-1)?.length && !hasWildcard(formatSpec(place))) break;
  }
  return found.flat();
}

export function* directoryExists(frame: Frame, spec: FileSpec): Routine<boolean> {
  try {
    yield* findDirectories(frame, spec);
    return true;
  } catch (error) {
    if (hasFailedWith(error, RMS.DNF)) return false;
    throw error;
  }
}

export function refuseWildcards(spec: FileSpec): void {
  if (hasWildcard(formatSpec(spec))) throw new VmsError(RMS.WLD);
}

/** Throws RMS$_FNF. */
export function entryOf(
  frame: Frame,
  file: FileSpec,
  directory = openDirectory(frame, file),
): Entry {
  refuseWildcards(file);
  requireAccess(frame, directory, FILE_ACCESS.execute);
  const name = file.name + file.type;
  const [version] = chooseVersions(directory.families.get(name)?.versions ?? [], file.version);
  if (!version) throw new VmsError(RMS.FNF);
  return {
    spec: specIn(directory, name, version),
    directory,
    version,
    header: readHeader(frame.exec, directory, name, version),
    isReserved: isReservedName(directory.levels, name),
  };
}
