// Finding a global section by the name, scope and version that a service was given, and deciding
// whether the caller may use it.
import { type Gsd, SECTION_MATCH, SS, VmsError } from '../../defs';
import { MAX_TRANSLATIONS } from '../names/logical-names';
import { DENY, isPermitted } from '../process/protection';
import type { Frame } from '../routines/frame';
import { MAX_SECTION_NAME_LENGTH, SECTION_FLAGS } from './global-sections';

const { SYSGBL } = SECTION_FLAGS;
const LOGICAL_NAME_PREFIX = 'GBL$';
/** A version is a major number in its top byte and a minor number below. */
const MINOR_BITS = 24;

export interface SectionName {
  readonly name: string;
  readonly scope: 'system' | 'group';
  readonly match: number;
  readonly version: number;
}

export function readSectionName(
  frame: Frame,
  flags: number,
  descriptor: number,
  ident: number,
): SectionName {
  const { memory } = frame;
  const match = ident === 0 ? SECTION_MATCH.MATALL : memory.readLong(ident) & 3;
  if (match > SECTION_MATCH.MATLEQ) throw new VmsError(SS.IVSECIDCTL);
  return {
    name: translate(frame, memory.readString(descriptor)),
    scope: (flags & SYSGBL) === 0 ? 'group' : 'system',
    match,
    version: ident === 0 ? 0 : memory.readLong(ident + 4),
  };
}

/** The logical name GBL$NAME can stand for NAME. A leading `_` stops translation. */
function translate({ exec }: Frame, given: string): string {
  let name = given;
  for (let steps = 0; !name.startsWith('_'); steps++) {
    if (steps > MAX_TRANSLATIONS) throw new VmsError(SS.TOOMANYLNAM);
    name = exec.logicalNames.translate(LOGICAL_NAME_PREFIX + name) ?? `_${name}`;
  }
  if (name.length === 1 || name.length > MAX_SECTION_NAME_LENGTH + 1)
    throw new VmsError(SS.IVLOGNAM);
  return name.slice(1);
}

export function findSection({ exec, pcb }: Frame, wanted: SectionName): Gsd | undefined {
  return exec.globalSections
    .list(wanted.scope)
    .find(
      (gsd) =>
        gsd.name === wanted.name &&
        (wanted.scope === 'system' || gsd.ownerUic >>> 16 === pcb.group) &&
        versionMatches(gsd.version, wanted),
    );
}

function versionMatches(actual: number, { match, version }: SectionName): boolean {
  if (match === SECTION_MATCH.MATALL) return true;
  if (match === SECTION_MATCH.MATEQU) return actual === version;
  return actual >>> MINOR_BITS === version >>> MINOR_BITS && version <= actual;
}

/** A section is closed to modes outside the one that created it, and otherwise goes by its mask. */
export function mayUse(frame: Frame, gsd: Gsd, writes: boolean): boolean {
  const access = writes ? DENY.read | DENY.write : DENY.read;
  return frame.callerMode <= gsd.mode && isPermitted(frame, gsd, access);
}
