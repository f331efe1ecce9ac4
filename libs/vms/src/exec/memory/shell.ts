// The shell: the P1 space with which every process starts. Its kernel stack and pointer page are
// locked in the working set, since they are used at raised IPL. The rest is demand-zero.
import { PAGE_BYTES, Protection } from '@vaxcluster/vax';
import { P1_VECTORS, PAGE_TYPE, VECTOR_PAGES } from '../../defs';
import type { AddressSpace } from './address-space';
import {
  type Area,
  type ControlRegion,
  endOf,
  FIXED_P1_START,
  HEADER_WINDOW,
} from './control-region';
import { pagesIn } from './fixed-pages';
import { makeAttributes, pfnOf, PTE_FLAGS, residentPte } from './pte';
import { ensureFreePage } from './reclaim';
import { S0_BASE } from './system-space';
import { ENTRY_FLAGS } from './working-set';

const lockedAreas = (region: ControlRegion): Area[] => [region.kernelStack, region.pointerPage];

/** How many pages of memory {@link buildShell} takes. */
export function shellPageCount(space: AddressSpace): number {
  const areas = lockedAreas(space.exec.addressSpaces.controlRegion);
  const lockedCount = areas.reduce((sum, area) => sum + area.pageCount, 0);
  return lockedCount + space.variableParts().flatMap(pagesIn).length;
}

export function buildShell(space: AddressSpace): void {
  const { exec, workingSet, header } = space;
  const { memory, pageFrames, fixedPages, addressSpaces } = exec;
  for (const page of space.variableParts().flatMap(pagesIn)) fixedPages.map(page);
  for (const area of Object.values(addressSpaces.controlRegion)) fillArea(space, area);

  const showInWindow = (page: number, systemPage: number, protection: number): void =>
    space.writePte(
      page,
      residentPte(pfnOf(memory.readPte(systemPage)), protection) | PTE_FLAGS.WINDOW,
    );
  showInWindow(HEADER_WINDOW, header.address, Protection.URKW);
  for (let offset = 0; offset < VECTOR_PAGES * PAGE_BYTES; offset += PAGE_BYTES)
    showInWindow(P1_VECTORS + offset, S0_BASE + offset, Protection.UR);

  for (const area of lockedAreas(addressSpaces.controlRegion)) {
    for (let page = area.address; page < endOf(area); page += PAGE_BYTES) {
      ensureFreePage(exec);
      workingSet.add(page, pageFrames.allocate(space.pteAddress(page), PAGE_TYPE.PROCESS));
      workingSet.setLocks(page, ENTRY_FLAGS.WSLOCK);
    }
  }
  workingSet.resize(header.defaultWorkingSet);
}

/** Makes demand-zero pages where there are none, in the fixed part of P1 space. */
export function fillArea(
  space: AddressSpace,
  { address, pageCount, protection, owner }: Area,
): void {
  space.exec.memory.fillLongs(
    space.pteAddress(address),
    pageCount,
    makeAttributes(protection, owner),
  );
}

export const SHELL_VIRTUAL_PAGES = (S0_BASE - FIXED_P1_START) / PAGE_BYTES;
