// The end of an I/O request. A driver posts the IRP; the IPL 4 interrupt turns it into a special
// kernel AST; and that, in the requester's own context, delivers the data and the status.
//
// The same interrupt is how a node without quorum stands still: it does not dismiss it, so nothing
// below IPL 4, which is every process, can run.
import { Ipr, Scb } from '@vaxcluster/vax';
import {
  ACB,
  BUFIO,
  bytes,
  defineCells,
  DYN,
  IPL,
  IRP,
  type Irp,
  IRP_STATUS_BITS,
  masksOf,
  type Pcb,
  PRI,
  RSN,
  SS,
  VmsError,
} from '../../defs';
import { ACB_FLAGS } from '../ast/ast-queues';
import type { Executive } from '../executive';
import { initQueue, insertLast, removeFirst } from '../queue';
import { type Facility, type Routine, scbHandler, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { postEventFlag } from '../sched/event-flags';
import { channelAt } from './channels';

/** FUNC marks a read. */
export const IRP_STATUS = masksOf(IRP_STATUS_BITS);

const POST_CELLS = defineCells({ queue: [bytes(8), 'IOC$GL_PSFL'] });

/** Gives a request a system buffer, charged to the byte quota, and returns its data's address. */
export function allocateBuffer(
  { exec, pcb }: Frame,
  irp: Irp,
  sizeBytes: number,
  userAddress: number,
): number {
  const jib = exec.processes.jobOf(pcb);
  if (sizeBytes > exec.parameters.MAXBUF || sizeBytes > jib.bytesLeft)
    throw new VmsError(SS.EXQUOTA);
  const buffer = exec.pool.allocate(BUFIO, DYN.BUFIO, sizeBytes);
  jib.bytesLeft -= sizeBytes;
  buffer.data = buffer.address + BUFIO.lengthBytes;
  buffer.userAddress = userAddress;
  irp.buffer = buffer.address;
  irp.bytesCharged = sizeBytes;
  return buffer.data;
}

/** Posts a request, with the two longwords of its I/O status block. */
export function completeRequest(
  exec: Executive,
  irp: Irp,
  status: number,
  byteCount = 0,
  detail = 0,
): void {
  irp.ioStatus1 = status | (byteCount << 16);
  irp.ioStatus2 = detail;
  insertLast(exec.memory, exec.cells(POST_CELLS).address, irp.address);
  exec.cpu.writeIpr(Ipr.SIRR, IPL.IOPOST);
}

function* postProcess(frame: Frame): Routine {
  const { exec } = frame;
  while (!exec.mayRunProcesses()) yield* frame.idle();
  const queue = exec.cells(POST_CELLS).address;
  for (
    let entry = removeFirst(exec.memory, queue);
    entry !== undefined;
    entry = removeFirst(exec.memory, queue)
  ) {
    const acb = ACB.at(exec.memory, entry);
    acb.modeAndFlags |= ACB_FLAGS.KAST;
    acb.kernelAst = exec.symbol('IOC$BUFPOST');
    exec.asts.queue(acb, boostFor(IRP.at(exec.memory, entry)));
  }
}

function boostFor({ status }: Irp): number {
  if ((status & IRP_STATUS.TERMIO) === 0) return PRI.IOCOM;
  return (status & IRP_STATUS.FUNC) === 0 ? PRI.TOCOM : PRI.TICOM;
}

function finishInProcess({ exec, pcb, registers }: Frame): void {
  const irp = IRP.at(exec.memory, registers[5] >>> 0);
  const caller = exec.processSpace[irp.modeAndFlags & 3];
  if (irp.buffer !== 0) emptyBuffer(exec, pcb, irp);
  if (irp.iosb !== 0 && caller.canWrite(irp.iosb, 8)) {
    caller.writeLong(irp.iosb, irp.ioStatus1);
    caller.writeLong(irp.iosb + 4, irp.ioStatus2);
  }
  pcb.bufferedIoLeft++;
  exec.addressSpaces.headerOf(pcb).bufferedIoCount++;
  channelAt(exec, irp.channel).pendingCount--;
  exec.scheduler.endResourceWait(pcb, RSN.ASTWAIT);
  postEventFlag(exec, pcb, irp.eventFlag);

  irp.modeAndFlags &= ~ACB_FLAGS.KAST;
  if (irp.ast === 0) exec.pool.deallocate(irp);
  else exec.asts.queue(ACB.at(exec.memory, irp.address));
}

function emptyBuffer(exec: Executive, pcb: Pcb, irp: Irp): void {
  const buffer = BUFIO.at(exec.memory, irp.buffer);
  const caller = exec.processSpace[irp.modeAndFlags & 3];
  if (caller.canWrite(buffer.userAddress, irp.bytesDone)) {
    caller.writeBytes(buffer.userAddress, exec.memory.readBytes(buffer.data, irp.bytesDone));
  } else irp.ioStatus1 = SS.ACCVIO;
  exec.processes.jobOf(pcb).bytesLeft += irp.bytesCharged;
  exec.pool.deallocate(buffer);
}

export const completionFacility: Facility = {
  name: 'IO_COMPLETION',
  cells: [POST_CELLS],
  routines: {
    IOC$IOPOST: scbHandler(Scb.softwareInterrupt + 4 * IPL.IOPOST, 'interrupt', postProcess),
    IOC$BUFPOST: subroutine(finishInProcess),
  },
  start(exec) {
    initQueue(exec.memory, exec.cells(POST_CELLS).address);
  },
};
