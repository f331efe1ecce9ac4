// Memory management's place in the system image: the pager, the paging disk's driver and the services.
import { Scb } from '@vaxcluster/vax';
import { DYN, FKB, type Fkb, IPL } from '../../defs';
import { serviceDiskInterrupt } from '../disk/driver';
import { fork } from '../io/fork';
import { type Facility, scbHandler, subroutine } from '../routines/facility';
import { ADDRESS_SERVICES } from './address-services';
import { ADDRESS_SPACE_CELLS } from './address-spaces';
import { adjustWorkingSet } from './adjustment';
import { PAGE_FILE_CELLS, RESERVATION_CELLS, SWAP_FILE_CELLS } from './backing-files';
import { PAGING_COUNTERS } from './counters';
import { FIXED_PAGE_CELLS } from './fixed-pages';
import { GLOBAL_PAGE_CELLS } from './global-pages';
import { GLOBAL_SECTION_CELLS } from './global-sections';
import { PFN_ARRAY_CELLS } from './page-frame';
import { PAGE_LIST_CELLS } from './page-frames';
import { PAGE_READ_CELLS } from './page-reads';
import { pageFault } from './pager';
import { DISK_INTERRUPT } from './paging-disk';
import { SECTION_SERVICES } from './section-services';
import { WORKING_SET_SERVICES } from './working-set-services';

/** Its state is the fork block with which the disk's interrupt gets down to IPL$_SYNCH. */
export const memoryFacility: Facility<Fkb> = {
  name: 'MEMORY',
  cells: [
    PFN_ARRAY_CELLS,
    PAGE_LIST_CELLS,
    FIXED_PAGE_CELLS,
    ADDRESS_SPACE_CELLS,
    PAGE_FILE_CELLS,
    RESERVATION_CELLS,
    SWAP_FILE_CELLS,
    PAGE_READ_CELLS,
    GLOBAL_PAGE_CELLS,
    GLOBAL_SECTION_CELLS,
    PAGING_COUNTERS,
  ],
  routines: {
    MMG$PAGEFAULT: scbHandler(Scb.translationNotValid, 'kernel', pageFault),
    MMG$DISKINT: scbHandler(DISK_INTERRUPT.scbOffset, 'interrupt', ({ exec }, forkBlock) => {
      fork(exec, forkBlock);
      serviceDiskInterrupt(exec);
    }),
    MMG$DISKDONE: subroutine(({ exec }) => {
      exec.pageReads.finishAll();
      exec.swapper.noteTransferDone();
    }),
    ...ADDRESS_SERVICES,
    ...WORKING_SET_SERVICES,
    ...SECTION_SERVICES,
  },
  start(exec) {
    exec.scheduler.onQuantumEnd = (pcb): void => adjustWorkingSet(exec.addressSpaces.of(pcb));
    exec.onRundown((frame) => exec.fileSections.runDown(frame));
    const forkBlock = exec.pool.allocate(FKB, DYN.FRK);
    return Object.assign(forkBlock, { forkIpl: IPL.SYNCH, routine: exec.symbol('MMG$DISKDONE') });
  },
};
