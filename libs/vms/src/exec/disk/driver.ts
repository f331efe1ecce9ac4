// The disks. DRA0 is the node's own: its first blocks are spare, and the page and swap files follow.
// It has no volume mounted, so it takes only logical and physical I/O, which is direct and privileged.
// DUA0 is the cluster disk, whose files are the host's, so it has no blocks to address.
import { PAGE_BYTES } from '@vaxcluster/vax';
import {
  defineCells,
  DEVICE_CLASS,
  DEVICE_TYPE,
  DISK_UCB,
  type Irp,
  long,
  PRV,
  SS,
  UCB,
  type Ucb,
  VmsError,
} from '../../defs';
import type { Executive } from '../executive';
import { countRequest } from '../io/completion';
import { type Decision, DEV, type Driver, UCB_STATUS } from '../io/driver';
import { isRead } from '../io/functions';
import { unitIn } from '../io/routines';
import {
  cancelQueued,
  currentRequest,
  expectInterrupt,
  finishCurrent,
  queueForUnit,
  takeInterrupt,
} from '../io/unit-queue';
import { DISK_INTERRUPT, SPARE_BLOCKS } from '../memory/paging-disk';
import type { ProcessSpace } from '../memory/process-space';
import { type Facility, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';

const MAX_TRANSFER_BYTES = 127 * PAGE_BYTES;
const TIMEOUT_SECONDS = 2;
const RETRY_LIMIT = 8;
const DISK = DEV.FOD | DEV.SHR | DEV.AVL | DEV.IDV | DEV.ODV | DEV.RND;

const DISK_CELLS = defineCells({
  local: [long, 'MMG$GL_PAGEUCB'],
  cluster: [long, 'EXE$GL_SYSUCB'],
});

/** P1 is the buffer, P2 its size in bytes, and P3 the first block. */
function transferWith(...privileges: readonly number[]): Decision {
  return ({ frame, irp, ucb, parameters: [address, sizeBytes, block] }) => {
    const { memory, exec } = frame;
    if (!privileges.some((privilege) => frame.hasPrivilege(privilege)))
      throw new VmsError(SS.NOPRIV);
    if (sizeBytes > MAX_TRANSFER_BYTES) throw new VmsError(SS.IVBUFLEN);
    if (!memory[isRead(irp.func) ? 'canWrite' : 'canRead'](address, sizeBytes))
      throw new VmsError(SS.ACCVIO);
    if (block + Math.ceil(sizeBytes / PAGE_BYTES) > DISK_UCB.at(ucb.memory, ucb.address).blockCount)
      throw new VmsError(SS.ILLBLKNUM);
    Object.assign(irp, { buffer: address, byteCount: sizeBytes, firstBlock: block });
    queueForUnit(exec, ucb, irp);
  };
}

const notMounted: Decision = () => {
  throw new VmsError(SS.DEVNOTMOUNT);
};

function startIo(exec: Executive, ucb: Ucb): void {
  expectInterrupt(exec, ucb, TIMEOUT_SECONDS);
  exec.pagingDisk.start();
}

function timeOut(exec: Executive, ucb: Ucb): void {
  ucb.errorCount++;
  if ((ucb.status & UCB_STATUS.CANCEL) !== 0) return finishCurrent(exec, ucb, SS.ABORT);
  if (ucb.retriesLeft === 0) return finishCurrent(exec, ucb, SS.TIMEOUT);
  ucb.retriesLeft--;
  startIo(exec, ucb);
}

/** A write fills the rest of its last block with zeros. */
function transfer({ pagingDisk }: Executive, irp: Irp, caller: ProcessSpace): void {
  for (let done = 0; done < irp.byteCount; done += PAGE_BYTES) {
    const block = pagingDisk.contentsOf(irp.firstBlock + done / PAGE_BYTES);
    const length = Math.min(irp.byteCount - done, PAGE_BYTES);
    if (isRead(irp.func)) caller.writeBytes(irp.buffer + done, block.slice(0, length));
    else {
      const bytes = caller.readBytes(irp.buffer + done, length);
      block.fill(0).set(bytes);
    }
  }
}

function localDriver(exec: Executive): Driver {
  const logical = transferWith(PRV.LOG_IO, PRV.PHY_IO);
  const physical = transferWith(PRV.PHY_IO);
  return {
    name: 'DRDRIVER',
    functions: {
      ...{ READVBLK: notMounted, READLBLK: logical, READPBLK: physical },
      ...{ WRITEVBLK: notMounted, WRITELBLK: logical, WRITEPBLK: physical },
    },
    startIo: (ucb) => startIo(exec, ucb),
    timeOut: (ucb) => timeOut(exec, ucb),
    transfer: (irp, caller) => transfer(exec, irp, caller),
    cancel: (ucb, pid, channel) => cancelQueued(exec, ucb, pid, channel),
  };
}

/** At device IPL. An interrupt that no request expects is for the pager or the swapper alone. */
export function serviceDiskInterrupt(exec: Executive): void {
  const ucb = UCB.at(exec.memory, exec.cells(DISK_CELLS).local);
  if (!takeInterrupt(exec, ucb)) ucb.operationCount++;
}

/** For the file system, each time that it reads or writes the host's disk for the current process. */
export function countClusterDiskTransfer({ exec, pcb }: Pick<Frame, 'exec' | 'pcb'>): void {
  UCB.at(exec.memory, exec.cells(DISK_CELLS).cluster).operationCount++;
  countRequest(exec, pcb, 'direct');
}

function addDisk(
  { devices }: Executive,
  controller: string,
  driver: Driver,
  fields: object,
): number {
  const ucb = devices.addUnit(devices.addController(controller, driver), 0, DISK_UCB);
  ucb.status |= UCB_STATUS.VALID;
  return Object.assign(ucb, { deviceClass: DEVICE_CLASS.DISK, bufferBytes: PAGE_BYTES }, fields)
    .address;
}

export const diskFacility: Facility = {
  name: 'DISKS',
  cells: [DISK_CELLS],
  routines: {
    DR$FORK: subroutine((frame) => {
      const ucb = unitIn(frame);
      finishCurrent(frame.exec, ucb, SS.NORMAL, currentRequest(ucb)?.byteCount);
    }),
  },
  start(exec) {
    const cells = exec.cells(DISK_CELLS);
    cells.local = addDisk(exec, 'DRA', localDriver(exec), {
      deviceType: DEVICE_TYPE.RP07,
      characteristics: DISK,
      deviceIpl: DISK_INTERRUPT.ipl,
      routine: exec.symbol('DR$FORK'),
      retryLimit: RETRY_LIMIT,
      // The blocks of the two files count from 1.
      blockCount: SPARE_BLOCKS + exec.pageFile.blockCount + exec.swapFile.blockCount + 1,
    });
    cells.cluster = addDisk(
      exec,
      'DUA',
      { name: 'DUDRIVER', functions: {} },
      { deviceType: DEVICE_TYPE.RA81, characteristics: DISK | DEV.DIR | DEV.MNT },
    );
  },
};
