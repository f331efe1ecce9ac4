// SPTREQ entries of the system page table that map nothing at boot. Kernel-mode code takes some to
// give physical pages an S0 address, as a driver does, and cannot give them back.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { defineCells, long, SS } from '../../defs';
import { type Facility, subroutine } from '../routines/facility';
import { FIXED_PAGE_CELLS } from './fixed-pages';
import { S0_BASE } from './system-space';

/** System virtual page numbers: the first that is free, and the first after those. */
const SPARE_CELLS = defineCells({ next: [long, 'BOO$GL_SPTFREL'], end: [long, 'BOO$GL_SPTFREH'] });

export const spareEntryFacility: Facility = {
  name: 'SPARE_ENTRIES',
  cells: [SPARE_CELLS],
  routines: {
    /** Takes a count in R1. Gives the first page number in R2, and the table's address in R3. */
    IOC$ALLOSPT: subroutine(({ exec, registers }) => {
      const cells = exec.cells(SPARE_CELLS);
      const count = registers[1] >>> 0;
      if (count > cells.end - cells.next) return 0;
      registers[2] = cells.next;
      registers[3] = exec.cells(FIXED_PAGE_CELLS).systemPageTable;
      cells.next += count;
      return SS.NORMAL;
    }),
  },
  start(exec) {
    // Their pages lie just below the table's own, with an unmapped one between.
    const end = (exec.cells(FIXED_PAGE_CELLS).systemPageTable - S0_BASE) / PAGE_BYTES - 1;
    Object.assign(exec.cells(SPARE_CELLS), { next: end - exec.parameters.SPTREQ, end });
  },
};
