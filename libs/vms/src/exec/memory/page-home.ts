// Which page table entry knows where a page is: the process's own, unless that points to a global one.
import { PAGE_TYPE } from '../../defs';
import type { AddressSpace } from './address-space';
import { kindOf, numberOf } from './pte';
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
