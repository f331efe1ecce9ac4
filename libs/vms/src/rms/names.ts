// File names: how a FAB's name, default name and related file become one specification, and how a NAM
// block is told about it. $PARSE and $SEARCH do nothing else.
import {
  bytesOf,
  type Fab,
  masksOf,
  NAM,
  type Nam,
  NAM_FLAG_BITS,
  NAM_OPTION_BITS,
  RMS,
  VmsError,
} from '../defs';
import type { Frame, Routine } from '../exec';
import {
  directoryExists,
  type FileSpec,
  findFiles,
  formatSpec,
  hasWildcard,
  isDiskFile,
  isTask,
  type ParsedSpec,
  parseSpec,
  shownNode,
  splitSpec,
  translateSpec,
} from '../files';
import { openStream } from '../rtl';
import { blockAt, FOP, hasOption, requireBuffer, textAt } from './blocks';
import { DISK_CHARACTERISTICS } from './devices';
import type { OpenBlocks } from './open-blocks';

const FLAG = masksOf(NAM_FLAG_BITS);
const { SYNCHK } = masksOf(NAM_OPTION_BITS);

const PARTS = [
  { field: 'device', isGiven: FLAG.EXP_DEV, isWild: 0 },
  { field: 'directory', isGiven: FLAG.EXP_DIR, isWild: FLAG.WILD_DIR },
  { field: 'name', isGiven: FLAG.EXP_NAME, isWild: FLAG.WILD_NAME },
  { field: 'type', isGiven: FLAG.EXP_TYPE, isWild: FLAG.WILD_TYPE },
  { field: 'version', isGiven: FLAG.EXP_VER, isWild: FLAG.WILD_VER },
] as const;

function namOf(frame: Frame, fab: Fab): Nam | undefined {
  return fab.nam === 0 ? undefined : blockAt(frame, NAM, fab.nam, 'NAM', RMS.NAM);
}

const resultantIn = (frame: Frame, nam: Nam): string =>
  textAt(frame, nam.resultantAddress, nam.resultantLength, RMS.RST);

/** Puts a specification in one of the NAM's two strings, and points its part fields there. */
function store(frame: Frame, nam: Nam, which: 'expanded' | 'resultant', spec: FileSpec): void {
  const [address, size] = [nam[`${which}Address`], nam[`${which}Size`]];
  if (address === 0 || size === 0) return;
  const text = formatSpec(spec);
  if (text.length > size) throw new VmsError(which === 'expanded' ? RMS.ESS : RMS.RSS);
  requireBuffer(frame, address, text.length, which === 'expanded' ? RMS.ESA : RMS.RST);
  frame.memory.writeBytes(address, bytesOf(text));
  nam[`${which}Length`] = text.length;
  [nam.nodeAddress, nam.nodeLength] = [address, shownNode(spec).length];
  let at = address + nam.nodeLength;
  for (const { field } of PARTS) {
    nam[`${field}Address`] = at;
    nam[`${field}Length`] = spec[field].length;
    at += spec[field].length;
  }
}

export function storeResultant(frame: Frame, fab: Fab, spec: FileSpec): void {
  const nam = namOf(frame, fab);
  if (nam) store(frame, nam, 'resultant', spec);
}

function flagsFor(given: FileSpec, spec: ParsedSpec): number {
  let flags =
    (spec.permanentFile === undefined ? 0 : FLAG.PPF) |
    (spec.node ? FLAG.NODE : 0) |
    (isTask(spec) ? FLAG.QUOTED : 0) |
    (spec.alternatives?.length ? FLAG.SEARCH_LIST : 0);
  for (const { field, isGiven, isWild } of PARTS) {
    if (given[field] !== '') flags |= isGiven;
    if (hasWildcard(spec[field])) flags |= isWild | FLAG.WILDCARD;
  }
  return flags;
}

/** An output file takes only the name and type of its related file, also in place of an asterisk. */
function withRelated(
  frame: Frame,
  fab: Fab,
  nam: Nam | undefined,
  texts: [string, string],
): ParsedSpec {
  if (!nam?.related) return parseSpec(frame, ...texts);
  const related = splitSpec(resultantIn(frame, blockAt(frame, NAM, nam.related, 'NAM', RMS.RLF)));
  if (!hasOption(fab, FOP.OFP))
    return parseSpec(frame, ...texts, formatSpec({ ...related, version: '' }));
  const spec = parseSpec(frame, ...texts, related.name + related.type);
  return {
    ...spec,
    name: spec.name === '*' ? related.name : spec.name,
    type: spec.type === '.*' ? related.type : spec.type,
  };
}

/** The FAB's whole specification, which also goes to its NAM as the expanded string. */
export function expand(frame: Frame, fab: Fab): ParsedSpec {
  const nam = namOf(frame, fab);
  const text = textAt(frame, fab.nameAddress, fab.nameSize, RMS.FNA);
  const defaults = textAt(frame, fab.defaultNameAddress, fab.defaultNameSize, RMS.DNA);
  const parsed = withRelated(frame, fab, nam, [text, defaults]);
  const spec = isDiskFile(parsed) ? parsed : { ...parsed, directory: '' };
  if (!nam) return spec;
  store(frame, nam, 'expanded', spec);
  nam.nameFlags = flagsFor(translateSpec(frame, text), spec);
  nam.deviceId = `_${spec.device.slice(0, -1)}`;
  return spec;
}

export const namesTask = (frame: Frame, fab: Fab): boolean =>
  fab.fileId === 0 &&
  isTask(translateSpec(frame, textAt(frame, fab.nameAddress, fab.nameSize, RMS.FNA)));

/** With FOP=NAM, the file that $SEARCH last found. Only the FAB's own name has the password. */
export function existingFile(frame: Frame, fab: Fab): ParsedSpec {
  const nam = namOf(frame, fab);
  const found = nam && hasOption(fab, FOP.NAM) ? resultantIn(frame, nam) : '';
  if (found === '') return expand(frame, fab);
  const spec = parseSpec(frame, found);
  return spec.node ? { ...spec, node: expand(frame, fab).node ?? spec.node } : spec;
}

function requireNam(frame: Frame, fab: Fab): Nam {
  if (fab.fileId !== 0) throw new VmsError(RMS.IFI);
  return blockAt(frame, NAM, fab.nam, 'NAM', RMS.NAM);
}

export function* parse(frame: Frame, fab: Fab, { searches }: OpenBlocks): Routine {
  const nam = requireNam(frame, fab);
  searches.removeIf((search) => search.nam === nam.address);
  nam.wildcardContext = nam.resultantLength = 0;
  const spec = expand(frame, fab);
  if (hasOption(nam, SYNCHK) || isTask(spec)) return;
  if (isDiskFile(spec)) {
    if (!spec.alternatives?.length && !(yield* directoryExists(frame, spec)))
      throw new VmsError(RMS.DNF);
    fab.device = DISK_CHARACTERISTICS;
  } else {
    const { name } = yield* openStream(frame, spec, 'read');
    fab.device = name.endsWith(':')
      ? frame.exec.devices.find(`_${name}`).characteristics
      : DISK_CHARACTERISTICS;
  }
  nam.wildcardContext = searches.add({ mode: frame.callerMode, nam: nam.address, spec });
}

/** The matches are those of the first call, so files that the program makes meanwhile are not met. */
export function* search(frame: Frame, fab: Fab, { searches }: OpenBlocks): Routine {
  const nam = requireNam(frame, fab);
  const entry = searches.get(frame, nam.wildcardContext);
  const { spec } = entry;
  if (!isDiskFile(spec)) throw new VmsError(RMS.IOP);
  const isFirst = entry.remaining === undefined;
  entry.remaining ??= (yield* findFiles(frame, spec)).reverse();
  const next = entry.remaining.pop();
  if (!next) throw new VmsError(isFirst ? RMS.FNF : RMS.NMF);
  store(frame, nam, 'resultant', next);
}
