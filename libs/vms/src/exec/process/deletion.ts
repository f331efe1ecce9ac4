// Deletion. Only a process can take itself apart, so it is sent a kernel AST to do that. It deletes its
// subprocesses, runs down, reports what it used, and gives up the processor for good.
import { Ipr, Mode } from '@vaxcluster/vax';
import {
  ACB,
  ACC,
  type Acc,
  DYN,
  IO_FUNCTION,
  IPL,
  PCB,
  type Pcb,
  PRI,
  RSN,
  SS,
  succeeded,
  TERMINATION_MESSAGE,
} from '../../defs';
import { ACB_FLAGS } from '../ast/ast-queues';
import type { Executive } from '../executive';
import { IO_MODIFIER } from '../io/functions';
import {
  type Facility,
  kernelService,
  procedure,
  type Routine,
  subroutine,
} from '../routines/facility';
import type { Frame } from '../routines/frame';
import { resume } from './control';
import { PROCESS_CELLS } from './process-table';
import { discardAsts, runDown } from './rundown';
import { hasStatus, PCB_STATUS } from './status-bits';
import { targetProcess } from './target';

const { DELPEN, NODELET, NOACNT, SSRWAIT } = PCB_STATUS;

export function requestDeletion(exec: Executive, pcb: Pcb): number {
  if (hasStatus(pcb, NODELET)) return SS.NOPRIV;
  if (hasStatus(pcb, DELPEN)) return SS.NORMAL;
  pcb.status |= DELPEN;
  resume(exec, pcb);
  const acb = ACB.at(exec.memory, pcb.address + PCB.offset.deletionAcb);
  acb.type = DYN.ACB;
  acb.modeAndFlags = Mode.kernel | ACB_FLAGS.NODELETE;
  acb.pid = pcb.pid;
  acb.ast = exec.symbol('EXE$DELETE_SELF');
  exec.asts.queue(acb, PRI.RESAVL);
  return SS.NORMAL;
}

export function* deleteSelf(frame: Frame): Routine {
  const { exec, pcb } = frame;
  // A full termination mailbox must not keep the process alive.
  pcb.status |= DELPEN | SSRWAIT;
  pcb.astEnabledModes = 0;
  exec.cpu.writeIpr(Ipr.IPL, 0);
  yield* deleteSubprocesses(frame);
  yield* runDown(frame, Mode.kernel);
  yield* reportTermination(frame);

  exec.terminals.releaseFrom(pcb, exec.control.finalStatus);
  exec.cpu.writeIpr(Ipr.IPL, IPL.SYNCH);
  frame.push(0, 0);
  frame.jump('SCH$VANISH');
}

/** An owner has no pointers to its subprocesses, only a count of them. */
function* deleteSubprocesses(frame: Frame): Routine {
  const { exec, pcb } = frame;
  if (pcb.subprocessCount === 0) return;
  for (const other of exec.processes.all())
    if (other.owner === pcb.pid) requestDeletion(exec, other);
  while (pcb.subprocessCount > 0) yield* frame.waitForResource(RSN.ASTWAIT, 0);
}

function accountingRecord(frame: Frame): Acc {
  const { exec, pcb } = frame;
  const { account, username, loginTime, finalStatus } = exec.control;
  const phd = exec.addressSpaces.headerOf(pcb);
  const { cpuTicks, pageFaults, bufferedIoCount, directIoCount, peakWorkingSet } = phd;
  const record = ACC.at(exec.control.memory, frame.allocate(new Uint8Array(ACC.lengthBytes)));
  return Object.assign(record, {
    ...{ account, username, loginTime, finalStatus },
    ...{ cpuTicks, pageFaults, bufferedIoCount, directIoCount, peakWorkingSet },
    peakPageFile: phd.peakVirtualPages,
    messageType: TERMINATION_MESSAGE,
    extendedPid: pcb.extendedPid,
    extendedOwner: pcb.extendedOwner,
    endTime: exec.timers.now,
  });
}

function* reportTermination(frame: Frame): Routine {
  const { exec, pcb } = frame;
  const listeners = hasStatus(pcb, NOACNT) ? [] : exec.processes.accountants;
  if (listeners.length === 0 && pcb.terminationMailbox === 0) return;
  const record = accountingRecord(frame);
  for (const listener of listeners) {
    const work = listener(record, pcb, frame);
    if (typeof work === 'object') yield* work;
  }

  const channel = new Uint16Array(1);
  const mailbox = `_MBA${pcb.terminationMailbox}:`;
  if (pcb.terminationMailbox === 0) return;
  if (!succeeded(yield* frame.call('SYS$ASSIGN', mailbox, new Uint8Array(channel.buffer), 0, 0)))
    return;
  const write = IO_FUNCTION.WRITEVBLK | IO_MODIFIER.NOW;
  yield* frame.call(
    'SYS$QIO',
    0,
    channel[0],
    write,
    0,
    0,
    0,
    record.address,
    ACC.lengthBytes,
    0,
    0,
    0,
    0,
  );
  yield* frame.call('SYS$DASSGN', channel[0]);
  yield* discardAsts(frame, Mode.kernel);
}

export const deletionFacility: Facility = {
  name: 'PROCESS_DELETION',
  cells: [PROCESS_CELLS],
  routines: {
    EXE$DELPRC: kernelService(2, (frame) => requestDeletion(frame.exec, targetProcess(frame, 0))),
    EXE$DELETE_SELF: procedure(deleteSelf, Mode.kernel),
    EXE$RELEASE_PROCESS: subroutine(({ exec, pcb }) => exec.processes.release(pcb)),
  },
};
