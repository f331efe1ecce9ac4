// The syntax of a file specification: NODE"user password"::DEVICE:[DIRECTORY]NAME.TYPE;VERSION.
import { RMS, upcase, VmsError } from '../defs';

/** Each field keeps its punctuation, and is empty if it was left out. */
export interface FileSpec {
  /** With its access control, password and all. Absent for a file that is reached directly. */
  readonly node?: string;
  readonly device: string;
  readonly directory: string;
  readonly name: string;
  readonly type: string;
  readonly version: string;
}

const MAX_SPEC_LENGTH = 255;
export const MAX_VERSION = 32_767;
export const MAX_DIRECTORY_DEPTH = 8;
/** In a directory, stands for any number of levels. */
export const ELLIPSIS = '...';
const ROOT = '000000';

const FIELDS = /^([^:[<]*:)?(\[[^\]]*\]|<[^>]*>)?([^.;]*)(\.[^.;]*)?([.;].*)?$/;
const NODE = /^_?([\w$]{1,15})("[^"]*")?::(?![^"]*::)/;
const TASK = /^"?(\w+=[^"]*)"?$/;
const NAME = /^[\w$*%-]{0,39}$/;

function require(isValid: boolean, status: number): void {
  if (!isValid) throw new VmsError(status);
}

/** Splits a specification into its fields. Throws the RMS status of the first that is wrong. */
export function splitSpec(text: string): FileSpec {
  if (!text.includes('::')) return splitLocalSpec(text);
  const [prefix, name, accessControl = ''] = NODE.exec(text.trim()) ?? [];
  if (prefix === undefined) throw new VmsError(RMS.NOD);
  require(text.length <= MAX_SPEC_LENGTH, RMS.SYN);
  const rest = text.trim().slice(prefix.length);
  const task = TASK.exec(rest)?.[1];
  const fields = task ? { ...splitLocalSpec(''), name: `"${task}"` } : splitLocalSpec(rest);
  return { node: `${upcase(name)}${accessControl}::`, ...fields };
}

/** NODE::"TASK=NAME" is not a file, but a process to talk to. */
export const isTask = ({ name }: FileSpec): boolean => name.startsWith('"');

function splitLocalSpec(text: string): FileSpec {
  const match = text.length > MAX_SPEC_LENGTH ? null : FIELDS.exec(upcase(text.trim()));
  if (!match) throw new VmsError(RMS.SYN);
  const [, device = '', directory = '', name, type = '', version = ''] = match;
  require(/^([\w$-]+:)?$/.test(device), RMS.DEV);
  require(!/[[\]<>]/.test(name), RMS.DIR);
  require(/^[\w$*%.;-]*$/.test(name + type + version), RMS.SYN);
  require(NAME.test(name), RMS.FNM);
  require(NAME.test(type.slice(1)), RMS.TYP);
  const number = version.slice(1);
  require(/^(\*|-?\d+|)$/.test(number) && !(Math.abs(Number(number)) > MAX_VERSION), RMS.VER);
  const levels = directory.slice(1, -1);
  require(!levels.replaceAll(ELLIPSIS, '.').includes('..'), RMS.DIR);
  require(levels.split('.').every((level) => NAME.test(level)), RMS.DIR);
  return {
    device,
    directory: directory && `[${levels}]`,
    name,
    type,
    version: version && `;${number}`,
  };
}

/** Puts the word "password" in place of the one in each NODE"user password":: of a text. */
export function withoutPasswords(text: string): string {
  return text.replace(/([\w$]" *[^ "]+ +)[^ "]+((?: [^"]*)?"::)/g, '$1password$2');
}

export const shownNode = ({ node }: FileSpec): string => (node ? withoutPasswords(node) : '');

export function formatSpec(spec: FileSpec): string {
  const { device, directory, name, type, version } = spec;
  return shownNode(spec) + device + directory + name + type + version;
}

export function hasWildcard(text: string): boolean {
  return /[*%]|\.\.\./.test(text);
}

/** A directory's names from the root down. */
export function levelsOf(directory: string): string[] {
  const levels = [...(directory.slice(1, -1).match(/\.\.\.|[^.]+/g) ?? [])];
  return levels[0] === ROOT ? levels.slice(1) : levels;
}

export function directoryOf(levels: readonly string[]): string {
  const rooted = levels.length === 0 || levels[0] === ELLIPSIS ? [ROOT, ...levels] : levels;
  return `[${rooted.join('.').replace(/\.{4,}/g, ELLIPSIS)}]`;
}

/** Resolves `[]`, `[.BELOW]` and `[-.BESIDE]` against a base directory. */
export function resolveDirectory(directory: string, base: string): string {
  const levels = /^\[(\]|\.|-+[.\]])/.test(directory) ? levelsOf(base) : [];
  for (const level of levelsOf(directory)) {
    const climbs = /^-+$/.test(level) ? level.length : 0;
    require(climbs <= levels.length, RMS.DIR);
    if (climbs === 0) levels.push(level);
    else levels.length -= climbs;
  }
  require(levels.filter((level) => level !== ELLIPSIS).length <= MAX_DIRECTORY_DEPTH, RMS.DIR);
  return directoryOf(levels);
}
