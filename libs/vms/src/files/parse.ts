// Completes a file specification as $PARSE does: logical names are translated, then each missing
// field is taken from the defaults in turn, and last from SYS$DISK and the default directory.
import { Mode } from '@vaxcluster/vax';
import { RMS, succeeded, VmsError } from '../defs';
import { type Frame, MAX_TRANSLATIONS } from '../exec';
import {
  directoryOf,
  type FileSpec,
  isTask,
  levelsOf,
  resolveDirectory,
  splitSpec,
} from './file-spec';

export const DISK_DEVICE = 'DUA0:';
const DISK_DEFAULTS = 'SYS$DISK:.;';
const MAX_PLACES = 64;
const MAX_DEFAULT_DIRECTORY_LENGTH = 159;

/** As in VMS, an open file's logical name translates to escape, zero, its number and its device. */
const PERMANENT_MARK = '\x1b\0';
const PERMANENT_HEADER_LENGTH = 4;

export interface ParsedSpec extends FileSpec {
  /** Set if a logical name led to a file that the process holds open. */
  readonly permanentFile?: number;
  /** The rest of a search list: where else to look for a file, though never to create one. */
  readonly alternatives?: readonly FileSpec[];
}

export function permanentFileName(number: number, device: string): string {
  return `${PERMANENT_MARK}${String.fromCharCode(number & 0xff, number >>> 8)}_${device}`;
}

export const isPermanentFileName = (translation: string): boolean =>
  translation.startsWith(PERMANENT_MARK);

/** A translation as it is shown to users, without the header of an open file's name. */
export function visibleTranslation(translation: string): string {
  return translation.slice(isPermanentFileName(translation) ? PERMANENT_HEADER_LENGTH : 0);
}

/** One specification for each place that logical names lead to, in order. */
function expand(frame: Frame, text: string, depth = 0): ParsedSpec[] {
  if (depth > MAX_TRANSLATIONS) throw new VmsError(RMS.LNE);
  if (isPermanentFileName(text)) {
    const permanentFile = text.charCodeAt(2) | (text.charCodeAt(3) << 8);
    return [{ ...expand(frame, visibleTranslation(text), depth + 1)[0], permanentFile }];
  }
  const spec = splitSpec(text);
  if (spec.node) return [withNodeTranslated(frame, spec, depth)];
  if (spec.device.startsWith('_')) return [{ ...spec, device: spec.device.replace(/^_+/, '') }];
  const isBareName = spec.device + spec.directory + spec.type + spec.version === '';
  const logicalName = isBareName ? spec.name : spec.device.slice(0, -1);
  const found = logicalName === '' ? undefined : frame.exec.logicalNames.find(logicalName);
  const places: ParsedSpec[] = [];
  for (const translation of found?.entry.translations ?? []) {
    if (places.push(...expand(frame, translation.text, depth + 1)) > MAX_PLACES)
      throw new VmsError(RMS.LNE);
  }
  if (places.length === 0) return [spec];
  if (logicalName === 'SYS$DISK' && spec.directory) return [withinDevice(spec, places[0])];
  return isBareName ? places : places.map((inner) => withinDevice(spec, inner));
}

/** A node's name may be a logical name. What follows it is for that node to translate. */
function withNodeTranslated(frame: Frame, spec: FileSpec, depth: number): ParsedSpec {
  const [, name, accessControl] = /^([^":]*)(.*)::$/.exec(spec.node ?? '') ?? [];
  const translation = frame.exec.logicalNames.translate(name);
  if (!translation?.endsWith('::')) return spec;
  const isFinal = translation.startsWith('_') || /^[^":]*/.exec(translation)?.[0] === name;
  const { node = '' } = isFinal ? splitSpec(translation) : expand(frame, translation, depth + 1)[0];
  return {
    ...spec,
    node: accessControl ? node.replace(/(".*")?::$/, () => `${accessControl}::`) : node,
  };
}

/** The fields that were given, or that came from logical names, with no defaults. */
export function translateSpec(frame: Frame, text: string): ParsedSpec {
  return expand(frame, text)[0];
}

/** Joins what followed a logical device name to its translation, which may be a rooted directory. */
function withinDevice(outer: FileSpec, inner: ParsedSpec): ParsedSpec {
  const isRooted = /[^.]\.\]$/.test(inner.directory);
  if (outer.directory && inner.directory && !isRooted) throw new VmsError(RMS.DIR);
  const joined = withDefaults(inner, { ...outer, device: '' });
  if (!isRooted) return joined;
  return {
    ...joined,
    directory: directoryOf([inner, outer].flatMap(({ directory }) => levelsOf(directory))),
  };
}

function withDefaults(spec: ParsedSpec, defaults: FileSpec): ParsedSpec {
  return {
    permanentFile: spec.permanentFile,
    node: spec.node ?? defaults.node,
    device: spec.device || defaults.device,
    directory: spec.directory || defaults.directory,
    name: spec.name || defaults.name,
    type: spec.type || defaults.type,
    version: spec.version || defaults.version,
  };
}

/** Throws an RMS status. */
export function parseSpec(frame: Frame, text: string, ...defaults: readonly string[]): ParsedSpec {
  let places = expand(frame, text);
  if (places[0].permanentFile !== undefined || isTask(places[0])) return places[0];
  for (const fallback of [...defaults, DISK_DEFAULTS]) {
    // Another node has a disk and a default directory of its own.
    const isForOtherNode = fallback === DISK_DEFAULTS && places[0].node;
    const fallbacks = expand(frame, isForOtherNode ? '.;' : fallback);
    places = places
      .flatMap((place) => {
        const isPlaced = place.device || (place.directory && fallback === DISK_DEFAULTS);
        return (isPlaced ? [fallbacks[0]] : fallbacks).map((fields) => withDefaults(place, fields));
      })
      .slice(0, MAX_PLACES);
  }
  const base = frame.exec.control.defaultDirectory || directoryOf([]);
  const [first, ...alternatives] = places.map((place) => ({
    ...place,
    directory: place.node ? place.directory : resolveDirectory(place.directory || '[]', base),
  }));
  return { ...first, alternatives };
}

export function isOnDisk({ node, device }: FileSpec): boolean {
  return device === DISK_DEVICE && !node;
}

export const isRemoteFile = (spec: FileSpec): boolean => spec.node !== undefined && !isTask(spec);

/** False for a device, for a task, and for a stream that the process holds open. */
export const isDiskFile = (spec: ParsedSpec): boolean =>
  (isOnDisk(spec) || isRemoteFile(spec)) && spec.permanentFile === undefined;

/** The device and directory that a bare file name means. */
export function defaultDirectory(frame: Frame): string {
  const { device, directory } = parseSpec(frame, '');
  return device + directory;
}

export function setDefaultDirectory(frame: Frame, directory: string): void {
  if (directory.length > MAX_DEFAULT_DIRECTORY_LENGTH) throw new VmsError(RMS.DIR);
  frame.exec.control.defaultDirectory = directory;
}

/** The rest of a search list follows the disk in SYS$DISK, for names that give no directory. */
export function setDefaultPlaces(frame: Frame, { directory, alternatives = [] }: ParsedSpec): void {
  const hadOthers = parseSpec(frame, '').alternatives?.length;
  const others = alternatives.filter(isOnDisk).map((place) => DISK_DEVICE + place.directory);
  setDefaultDirectory(frame, directory);
  if (!hadOthers && others.length === 0) return;
  const places = [DISK_DEVICE, ...others];
  const status = frame.exec.logicalNames.define('process', 'SYS$DISK', places, Mode.executive);
  if (!succeeded(status)) throw new VmsError(status);
}
