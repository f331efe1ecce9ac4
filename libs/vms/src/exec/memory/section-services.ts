// The section services. A program can make a section of a file, of the page file or of physical pages.
// Those that use a global section's name hold EXE$GL_GSDMTX.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { type Gsd, PRV, SS, VmsError, writeQuad } from '../../defs';
import { fileOn } from '../io/channel-files';
import { channelAt, verifyChannel } from '../io/channels';
import { kernelService, type Routine, type RoutineDefinition } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { checkEventFlag, postEventFlag } from '../sched/event-flags';
import { withMutex } from '../sched/mutexes';
import { P1_BASE } from './address-space';
import type { Area } from './control-region';
import { SECTION_FLAGS, type SectionDefinition } from './global-sections';
import { mapGlobalSection, mapPhysicalPages, mapPrivateSection } from './mapping';
import { type PageRange, rangeAtEnd, readRange, requireOwnership, returnRange } from './page-range';
import { READABLE_BY, WRITABLE_BY } from './pte';
import { findSection, mayUse, readSectionName } from './section-names';
import { pagesFor } from './system-space';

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
  if (!mayUse(frame, gsd, (flags & WRT) !== 0 && (gsd.flags & CRF) === 0)) return SS.NOPRIV;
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
    (has(PFNMAP) && (has(CRF | DZRO) || has(GBL) !== has(PERM))) ||
    (has(DZRO) && !has(PAGFIL) && (has(CRF) || !has(WRT)));
  if (isBad) throw new VmsError(SS.IVSECFLG);
  return has(PAGFIL) ? flags | WRT | DZRO : flags;
}

/** What a new section is made of. */
type Pages = Pick<SectionDefinition, 'pageCount' | 'firstPfn' | 'file'>;

/** PAGCNT blocks from block VBN of the file that is open on CHAN. They default to all of it. */
function pagesOfFile(frame: Frame, flags: number): Pages {
  const [, , , , , , , channel, wantedCount, vbn] = frame.arguments();
  const { exec, callerMode } = frame;
  const file = fileOn(frame, channelAt(exec, verifyChannel(exec, channel, callerMode)));
  const isWrittenBack = (flags & (WRT | CRF)) === WRT;
  if (isWrittenBack && !file.isWritable) throw new VmsError(SS.NOWRT);
  const firstBlock = Math.max(vbn, 1) - 1;
  const contents = file.contents.subarray(firstBlock * PAGE_BYTES);
  const pageCount = Math.min(wantedCount || Infinity, pagesFor(contents.length));
  if (pageCount === 0) throw new VmsError(SS.ENDOFFILE);
  if (!isWrittenBack) return { pageCount, file: contents };
  const blocks = new Uint8Array(pageCount * PAGE_BYTES);
  if ((flags & DZRO) === 0) blocks.set(contents.subarray(0, blocks.length));
  exec.fileSections.tie(blocks, file, firstBlock);
  return { pageCount, file: blocks };
}

function pagesOfSection(frame: Frame, flags: number): Pages {
  if ((flags & (PAGFIL | PFNMAP)) === 0) return pagesOfFile(frame, flags);
  const [pageCount, firstPfn] = [frame.argument(8), frame.argument(9)];
  if ((pageCount | 0) <= 0) throw new VmsError(SS.ILLPAGCNT);
  if ((flags & PFNMAP) !== 0 && firstPfn + pageCount > frame.exec.pageFrames.totalCount)
    throw new VmsError(SS.BADPARAM);
  return { pageCount, firstPfn };
}

function createPrivate(frame: Frame, request: MapRequest, pages: Pages): number {
  const { exec } = frame;
  const { pageCount, firstPfn = 0, file } = pages;
  return mapRange(frame, request, chooseRange(frame, request, pageCount), (area) =>
    file
      ? mapPrivateSection(exec, area, file, (request.flags & CRF) !== 0)
      : mapPhysicalPages(exec, area, firstPfn),
  );
}

function createAndMap(frame: Frame): number {
  const { exec, pcb } = frame;
  const [inadr, retadr, , , descriptor, ident, , , , , protection] = frame.arguments();
  const given = readMapRequest(frame);
  const request = { ...given, flags: effectiveFlags(given.flags) };
  const { flags, mode, firstPage } = request;
  if (retadr !== 0) frame.memory.requireWritable(retadr, 8);
  const wanted = (flags & GBL) === 0 ? undefined : readSectionName(frame, flags, descriptor, ident);
  const existing = wanted && findSection(frame, wanted);
  if (existing) return inadr === 0 ? SS.NORMAL : mapExisting(frame, request, existing);

  requirePrivileges(frame, flags);
  const pages = pagesOfSection(frame, flags);
  if (!wanted) return createPrivate(frame, request, pages);
  // Only a permanent section can be created without being mapped.
  const isMapped = inadr !== 0 || (flags & PERM) === 0;
  const range = isMapped ? chooseRange(frame, request, pages.pageCount - firstPage) : undefined;
  const { name, version } = wanted;
  const definition = { ...pages, name, version, flags, mode, protection };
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

function* saveSections(frame: Frame): Routine<number> {
  try {
    yield* frame.exec.fileSections.save(frame);
    return SS.NORMAL;
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    return SS.DRVERR;
  }
}

/** The pages are on the disk by the time it returns. RETADR gets the first and last that it wrote. */
function* updateSection(frame: Frame): Routine<number> {
  const { exec, pcb, memory } = frame;
  const [inadr, retadr, , onlyOwnChanges, eventFlag, iosb, ast, parameter] = frame.arguments();
  checkEventFlag(eventFlag, pcb);
  const range = readRange(frame, inadr);
  returnRange(frame, retadr);
  if (iosb !== 0) writeQuad(memory, iosb, 0n);
  if (ast !== 0 && pcb.astsLeft === 0) return SS.EXQUOTA;

  const space = exec.addressSpaces.current;
  const written = exec.fileSections.writeRange(space, range, (onlyOwnChanges & 1) === 0);
  const saving = yield* saveSections(frame);
  const status = written.length > 0 ? SS.NORMAL : SS.NOTMODIFIED;
  if (written.length > 0)
    returnRange(frame, retadr, {
      ...range,
      start: written[0],
      end: written[written.length - 1] + PAGE_BYTES,
    });
  if (iosb !== 0) memory.writeLong(iosb, saving === SS.NORMAL ? status : saving);
  if (ast !== 0) exec.asts.queue(exec.asts.allocate(pcb, frame.callerMode, ast, parameter));
  postEventFlag(exec, pcb, eventFlag);
  return status;
}

function sectionService(argumentCount: number, act: (frame: Frame) => number): RoutineDefinition {
  return kernelService(argumentCount, (frame) =>
    withMutex(frame, 'EXE$GL_GSDMTX', 'write', () => act(frame)),
  );
}

export const SECTION_SERVICES = {
  EXE$CRMPSC: sectionService(12, createAndMap),
  EXE$MGBLSC: sectionService(7, mapGlobal),
  EXE$DGBLSC: sectionService(3, deleteGlobal),
  EXE$UPDSEC: kernelService(8, updateSection),
  EXE$UPDSECW: kernelService(8, updateSection),
};
