// The disks. DRA0 is the node's own: its first blocks are spare, and the page and swap files follow.
// It has no volume mounted, so it takes only logical and physical I/O, which is direct and privileged.
// DUA0 is the cluster disk, whose files are the host's, so it has no blocks to address.
import { PAGE_BYTES } from '@vaxcluster/vax';
import {
  type Ddb,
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
import { lockBuffer, piecesOf } from '../io/direct-io';
import { type Decision, DEV, DEV2, type Driver, UCB_STATUS } from '../io/driver';
import { isRead } from '../io/functions';
import { currentRequest } from '../io/requests';
import { unitIn } from '../io/routines';
import {
  cancelQueued,
  expectInterrupt,
  finishCurrent,
  queueForUnit,
  takeInterrupt,
} from '../io/unit-queue';
import { DISK_INTERRUPT, SPARE_BLOCKS } from '../memory/paging-disk';
import { pagesFor } from '../memory/system-space';
import { logError } from '../reporting/error-log';
import { type Facility, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';

const MAX_TRANSFER_BYTES = 127 * PAGE_BYTES;
const TIMEOUT_SECONDS = 2;
const RETRY_LIMIT = 8;
/** The letters F11. */
const FILES_11 = 0x313146;
const DISK = DEV.FOD | DEV.SHR | DEV.AVL | DEV.ELG | DEV.IDV | DEV.ODV | DEV.RND;

const DISK_CELLS = defineCells({
  local: [long, 'MMG$GL_PAGEUCB'],
  cluster: [long, 'EXE$GL_SYSUCB'],
});

/** P1 is the buffer, P2 its size in bytes, and P3 the first block. */
function transferWith(...privileges: readonly number[]): Decision {
  return ({ frame, irp, ucb, parameters: [address, sizeBytes, block] }) => {
    if (!privileges.some((privilege) => frame.hasPrivilege(privilege)))
      throw new VmsError(SS.NOPRIV);
    if (sizeBytes > MAX_TRANSFER_BYTES) throw new VmsError(SS.IVBUFLEN);
    if (block + Math.ceil(sizeBytes / PAGE_BYTES) > DISK_UCB.at(ucb.memory, ucb.address).blockCount)
      throw new VmsError(SS.ILLBLKNUM);
    lockBuffer(frame, irp, address, sizeBytes);
    irp.firstBlock = block;
    queueForUnit(frame.exec, ucb, irp);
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
  logError(exec, { kind: 'device timeout', device: ucb, text: `${ucb.retriesLeft} retries left` });
  if ((ucb.status & UCB_STATUS.CANCEL) !== 0) return finishCurrent(exec, ucb, SS.ABORT);
  if (ucb.retriesLeft === 0) return finishCurrent(exec, ucb, SS.TIMEOUT);
  ucb.retriesLeft--;
  startIo(exec, ucb);
}

/** Moves the data, and gives the status. A write fills the rest of its last block with zeros. */
function transfer({ pagingDisk, cpu }: Executive, irp: Irp): number {
  const pieces = irp.byteCount <= MAX_TRANSFER_BYTES ? piecesOf(irp) : undefined;
  if (!pieces) return SS.ACCVIO;
  const blocks = Array.from({ length: pagesFor(irp.byteCount) }, (_, count) =>
    pagingDisk.contentsOf(irp.firstBlock + count),
  );
  const data = new Uint8Array(blocks.length * PAGE_BYTES);
  if (isRead(irp.func)) {
    blocks.forEach((block, count) => data.set(block, count * PAGE_BYTES));
    for (const [address, size, offset] of pieces)
      cpu.memory.writeBytes(address, data.subarray(offset, offset + size));
  } else {
    for (const [address, size, offset] of pieces)
      data.set(cpu.memory.bytes.subarray(address, address + size), offset);
    blocks.forEach((block, count) =>
      block.set(data.subarray(count * PAGE_BYTES, (count + 1) * PAGE_BYTES)),
    );
  }
  return SS.NORMAL;
}

/** Such as `DU` and `RA81`: five letters of five bits each, and then the number. */
function mediaIdOf(device: string, model: keyof typeof DEVICE_TYPE): number {
  const letters = [...`${device}${model.slice(0, 2)}@`].map((letter) => letter.charCodeAt(0) & 31);
  return letters.reduce((id, letter) => id * 32 + letter, 0) * 128 + Number(model.slice(2));
}

/** The interrupt that a request or the pager awaited was lost with the power. */
function recoverPower(exec: Executive, ucb: Ucb): void {
  exec.cpu.withdrawInterrupt(DISK_INTERRUPT.ipl, DISK_INTERRUPT.scbOffset);
  if ((ucb.status & UCB_STATUS.INT) !== 0) startIo(exec, ucb);
  else exec.pagingDisk.start();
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
    recoverPower: (ucb) => recoverPower(exec, ucb),
    isDirect: true,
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

export function markClusterDiskMounted(exec: Executive): void {
  UCB.at(exec.memory, exec.cells(DISK_CELLS).cluster).characteristics |= DEV.MNT;
}

function addDisk({ devices }: Executive, ddb: Ddb, model: 'RP07' | 'RA81', fields: object): number {
  const ucb = devices.addUnit(ddb, 0, DISK_UCB);
  ddb.fileSystem = FILES_11;
  ucb.deviceType = DEVICE_TYPE[model];
  ucb.mediaId = mediaIdOf(ddb.name.slice(0, 2), model);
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
      const irp = currentRequest(ucb);
      if (!irp) return;
      const status = transfer(frame.exec, irp);
      finishCurrent(frame.exec, ucb, status, status === SS.NORMAL ? irp.byteCount : 0);
    }),
  },
  start(exec) {
    const cells = exec.cells(DISK_CELLS);
    const interrupt = { scbOffset: DISK_INTERRUPT.scbOffset, routine: 'MMG$DISKINT' };
    const local = exec.devices.addController('DRA', localDriver(exec), { interrupt });
    cells.local = addDisk(exec, local, 'RP07', {
      characteristics: DISK,
      deviceIpl: DISK_INTERRUPT.ipl,
      routine: exec.symbol('DR$FORK'),
      retryLimit: RETRY_LIMIT,
      // The blocks of the two files count from 1.
      blockCount: SPARE_BLOCKS + exec.pageFile.blockCount + exec.swapFile.blockCount + 1,
    });
    const shared = exec.devices.addController('DUA', { name: 'DUDRIVER', functions: {} });
    cells.cluster = addDisk(exec, shared, 'RA81', {
      characteristics: DISK | DEV.DIR,
      characteristics2: DEV2.CLU | DEV2.NNM,
    });
  },
};
