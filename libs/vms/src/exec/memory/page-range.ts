// The INADR and RETADR arguments of the memory management services: two addresses, in either order,
// that name a range of pages, and the same for the pages that were dealt with.
import { Mode, PAGE_BYTES } from '@vaxcluster/vax';
import { SS, succeeded, VmsError } from '../../defs';
import type { Frame } from '../routines/frame';
import { type AddressSpace, P1_BASE } from './address-space';
import { STACK_BASES } from './control-region';
import { ownerOf } from './pte';
import { pageOf, S0_BASE } from './system-space';

/** From `start` up to `end`, which are page boundaries. */
export interface PageRange {
  readonly start: number;
  readonly end: number;
  /** The caller named the higher address first. */
  readonly isReversed?: boolean;
}

export function readRange({ memory }: Frame, inadr: number): PageRange {
  const [first, last] = [pageOf(memory.readLong(inadr)), pageOf(memory.readLong(inadr + 4))];
  const end = Math.max(first, last) + PAGE_BYTES;
  if (end > S0_BASE) throw new VmsError(SS.NOPRIV);
  return { start: Math.min(first, last), end, isReversed: first > last };
}

/** The pages that would be added to the end of a region: 0 for P0, otherwise P1. */
export function rangeAtEnd(space: AddressSpace, region: number, pageCount: number): PageRange {
  if ((pageCount | 0) <= 0) throw new VmsError(SS.ILLPAGCNT);
  if (pageCount > space.exec.parameters.VIRTUALPAGECNT) throw new VmsError(SS.VASFULL);
  const sizeBytes = pageCount * PAGE_BYTES;
  if (region !== 0)
    return { start: space.p1Start - sizeBytes, end: space.p1Start, isReversed: true };
  // Page 0 is left out, so that a null pointer faults.
  const start = Math.max(space.p0End, PAGE_BYTES);
  return { start, end: start + sizeBytes };
}

/** With no range, stores -1 twice, as a service does before it has dealt with any page. */
export function returnRange({ memory }: Frame, retadr: number, range?: PageRange): void {
  if (retadr === 0) return;
  const [low, high] = range && range.start < range.end ? [range.start, range.end - 1] : [-1, -1];
  memory.writeLong(retadr, range?.isReversed ? high : low);
  memory.writeLong(retadr + 4, range?.isReversed ? low : high);
}

/** Goes from the first page named to the last, until one fails. Gives the last status. */
export function forEachPage(
  frame: Frame,
  range: PageRange,
  retadr: number,
  act: (page: number) => number,
): number {
  const { start, end, isReversed } = range;
  let status: number = SS.NORMAL;
  let doneBytes = 0;
  while (doneBytes < end - start) {
    status = act(isReversed ? end - doneBytes - PAGE_BYTES : start + doneBytes);
    if (!succeeded(status)) break;
    doneBytes += PAGE_BYTES;
  }
  const done = isReversed ? { start: end - doneBytes } : { end: start + doneBytes };
  returnRange(frame, retadr, { ...range, ...done });
  return status;
}

/** The status of a wish to lock or reprotect a page. */
export function checkPage(space: AddressSpace, page: number, mode: number): number {
  const pte = space.readPte(page);
  if (pte === 0) return SS.ACCVIO;
  return ownerOf(pte) < mode ? SS.PAGOWNVIO : SS.NORMAL;
}

/** Ends the service unless `mode` may delete or replace every page of the range. */
export function requireOwnership(
  space: AddressSpace,
  { start, end }: PageRange,
  mode: number,
): void {
  const check = (from: number, to: number): void => {
    for (let page = from; page < to; page += PAGE_BYTES) {
      const pte = space.readPte(page);
      // The gaps in the fixed part of P1 guard the stacks, so they are the kernel's too.
      const isFree = pte === 0 && page < STACK_BASES[Mode.user];
      if (!isFree && ownerOf(pte) < mode) throw new VmsError(SS.PAGOWNVIO);
    }
  };
  check(start, Math.min(end, space.p0End, P1_BASE));
  check(Math.max(start, space.p1Start), end);
}
