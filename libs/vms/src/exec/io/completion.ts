// The end of an I/O request. A driver posts the IRP; the IPL 4 interrupt turns it into a special
// kernel AST; and that, in the requester's own context, delivers the data and the status.
//
// The same interrupt is how a node without quorum stands still: it does not dismiss it, so nothing
// below IPL 4, which is every process, can run.
import { Ipr, Scb } from '@vaxcluster/vax';
import {
  ACB,
  bytes,
  defineCells,
  IPL,
  IRP,
  type Irp,
  IRP_STATUS_BITS,
  long,
  masksOf,
  type Pcb,
  PRI,
  RSN,
  UCB,
} from '../../defs';
import { ACB_FLAGS } from '../ast/ast-queues';
import type { Executive } from '../executive';
import { S0_BASE } from '../memory/system-space';
import { initQueue, insertLast, removeFirst } from '../queue';
import { type Facility, type Routine, scbHandler, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { postEventFlag } from '../sched/event-flags';
import { emptyBuffer, isCharged, modeOf } from './buffers';
import { channelAt } from './channels';
import { unlockBuffer } from './direct-io';

/** FUNC marks a read. */
export const IRP_STATUS = masksOf(IRP_STATUS_BITS);

const POST_CELLS = defineCells({ queue: [bytes(8), 'IOC$GL_PSFL'] });

/** Totals since boot. */
export const IO_COUNTERS = defineCells({
  direct: [long, 'PMS$GL_DIRIO'],
  buffered: [long, 'PMS$GL_BUFIO'],
  mailboxReads: [long, 'PMS$GL_MBREADS'],
  mailboxWrites: [long, 'PMS$GL_MBWRITES'],
  translations: [long, 'PMS$GL_LOGNAM'],
  opens: [long, 'PMS$GL_OPEN'],
  started: [long, 'PMS$GL_IOPFMSEQ'],
});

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
  postRequest(exec, irp);
}

export function postRequest(exec: Executive, irp: Irp): void {
  if ((irp.status & IRP_STATUS.BUFIO) === 0) unlockBuffer(exec, irp);
  UCB.at(exec.memory, irp.ucb).operationCount++;
  insertLast(exec.memory, exec.symbol('IOC$GL_PSFL'), irp.address);
  exec.cpu.writeIpr(Ipr.SIRR, IPL.IOPOST);
}

export function countRequest(exec: Executive, pcb: Pcb, kind: 'buffered' | 'direct'): void {
  exec.addressSpaces.headerOf(pcb)[kind === 'direct' ? 'directIoCount' : 'bufferedIoCount']++;
  exec.cells(IO_COUNTERS)[kind]++;
}

function* postProcess(frame: Frame): Routine {
  const { exec } = frame;
  while (!exec.mayRunProcesses()) yield* frame.idle();
  const queue = exec.symbol('IOC$GL_PSFL');
  for (
    let entry = removeFirst(exec.memory, queue);
    entry !== undefined;
    entry = removeFirst(exec.memory, queue)
  ) {
    const irp = IRP.at(exec.memory, entry);
    // The system's own requests have the address of a subroutine in place of a PID.
    if (irp.pid >= S0_BASE) yield* frame.jsb(irp.pid, 0, 0, entry);
    else sendToProcess(exec, irp);
  }
}

function sendToProcess(exec: Executive, irp: Irp): void {
  const acb = ACB.at(exec.memory, irp.address);
  acb.modeAndFlags |= ACB_FLAGS.KAST;
  acb.kernelAst = exec.symbol(
    (irp.status & IRP_STATUS.BUFIO) === 0 ? 'IOC$DIRPOST' : 'IOC$BUFPOST',
  );
  exec.asts.queue(acb, boostFor(irp));
}

function boostFor({ status }: Irp): number {
  if ((status & IRP_STATUS.TERMIO) === 0) return PRI.IOCOM;
  return (status & IRP_STATUS.FUNC) === 0 ? PRI.TOCOM : PRI.TICOM;
}

function finishBuffered(frame: Frame): void {
  const { exec, pcb, registers } = frame;
  const irp = IRP.at(exec.memory, registers[5] >>> 0);
  if (irp.buffer !== 0) emptyBuffer(frame, irp);
  if (isCharged(modeOf(irp))) pcb.bufferedIoLeft++;
  countRequest(exec, pcb, 'buffered');
  report(frame, irp);
}

function finishDirect(frame: Frame): void {
  const { exec, pcb, registers } = frame;
  const irp = IRP.at(exec.memory, registers[5] >>> 0);
  if (isCharged(modeOf(irp))) pcb.directIoLeft++;
  countRequest(exec, pcb, 'direct');
  report(frame, irp);
}

function report({ exec, pcb }: Frame, irp: Irp): void {
  const caller = exec.processSpace[modeOf(irp)];
  if (irp.iosb !== 0 && caller.canWrite(irp.iosb, 8)) {
    caller.writeLong(irp.iosb, irp.ioStatus1);
    caller.writeLong(irp.iosb + 4, irp.ioStatus2);
  }
  channelAt(exec, irp.channel).pendingCount--;
  exec.scheduler.endResourceWait(pcb, RSN.ASTWAIT);
  postEventFlag(exec, pcb, irp.eventFlag);

  irp.modeAndFlags &= ~ACB_FLAGS.KAST;
  if (irp.ast === 0) exec.pool.deallocate(irp);
  else exec.asts.queue(ACB.at(exec.memory, irp.address));
}

export const completionFacility: Facility = {
  name: 'IO_COMPLETION',
  cells: [POST_CELLS, IO_COUNTERS],
  routines: {
    IOC$IOPOST: scbHandler(Scb.softwareInterrupt + 4 * IPL.IOPOST, 'interrupt', postProcess),
    IOC$BUFPOST: subroutine(finishBuffered),
    IOC$DIRPOST: subroutine(finishDirect),
  },
  start(exec) {
    initQueue(exec.memory, exec.cells(POST_CELLS).address);
  },
};
