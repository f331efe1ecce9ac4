// How a Files-11 directory lies in a host directory. This is format 1, and stored disks depend on it.
//
//   hello.mar               the newest version, in whatever letter case the user gave it
//   ~vms/HELLO.MAR;2        an older version
//   ~vms/HELLO.MAR;7.hdr    the header of version 7; an empty or missing one means the defaults
//   ~vms/WORK.DIR;1.hdr     the header of the directory WORK
//   ~vms/new, new.hdr       a version that is being made
//
// The plain file's version is one more than the highest older version, or the highest header's if that
// is more. So a file dropped in by the host is version 1, and moving the plain file aside keeps its
// number. A host name that VMS could not spell, such as ~vms, is not seen.
import { RMS, upcase, VmsError } from '../defs';
import { type Executive, SYSTEM_IDENTITY } from '../exec';
import type { DiskEntry, DiskPath } from '../host';
import { BUILT_IN_FILES, type BuiltInContents } from './built-in-files';
import { onDisk, readIfThere } from './disk-errors';
import { decodeHeader, defaultHeader, type FileHeader } from './header';
import { DEFAULT_PROTECTION, type Security } from './protection';

export const SIDE_FOLDER = '~vms';
export const DIRECTORY_TYPE = '.DIR';
const PLAIN_NAME = /^[\w$-]{1,39}(\.[\w$-]{0,39})?$/;
const DIRECTORY_NAME = /^(?!-+$|000000$)[\w$-]{1,39}$/;
const SIDE_NAME = /^([A-Z\d_$-]{1,39}\.[A-Z\d_$-]{0,39});([1-9]\d{0,4})(\.hdr)?$/;

const ROOT: Security = { owner: SYSTEM_IDENTITY.uic, protection: DEFAULT_PROTECTION };

export const isDirectoryName = (name: string): boolean => DIRECTORY_NAME.test(name);

export interface Version {
  readonly number: number;
  readonly place: 'plain' | 'older' | 'directory' | 'built-in';
  readonly path: DiskPath;
  readonly sizeBytes: number;
  readonly modifiedMs: number;
  readonly contents?: BuiltInContents;
}

/** All that the disk holds under one NAME.TYPE. */
export interface Family {
  /** Newest first. */
  readonly versions: Version[];
  readonly headers: number[];
}

export interface Directory extends Security {
  /** From the root down. */
  readonly parents: readonly Security[];
  readonly levels: readonly string[];
  readonly path: DiskPath;
  /** False for a directory that so far has only built-in files. */
  readonly isOnHost: boolean;
  /** By NAME.TYPE. */
  readonly families: ReadonlyMap<string, Family>;
}

export const olderPath = ({ path }: Directory, name: string, version: number): DiskPath => [
  ...path,
  SIDE_FOLDER,
  `${name};${version}`,
];

export const headerPath = (
  { path }: Pick<Directory, 'path'>,
  name: string,
  version: number,
): DiskPath => [...path, SIDE_FOLDER, `${name};${version}.hdr`];

/** Of host names that differ only in case, the one changed last is taken. */
const byAge = (entries: readonly DiskEntry[]): DiskEntry[] =>
  entries.toSorted((one, other) => other.modifiedMs - one.modifiedMs);

export function readHeader(
  exec: Executive,
  directory: Directory,
  name: string,
  { number }: Version,
): FileHeader {
  const defaults = defaultHeader(name, directory.owner);
  if (!directory.families.get(name)?.headers.includes(number)) return defaults;
  return decodeHeader(readIfThere(exec.host.disk, headerPath(directory, name, number)), defaults);
}

const hasSideFolder = (entries: readonly DiskEntry[] = []): boolean =>
  entries.some(({ name, isDirectory }) => isDirectory && name === SIDE_FOLDER);

/** Throws RMS$_DNF. */
export function readDirectory(exec: Executive, levels: readonly string[]): Directory {
  const { disk } = exec.host;
  const path: string[] = [];
  const list = (place: DiskPath): DiskEntry[] => onDisk(() => disk.list(place));
  const parents: Security[] = [];
  let security = ROOT;
  let entries: DiskEntry[] | undefined = list(path);
  for (const level of levels) {
    const fileName = level + DIRECTORY_TYPE;
    const header = hasSideFolder(entries)
      ? readIfThere(disk, headerPath({ path }, fileName, 1))
      : new Uint8Array();
    parents.push(security);
    security = decodeHeader(header, defaultHeader(fileName, security.owner));
    const entry: DiskEntry | undefined = entries?.find(
      ({ name, isDirectory }) => isDirectory && upcase(name) === level,
    );
    path.push(entry?.name ?? level);
    entries = entry && list(path);
  }
  const builtIn = levels.length === 1 ? BUILT_IN_FILES[levels[0]] : undefined;
  if (!entries && !builtIn) throw new VmsError(RMS.DNF);

  const families = new Families(path);
  if (hasSideFolder(entries))
    list([...path, SIDE_FOLDER]).forEach((entry) => families.addAside(entry));
  byAge(entries ?? []).forEach((entry) => families.addHostEntry(entry));
  for (const name of levels.length === 0 ? Object.keys(BUILT_IN_FILES) : []) {
    families.addHostEntry({ name, isDirectory: true, sizeBytes: 0, modifiedMs: 0 });
  }
  for (const [name, contents] of Object.entries(builtIn ?? {}))
    families.addBuiltIn(exec, name, contents);
  const { owner, protection } = security;
  return {
    levels,
    path,
    owner,
    protection,
    parents,
    isOnHost: entries !== undefined,
    families: families.sorted(),
  };
}

class Families {
  private readonly byName = new Map<string, Family>();

  constructor(private readonly path: DiskPath) {}

  addAside({ name: hostName, isDirectory, sizeBytes, modifiedMs }: DiskEntry): void {
    const [, name, digits, isHeader] = SIDE_NAME.exec(hostName) ?? [];
    if (name === undefined || isDirectory) return;
    const { versions, headers } = this.named(name);
    const path = [...this.path, SIDE_FOLDER, hostName];
    if (isHeader) headers.push(Number(digits));
    else versions.push({ number: Number(digits), place: 'older', path, sizeBytes, modifiedMs });
  }

  /** After every {@link addAside}, since those decide the plain file's number. */
  addHostEntry({ name: hostName, isDirectory, sizeBytes, modifiedMs }: DiskEntry): void {
    if (!(isDirectory ? DIRECTORY_NAME : PLAIN_NAME).test(hostName)) return;
    const suffix = hostName.includes('.') ? '' : '.';
    const name = upcase(hostName) + (isDirectory ? DIRECTORY_TYPE : suffix);
    const { versions, headers } = this.named(name);
    const place = isDirectory ? 'directory' : 'plain';
    if (versions.some((version) => version.place === place)) return;
    const number = Math.max(1, ...versions.map((older) => older.number + 1), ...headers);
    versions.push({ number, place, path: [...this.path, hostName], sizeBytes, modifiedMs });
  }

  addBuiltIn(exec: Executive, name: string, contents: BuiltInContents): void {
    const version: Version = {
      number: 1,
      place: 'built-in',
      path: [...this.path, name],
      modifiedMs: 0,
      contents,
      get sizeBytes(): number {
        return contents(exec).length;
      },
    };
    this.byName.set(name, { versions: [version], headers: [] });
  }

  sorted(): Map<string, Family> {
    for (const { versions } of this.byName.values())
      versions.sort((one, other) => other.number - one.number);
    return new Map([...this.byName].sort(([one], [other]) => (one < other ? -1 : 1)));
  }

  private named(name: string): Family {
    const family = this.byName.get(name) ?? { versions: [], headers: [] };
    this.byName.set(name, family);
    return family;
  }
}
