// Which page table entry knows where a page is: the process's own, unless that points to a global one.
import { PAGE_TYPE, type Sec } from '../../defs';
import type { Executive } from '../executive';
import type { AddressSpace } from './address-space';
import type { PageFrame } from './page-frame';
import { kindOf, numberOf, PTE_BYTES, sectionIndexOf } from './pte';
import { S0_BASE } from './system-space';

export function homeOf(space: AddressSpace, page: number): number {
  const pte = space.readPte(page);
  return kindOf(pte) === 'global'
    ? space.exec.globalPages.pteAddress(numberOf(pte))
    : space.pteAddress(page);
}

/** The PAGE_TYPE of a page that is not valid. */
export function typeOf(space: AddressSpace, page: number): number {
  if (page >= S0_BASE) return PAGE_TYPE.SYSTEM;
  return kindOf(space.readPte(page)) === 'global' ? PAGE_TYPE.GLOBAL : PAGE_TYPE.PROCESS;
}

/** For a frame whose backing store is a section: that section, and which of its pages this is. */
export function sectionPageOf(
  exec: Executive,
  frame: Pick<PageFrame, 'backingStore' | 'pteAddress' | 'type'>,
): [section: Sec, page: number] {
  const { addressSpaces, globalPages } = exec;
  const { backingStore, pteAddress } = frame;
  const isGlobal = frame.type === PAGE_TYPE.GLOBAL;
  const space = isGlobal ? addressSpaces.system : addressSpaces.withEntryAt(pteAddress);
  const section = space.section(sectionIndexOf(backingStore));
  const table = isGlobal ? globalPages.pteAddress(0) : space.pteAddress(0);
  return [section, (pteAddress - table) / PTE_BYTES - section.firstPage];
}
