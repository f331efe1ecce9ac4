// The services that create, delete and protect pages.
import { PAGE_BYTES, Protection } from '@vaxcluster/vax';
import { PAGE_TYPE, RSN, SS } from '../../defs';
import { kernelService, retriedService, type Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { Shortage } from '../routines/shortage';
import type { AddressSpace } from './address-space';
import { SECTION_FLAGS } from './global-sections';
import {
  checkPage,
  forEachPage,
  type PageRange,
  rangeAtEnd,
  readRange,
  requireOwnership,
  returnRange,
} from './page-range';
import { chargePageFile, createPages, deletePages } from './pages';
import {
  allowsWriting,
  kindOf,
  locationOf,
  makeAttributes,
  needsPageFile,
  pfnOf,
  protectionOf,
  PTE_FLAGS,
  sectionIndexOf,
  withProtection,
  WRITABLE_BY,
} from './pte';
import { S0_BASE } from './system-space';

const RESERVED_PROTECTION = 1;

/** Gives the pages that a service is to act on, from its first argument. */
type RangeReader = (frame: Frame, space: AddressSpace) => PageRange;

const namedRange: RangeReader = (frame) => readRange(frame, frame.argument(0));

/** For a service whose second and third arguments are RETADR and ACMODE. */
function onOwnPages(
  frame: Frame,
  rangeOf: RangeReader,
  act: (space: AddressSpace, range: PageRange, mode: number) => number,
): number {
  const space = frame.exec.addressSpaces.current;
  const [retadr, mode] = [frame.argument(1), frame.maximizedMode(frame.argument(2))];
  const range = rangeOf(frame, space);
  returnRange(frame, retadr);
  requireOwnership(space, range, mode);
  const status = act(space, range, mode);
  if (status === SS.NORMAL) returnRange(frame, retadr, range);
  return status;
}

/** To wait for the page file is of use only if it is other jobs that have filled it. */
function create(space: AddressSpace, { start, end }: PageRange, mode: number): number {
  const { pageFile, parameters, processes } = space.exec;
  const status = createPages(space, start, end, () => makeAttributes(WRITABLE_BY[mode], mode));
  const pageCount = (end - start) / PAGE_BYTES;
  if (status !== SS.INSFMEM || pageCount <= pageFile.reservableCount) return status;
  const { pageFileLimit, pageFileLeft } = processes.jobOf(space.pcb);
  if (pageCount > parameters.PAGEFILE - (pageFileLimit - pageFileLeft)) return status;
  throw new Shortage(RSN.PGFILE, status);
}

function* remove(frame: Frame, rangeOf: RangeReader): Routine<number> {
  while (frame.pcb.transferCount > 0) yield* frame.waitForResource(RSN.ASTWAIT, 0);
  onOwnPages(frame, rangeOf, (space, { start, end }) => {
    deletePages(space, start, end);
    return SS.NORMAL;
  });
  yield* frame.exec.fileSections.save(frame);
  return SS.NORMAL;
}

const addedRange: RangeReader = (frame, space) =>
  rangeAtEnd(space, frame.argument(3), frame.argument(0));

function contractRegion(frame: Frame): Routine<number> | number {
  const sizeBytes = (frame.argument(0) | 0) * PAGE_BYTES;
  if (sizeBytes <= 0) return SS.ILLPAGCNT;
  const lastPages: RangeReader = (_, { p0End, p1Start }) =>
    frame.argument(3) === 0
      ? { start: Math.max(p0End - sizeBytes, 0), end: p0End, isReversed: true }
      : { start: p1Start, end: Math.min(p1Start + sizeBytes, S0_BASE) };
  return remove(frame, lastPages);
}

function setProtection(frame: Frame): number {
  const [inadr, retadr, requestedMode, code, previousAddress] = frame.arguments();
  const space = frame.exec.addressSpaces.current;
  const mode = frame.maximizedMode(requestedMode);
  const range = readRange(frame, inadr);
  returnRange(frame, retadr);
  if (previousAddress !== 0) frame.memory.requireWritable(previousAddress, 1);
  if (code === RESERVED_PROTECTION || code > Protection.UR) return SS.IVPROTECT;
  // An entry must not be all zeros, so "no access" is kept as the nearest thing to it.
  const protection = code === Protection.NA ? Protection.KR : code;
  frame.exec.pageReads.finishFor(space);
  let previous = 0;
  const status = forEachPage(frame, range, retadr, (page) => {
    let outcome = space.contains(page) ? checkPage(space, page, mode) : SS.LENVIO;
    if (outcome === SS.NORMAL && allowsWriting(protection)) outcome = makeWritable(space, page);
    if (outcome !== SS.NORMAL) return outcome;
    previous = protectionOf(space.readPte(page));
    space.changePte(page, withProtection(space.readPte(page), protection));
    return outcome;
  });
  if (previousAddress !== 0) frame.memory.writeByte(previousAddress, previous);
  return status;
}

/** A read-only page of a file becomes copy-on-reference. A shared page must have been mapped so. */
function makeWritable(space: AddressSpace, page: number): number {
  const pte = space.readPte(page);
  const kind = kindOf(pte);
  const isInMemory = kind === 'valid' || kind === 'transition';
  const frame = isInMemory ? space.exec.pageFrames.at(pfnOf(pte)) : undefined;
  if (kind === 'global' || kind === 'window' || frame?.type === PAGE_TYPE.GLOBAL)
    return (pte & PTE_FLAGS.MAYWRT) === 0 ? SS.NOPRIV : SS.NORMAL;
  const backingStore = frame?.backingStore ?? locationOf(pte);
  if (needsPageFile(backingStore)) return SS.NORMAL;
  if ((space.section(sectionIndexOf(backingStore)).flags & SECTION_FLAGS.WRT) !== 0)
    return SS.NORMAL;
  const status = chargePageFile(space, page, page + PAGE_BYTES);
  if (status !== SS.NORMAL) return status;
  if (frame) frame.backingStore |= PTE_FLAGS.CRF;
  else space.writePte(page, pte | PTE_FLAGS.CRF);
  return SS.NORMAL;
}

export const ADDRESS_SERVICES = {
  EXE$CRETVA: retriedService(3, (frame) => onOwnPages(frame, namedRange, create)),
  EXE$EXPREG: retriedService(4, (frame) => onOwnPages(frame, addedRange, create)),
  EXE$DELTVA: kernelService(3, (frame) => remove(frame, namedRange)),
  EXE$CNTREG: kernelService(4, contractRegion),
  EXE$SETPRT: kernelService(5, setProtection),
};
