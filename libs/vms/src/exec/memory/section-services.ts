// The section services. A program can make a section of the page file or of physical pages; sections
// of files are made by the image activator alone.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { type Gsd, PRV, SS, VmsError } from '../../defs';
import { kernelService } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { checkEventFlag, postEventFlag } from '../sched/event-flags';
import { P1_BASE } from './address-space';
import type { Area } from './control-region';
import { SECTION_FLAGS } from './global-sections';
import { mapGlobalSection, mapPhysicalPages } from './mapping';
import { type PageRange, rangeAtEnd, readRange, requireOwnership, returnRange } from './page-range';
import { READABLE_BY, WRITABLE_BY } from './pte';
import { findSection, mayUse, readSectionName } from './section-names';

const { CRF, DZRO, EXPREG, GBL, PAGFIL, PERM, PFNMAP, SYSGBL, WRT } = SECTION_FLAGS;
const KNOWN_FLAGS = Object.values(SECTION_FLAGS).reduce((all, flag) => all | flag);

/** The arguments that $CRMPSC and $MGBLSC share. */
interface MapRequest {
  readonly inadr: number;
  readonly retadr: number;
  readonly mode: number;
  readonly flags: number;
  readonly firstPage: number;
}

function readMapRequest(frame: Frame): MapRequest {
  const [inadr, retadr, mode, flags, , , firstPage] = frame.arguments();
  if ((flags & ~KNOWN_FLAGS) !== 0) throw new VmsError(SS.IVSECFLG);
  return { inadr, retadr, mode: frame.maximizedMode(mode), flags, firstPage };
}

/** Where so many pages go: at a region's end, or in as much of the named range as they fill. */
function chooseRange(frame: Frame, request: MapRequest, pageCount: number): PageRange {
  const space = frame.exec.addressSpaces.current;
  if (pageCount <= 0) throw new VmsError(SS.ENDOFFILE);
  const { start, end } =
    (request.flags & EXPREG) === 0
      ? readRange(frame, request.inadr)
      : rangeAtEnd(space, frame.memory.readLong(request.inadr) & P1_BASE, pageCount);
  const range = { start, end: Math.min(end, start + pageCount * PAGE_BYTES) };
  requireOwnership(space, range, request.mode);
  return range;
}

function mapRange(
  frame: Frame,
  request: MapRequest,
  range: PageRange,
  map: (area: Area) => number,
): number {
  const { mode, flags, retadr } = request;
  const status = map({
    address: range.start,
    pageCount: (range.end - range.start) / PAGE_BYTES,
    protection: ((flags & WRT) === 0 ? READABLE_BY : WRITABLE_BY)[mode],
    owner: mode,
  });
  if (status === SS.NORMAL) returnRange(frame, retadr, range);
  return status;
}

function mapExisting(frame: Frame, request: MapRequest, gsd: Gsd): number {
  const { flags, firstPage } = request;
  if (!mayUse(frame, gsd, (flags & WRT) !== 0)) return SS.NOPRIV;
  const range = chooseRange(frame, request, gsd.pageCount - firstPage);
  return mapRange(frame, request, range, (area) =>
    mapGlobalSection(frame.exec, area, gsd, firstPage),
  );
}

function mapGlobal(frame: Frame): number {
  const request = readMapRequest(frame);
  const name = readSectionName(frame, request.flags, frame.argument(4), frame.argument(5));
  const gsd = findSection(frame, name);
  const status = gsd ? mapExisting(frame, request, gsd) : SS.NOSUCHSEC;
  if (status !== SS.NORMAL) returnRange(frame, request.retadr);
  return status;
}

function requirePrivileges(frame: Frame, flags: number): void {
  const needs = [
    [PERM, PRV.PRMGBL],
    [SYSGBL, PRV.SYSGBL],
    [PFNMAP, PRV.PFNMAP],
  ];
  if (needs.some(([flag, privilege]) => (flags & flag) !== 0 && !frame.hasPrivilege(privilege)))
    throw new VmsError(SS.NOPRIV);
}

/** The flags as they take effect: a page file section is always writable, and starts as zeros. */
function effectiveFlags(flags: number): number {
  const has = (some: number): boolean => (flags & some) !== 0;
  const isBad =
    (!has(GBL) && has(PAGFIL | PERM | SYSGBL)) ||
    (has(PAGFIL) && has(CRF | PFNMAP)) ||
    (has(PFNMAP) && (has(CRF | DZRO) || has(GBL) !== has(PERM)));
  if (isBad) throw new VmsError(SS.IVSECFLG);
  if (!has(PAGFIL | PFNMAP)) throw new VmsError(SS.NOTFILEDEV);
  return has(PAGFIL) ? flags | WRT | DZRO : flags;
}

function createAndMap(frame: Frame): number {
  const { exec, pcb } = frame;
  const [inadr, retadr, , , descriptor, ident, , , pageCount, firstPfn, protection] =
    frame.arguments();
  const given = readMapRequest(frame);
  const request = { ...given, flags: effectiveFlags(given.flags) };
  const { flags, mode, firstPage } = request;
  if (retadr !== 0) frame.memory.requireWritable(retadr, 8);
  const wanted = (flags & GBL) === 0 ? undefined : readSectionName(frame, flags, descriptor, ident);
  const existing = wanted && findSection(frame, wanted);
  if (existing) return inadr === 0 ? SS.NORMAL : mapExisting(frame, request, existing);

  requirePrivileges(frame, flags);
  if ((pageCount | 0) <= 0) return SS.ILLPAGCNT;
  if ((flags & PFNMAP) !== 0 && firstPfn + pageCount > exec.pageFrames.totalCount)
    return SS.BADPARAM;
  if (!wanted) {
    const range = chooseRange(frame, request, pageCount);
    return mapRange(frame, request, range, (area) => mapPhysicalPages(exec, area, firstPfn));
  }
  // Only a permanent section can be created without being mapped.
  const isMapped = inadr !== 0 || (flags & PERM) === 0;
  const range = isMapped ? chooseRange(frame, request, pageCount - firstPage) : undefined;
  const { name, version } = wanted;
  const definition = { name, version, flags, mode, pageCount, firstPfn, protection };
  const gsd = exec.globalSections.create({ ...definition, ownerUic: pcb.uic });
  if (!range) return SS.CREATED;
  const status = mapRange(frame, request, range, (area) =>
    mapGlobalSection(exec, area, gsd, firstPage),
  );
  return status === SS.NORMAL ? SS.CREATED : status;
}

function deleteGlobal(frame: Frame): number {
  const [flags, descriptor, ident] = frame.arguments();
  if ((flags & ~KNOWN_FLAGS) !== 0) return SS.IVSECFLG;
  const gsd = findSection(frame, readSectionName(frame, flags, descriptor, ident));
  if (!gsd) return SS.NOSUCHSEC;
  requirePrivileges(frame, gsd.flags);
  if (!mayUse(frame, gsd, (gsd.flags & PERM) === 0)) return SS.NOPRIV;
  frame.exec.globalSections.delete(gsd);
  return SS.NORMAL;
}

/** No kind of section here has a file to be written back to, so it never finds a page to write. */
function updateSection(frame: Frame): number {
  const { exec, pcb, memory } = frame;
  const [inadr, retadr, , , eventFlag, iosb, ast, parameter] = frame.arguments();
  checkEventFlag(eventFlag, frame.pcb);
  readRange(frame, inadr);
  returnRange(frame, retadr);
  if (iosb !== 0) memory.writeBytes(iosb, new Uint8Array(Uint32Array.of(SS.NOTMODIFIED, 0).buffer));
  if (ast !== 0) exec.asts.queue(exec.asts.allocate(pcb, frame.callerMode, ast, parameter));
  postEventFlag(exec, pcb, eventFlag);
  return SS.NOTMODIFIED;
}

export const SECTION_SERVICES = {
  EXE$CRMPSC: kernelService(12, createAndMap),
  EXE$MGBLSC: kernelService(7, mapGlobal),
  EXE$DGBLSC: kernelService(3, deleteGlobal),
  EXE$UPDSEC: kernelService(8, updateSection),
};
