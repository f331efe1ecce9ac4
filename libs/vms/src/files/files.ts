// What the rest of the system does with files: find, read, create, rewrite and delete them, whole.
// Each operation throws a VmsError with an RMS status.
//
// Anyone may read any file. A user may change only what is under the login directory, unless the
// process has a system UIC, SYSPRV or BYPASS.
import { PRV, RMS, SS, upcase, VmsError } from '../defs';
import { type Frame, type Routine, timeFromUnixMs } from '../exec';
import type { DiskPath } from '../host';
import { FileChanges, type Step } from './changes';
import {
  directoryOf,
  ELLIPSIS,
  type FileSpec,
  formatSpec,
  hasWildcard,
  levelsOf,
  matchesWildcard,
  MAX_DIRECTORY_DEPTH,
} from './file-spec';
import { type Directory, DIRECTORY_TYPE, readDirectory, SIDE_FOLDER, type Version } from './layout';
import { DISK_DEVICE, isOnDisk, type ParsedSpec } from './parse';
import { filesFacility, onDisk } from './volume';

const HIGHEST_SYSTEM_GROUP = 0o10;
const BLOCK_BYTES = 512;

export const blocksOf = (sizeBytes: number): number => Math.ceil(sizeBytes / BLOCK_BYTES);

/** One version of a file. Its specification is complete and has no wildcard. */
export interface FoundFile extends FileSpec {
  readonly sizeBytes: number;
  readonly revisionTime: bigint;
  readonly isDirectory: boolean;
  readonly isBuiltIn: boolean;
}

/** Where on the cluster disk a user's files are. */
export function loginDirectory(username: string): DiskPath {
  return [upcase(username)];
}

function open(frame: Frame, spec: FileSpec, levels = levelsOf(spec.directory)): Directory {
  if (!isOnDisk(spec)) throw new VmsError(RMS.DEV);
  frame.exec.stateOf(filesFacility).checkFormat();
  return onDisk(() => readDirectory(frame.exec, levels));
}

function subdirectoriesOf({ families }: Directory): string[] {
  return [...families]
    .filter(([, { versions }]) => versions.some(({ place }) => place === 'directory'))
    .map(([name]) => name.slice(0, -DIRECTORY_TYPE.length));
}

/** The directories that a specification matches, each before those below it. Throws RMS$_DNF. */
function* findDirectories(frame: Frame, spec: FileSpec): Routine<Directory[]> {
  const pattern = levelsOf(spec.directory);
  const firstWild = pattern.findIndex(hasWildcard);
  if (firstWild < 0) return [open(frame, spec)];
  const found: Directory[] = [];
  /** `places` are the positions in the pattern that the path so far can have reached. */
  function* visit(levels: string[], places: number[]): Routine {
    const reached = new Set(places);
    for (const place of reached) if (pattern[place] === ELLIPSIS) reached.add(place + 1);
    const directory = open(frame, spec, levels);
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

function describe(
  directory: Directory,
  fileName: string,
  version: Version,
  bootTime: bigint,
): FoundFile {
  const [name, type] = fileName.split('.');
  const isBuiltIn = version.place === 'built-in';
  return {
    device: DISK_DEVICE,
    directory: directoryOf(directory.levels),
    name,
    type: `.${type}`,
    version: `;${version.number}`,
    get sizeBytes(): number {
      return version.sizeBytes;
    },
    revisionTime: version.modifiedMs === 0 ? bootTime : timeFromUnixMs(version.modifiedMs),
    isDirectory: version.place === 'directory',
    isBuiltIn,
  };
}

function* findInPlace(frame: Frame, spec: FileSpec): Routine<FoundFile[]> {
  const { bootTime } = frame.exec.timers;
  const directories = yield* findDirectories(frame, spec);
  yield;
  return directories.flatMap((directory) =>
    [...directory.families].flatMap(([name, { versions }]) =>
      matchesWildcard(name, spec.name + spec.type)
        ? chooseVersions(versions, spec.version).map((version) =>
            describe(directory, name, version, bootTime),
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

export function* findFile(frame: Frame, spec: ParsedSpec): Routine<FoundFile> {
  refuseWildcards(spec);
  const [file] = yield* findFiles(frame, spec);
  if (!file) throw new VmsError(RMS.FNF);
  return file;
}

export function* directoryExists(frame: Frame, spec: FileSpec): Routine<boolean> {
  try {
    yield* findDirectories(frame, spec);
    return true;
  } catch (error) {
    if (error instanceof VmsError && error.status === RMS.DNF) return false;
    throw error;
  }
}

function refuseWildcards(spec: FileSpec): void {
  if (hasWildcard(formatSpec(spec))) throw new VmsError(RMS.WLD);
}

function versionIn({ families }: Directory, file: FileSpec): Version {
  const [version] = chooseVersions(
    families.get(file.name + file.type)?.versions ?? [],
    file.version,
  );
  if (!version) throw new VmsError(RMS.FNF);
  return version;
}

export function* readFile(frame: Frame, file: FileSpec): Routine<Uint8Array> {
  yield;
  const { contents, path } = versionIn(open(frame, file), file);
  return contents?.(frame.exec) ?? onDisk(() => frame.exec.host.disk.read(path));
}

function requireWritable(frame: Frame, spec: FileSpec): void {
  const { exec, pcb } = frame;
  refuseWildcards(spec);
  if (!isOnDisk(spec)) throw new VmsError(RMS.DEV);
  const [home] = loginDirectory(exec.processes.jobOf(pcb).username);
  const isPrivileged =
    pcb.group <= HIGHEST_SYSTEM_GROUP ||
    frame.hasPrivilege(PRV.SYSPRV) ||
    frame.hasPrivilege(PRV.BYPASS);
  if (!isPrivileged && levelsOf(spec.directory)[0] !== home) throw new VmsError(RMS.PRV);
}

function* change(frame: Frame, spec: FileSpec, plan: () => Step[]): Routine {
  requireWritable(frame, spec);
  yield* frame.exec.stateOf(filesFacility).change(frame, plan);
}

/** Makes the version that `spec` names, or else the next. Gives the new file's specification. */
export function* createFile(frame: Frame, spec: FileSpec, bytes: Uint8Array): Routine<FileSpec> {
  if (spec.name === '') throw new VmsError(RMS.FNM);
  if (spec.type === DIRECTORY_TYPE) throw new VmsError(RMS.TYP);
  if (spec.version.includes('-')) throw new VmsError(RMS.VER);
  let version = Number(spec.version.slice(1));
  yield* change(frame, spec, () => {
    const changes = new FileChanges(open(frame, spec), spec.name + spec.type);
    version ||= changes.nextVersion;
    return changes.create(version, bytes);
  });
  return { ...spec, version: `;${version}` };
}

/** Replaces one version's contents. No other node can change the file between the read and the write. */
export function* rewriteFile(
  frame: Frame,
  file: FileSpec,
  edit: (bytes: Uint8Array) => Uint8Array,
): Routine {
  yield* change(frame, file, () => {
    const { place, path } = versionIn(open(frame, file), file);
    if (place === 'built-in') throw new VmsError(RMS.PRV);
    const bytes = frame.exec.host.disk.read(path);
    const edited = edit(bytes);
    return edited === bytes ? [] : [(disk) => disk.write(path, edited)];
  });
}

export function* deleteFile(frame: Frame, file: FileSpec): Routine {
  yield* change(frame, file, () => {
    const directory = open(frame, file);
    const version = versionIn(directory, file);
    if (version.place !== 'directory')
      return new FileChanges(directory, file.name + file.type).remove(version);
    const { families, path } = open(frame, file, [...directory.levels, file.name]);
    const { disk } = frame.exec.host;
    const entries = disk.list(path);
    const hasFiles = [...families.values()].some(({ versions }) => versions.length > 0);
    if (hasFiles || entries.some(({ name }) => name !== SIDE_FOLDER))
      throw new VmsError(SS.DIRNOTEMPTY);
    const sideFolder = [...path, SIDE_FOLDER];
    const leftovers =
      entries.length === 0
        ? []
        : [...disk.list(sideFolder).map(({ name }) => [...sideFolder, name]), sideFolder];
    return [...leftovers, path].map((leftover) => () => disk.remove(leftover));
  });
}

/** The new name appears before the old one goes, so a node that dies in between leaves both. */
export function* renameFile(frame: Frame, file: FoundFile, spec: FileSpec): Routine<FileSpec> {
  requireWritable(frame, file);
  if (file.isBuiltIn || file.isDirectory) throw new VmsError(RMS.PRV);
  const renamed = yield* createFile(frame, spec, yield* readFile(frame, file));
  yield* deleteFile(frame, file);
  return renamed;
}

/** Creates the specification's directory, and any missing above it. */
export function* createDirectory(frame: Frame, spec: FileSpec): Routine {
  const levels = levelsOf(spec.directory);
  yield* change(frame, spec, () => {
    let depth = 0;
    while (
      depth < levels.length &&
      subdirectoriesOf(open(frame, spec, levels.slice(0, depth))).includes(levels[depth])
    )
      depth++;
    const { path } = open(frame, spec, levels.slice(0, depth));
    return [(disk) => disk.makeDirectory([...path, ...levels.slice(depth)])];
  });
}
