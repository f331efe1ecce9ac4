// A process header's stretch of S0, which the process keeps from creation to deletion:
//
//   | fixed part | working set list -> | section table -> | P0 page table ->    <- P1 page table |
//
// Only the pages that are in use have memory behind them. All but the first leave with an outswap.
// The system has a header too, for paged pool and global sections, with no page tables in it.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { type ParameterValues, SEC } from '../../defs';
import { PTE_BYTES } from './pte';
import { pagesFor } from './system-space';

export const LIST_ENTRY_BYTES = 4;

/** Offsets from the start of the header. The working set list starts on the second page. */
export interface HeaderLayout {
  readonly listLength: number;
  readonly sectionTable: number;
  readonly sectionCount: number;
  readonly pageTables: number;
  readonly sizeBytes: number;
}

function layOut(listLength: number, sectionCount: number, tablePages: number): HeaderLayout {
  const sectionTable = PAGE_BYTES * (1 + pagesFor(listLength * LIST_ENTRY_BYTES));
  const pageTables = sectionTable + PAGE_BYTES * pagesFor(sectionCount * SEC.lengthBytes);
  const sizeBytes = pageTables + PAGE_BYTES * tablePages;
  return { listLength, sectionTable, sectionCount, pageTables, sizeBytes };
}

export function processHeaderLayout(parameters: ParameterValues): HeaderLayout {
  const { WSMAX, PHYSICALPAGES, PROCSECTCNT, VIRTUALPAGECNT } = parameters;
  const listLength = Math.min(WSMAX, PHYSICALPAGES, VIRTUALPAGECNT);
  // Each table may end part-way through a page.
  return layOut(listLength, PROCSECTCNT, pagesFor(VIRTUALPAGECNT * PTE_BYTES) + 2);
}

export function systemHeaderLayout({ SYSMWCNT, GBLSECTIONS }: ParameterValues): HeaderLayout {
  return layOut(SYSMWCNT, GBLSECTIONS, 0);
}
