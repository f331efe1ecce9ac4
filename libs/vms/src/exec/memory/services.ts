// $EXPREG, and the cells of memory management.
import { PAGE_BYTES, Protection } from '@vaxcluster/vax';
import { SS, succeeded } from '../../defs';
import { type Facility, kernelService } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { PAGE_FRAME_CELLS } from './page-frames';

/** By the access mode that owns the page. */
const WRITABLE_BY = [Protection.KW, Protection.EW, Protection.SW, Protection.UW];

function expandRegion(frame: Frame): number {
  const [pageCount, range, mode, region] = frame.arguments();
  const { addressSpaces } = frame.exec;
  if ((pageCount | 0) <= 0) return SS.ILLPAGCNT;
  // The low end of P1 belongs to the user stack, which grows by itself.
  if (region !== 0) return SS.BADPARAM;
  if (range !== 0) frame.memory.requireWritable(range, 8);

  const address = Math.max(addressSpaces.headerOf(frame.pcb).firstFreeP0, PAGE_BYTES);
  const protection = WRITABLE_BY[frame.maximizedMode(mode)];
  const status = addressSpaces.createProgramPages({ address, pageCount, protection });
  if (range !== 0) {
    frame.memory.writeLong(range, succeeded(status) ? address : -1);
    frame.memory.writeLong(
      range + 4,
      succeeded(status) ? address + pageCount * PAGE_BYTES - 1 : -1,
    );
  }
  return status;
}

export const memoryFacility: Facility = {
  name: 'MEMORY',
  cells: [PAGE_FRAME_CELLS],
  routines: { EXE$EXPREG: kernelService(4, expandRegion) },
};
