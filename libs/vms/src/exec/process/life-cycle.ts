// A process's life: its first steps, the exit and rundown of each image, and its deletion.
import { Ipr, Mode } from '@vaxcluster/vax';
import {
  ACB,
  CTL,
  CTL_ADDRESS,
  DYN,
  IPL,
  masksOf,
  type Pcb,
  PCB_STATUS_BITS,
  PRI,
  SS,
} from '../../defs';
import { flushAsts } from '../ast/delivery';
import type { Executive } from '../executive';
import { CHANNEL_TABLE_END, STACK_BASES } from '../memory/control-region';
import {
  entryPoint,
  type Facility,
  kernelService,
  procedure,
  type Routine,
  subroutine,
} from '../routines/facility';
import type { Frame } from '../routines/frame';
import imageCall from './image-call.mar';
import { PROCESS_CELLS } from './process-table';
import { targetProcess } from './target';

const { DELPEN, WAKEPEN } = masksOf(PCB_STATUS_BITS);
const TERMINAL_NAMES = ['SYS$INPUT', 'SYS$OUTPUT', 'SYS$ERROR', 'SYS$COMMAND', 'TT'];
const EXIT_BLOCK = { link: 0, reasonAddress: 12, sizeBytes: 16 } as const;
const MAX_EXIT_HANDLERS = 4096;

/** The first code of every process. It fills in P1 space, which only the process itself can address. */
function* startProcess(frame: Frame): Routine {
  const { exec, pcb } = frame;
  const { control } = exec;
  const start = frame.registers[0] >>> 0;
  control.pcb = pcb.address;
  control.header = pcb.header;
  control.stackBases = new Uint8Array(Uint32Array.from(STACK_BASES).buffer);
  control.channelTable = CHANNEL_TABLE_END;
  control.channelCount = exec.parameters.CHANNELCNT;
  control.loginTime = exec.timers.now;
  control.finalStatus = SS.NORMAL;
  exec.processes.copyIdentityToControlRegion();
  if (pcb.terminal !== '') {
    for (const name of TERMINAL_NAMES)
      exec.logicalNames.define('process', name, `_${pcb.terminal}`, Mode.executive);
  }

  exec.cpu.writeIpr(Ipr.IPL, 0);
  // The call does not pass through an REI, so look for ASTs that arrived before the process could run.
  if (exec.asts.deliverable(pcb)) exec.cpu.writeIpr(Ipr.SIRR, IPL.ASTDEL);
  control.finalStatus = yield* frame.call(start);
  yield* deleteSelf(frame);
}

/** There is a list for each mode but kernel. */
function exitHandlerList(mode: number): number {
  return CTL_ADDRESS + CTL.offset.exitHandlers + 4 * (mode - Mode.executive);
}

function declareExitHandler(frame: Frame): number {
  if (frame.callerMode === Mode.kernel) return SS.IVSSRQ;
  const block = frame.argument(0);
  if (block === 0) return SS.NOHANDLER;
  const { memory } = frame.exec.control;
  const list = exitHandlerList(frame.callerMode);
  frame.memory.writeLong(block + EXIT_BLOCK.link, memory.readLong(list));
  memory.writeLong(list, block);
  return SS.NORMAL;
}

function cancelExitHandler(frame: Frame): number {
  if (frame.callerMode === Mode.kernel) return SS.IVSSRQ;
  const block = frame.argument(0);
  const list = exitHandlerList(frame.callerMode);
  const unlink = (link: number, next: number): number => {
    (link === list ? frame.exec.control.memory : frame.memory).writeLong(link, next);
    return SS.NORMAL;
  };
  if (block === 0) return unlink(list, 0);
  for (let link = list, steps = 0; link !== 0 && steps < MAX_EXIT_HANDLERS; steps++) {
    const next = frame.memory.readLong(link);
    if (next === block) return unlink(link, frame.memory.readLong(block + EXIT_BLOCK.link));
    link = next;
  }
  return SS.NOHANDLER;
}

/**
 * Calls the newest exit handler of the caller's mode or, failing that, of an inner one. The command
 * interpreter's handler never returns; a process with no handler left is deleted.
 */
function* exit(frame: Frame): Routine {
  const { control, processSpace } = frame.exec;
  const status = frame.argument(0);
  control.finalStatus = status;
  for (let mode = frame.callerMode; mode > Mode.kernel; mode--) {
    const memory = processSpace[mode];
    const block = memory.readLong(exitHandlerList(mode));
    if (block === 0 || !memory.canRead(block, EXIT_BLOCK.sizeBytes)) continue;
    control.memory.writeLong(exitHandlerList(mode), memory.readLong(block + EXIT_BLOCK.link));
    const reasonAddress = memory.readLong(block + EXIT_BLOCK.reasonAddress);
    if (memory.canWrite(reasonAddress, 4)) memory.writeLong(reasonAddress, status);
    frame.emptyStack();
    frame.registers[0] = status;
    frame.registers[1] = block;
    return frame.leaveFor('EXE$EXIT_HANDLER', mode);
  }
  yield* deleteSelf(frame);
}

/** Takes from the current process all that it got in `mode` and the outer modes, the image included. */
function* runDown(frame: Frame, mode: number): Routine {
  const { exec, pcb } = frame;
  for (const step of exec.rundownSteps) {
    const routine = step(frame, mode);
    if (routine) yield* routine;
  }
  // Cancelled requests finish in special kernel ASTs, which need the image's pages and may queue more.
  exec.cpu.writeIpr(Ipr.SIRR, IPL.ASTDEL);
  yield* frame.pause();
  yield* flushAsts(frame, mode);

  exec.addressSpaces.deleteImagePages(pcb);
  exec.cpu.writeIpr(Ipr.USP, STACK_BASES[Mode.user]);
  exec.control.memory.writeLong(exitHandlerList(Mode.user), 0);
  pcb.status &= ~WAKEPEN;
  pcb.privileges = exec.addressSpaces.headerOf(pcb).privileges = exec.control.permanentPrivileges;
}

function* deleteSelf(frame: Frame): Routine {
  const { exec, pcb } = frame;
  pcb.status |= DELPEN;
  pcb.astEnabledModes = 0;
  exec.cpu.writeIpr(Ipr.IPL, 0);
  yield* runDown(frame, Mode.kernel);

  exec.terminals.releaseFrom(pcb, exec.control.finalStatus);
  exec.cpu.writeIpr(Ipr.IPL, IPL.SYNCH);
  frame.push(0, 0);
  frame.jump('SCH$VANISH');
}

/** Only a process can take itself apart, so it is sent a kernel AST to do that. */
export function requestDeletion(exec: Executive, pcb: Pcb): number {
  if (exec.processes.isNull(pcb)) return SS.NOPRIV;
  if ((pcb.status & DELPEN) !== 0) return SS.NORMAL;
  const acb = exec.pool.tryAllocate(ACB, DYN.ACB);
  if (!acb) return SS.INSFMEM;
  pcb.status |= DELPEN;
  acb.pid = pcb.pid;
  acb.ast = exec.symbol('EXE$DELETE_SELF');
  exec.asts.queue(acb, PRI.RESAVL);
  return SS.NORMAL;
}

export const lifeCycleFacility: Facility = {
  name: 'PROCESS_LIFE',
  cells: [PROCESS_CELLS],
  sources: [imageCall],
  routines: {
    EXE$PROCSTRT: entryPoint(startProcess),
    EXE$DCLEXH: kernelService(1, declareExitHandler),
    EXE$CANEXH: kernelService(1, cancelExitHandler),
    EXE$EXIT: kernelService(0, exit),
    EXE$RUNDWN: kernelService(1, function* (frame) {
      yield* runDown(frame, frame.maximizedMode(frame.argument(0)));
      return SS.NORMAL;
    }),
    EXE$DELPRC: kernelService(2, (frame) => requestDeletion(frame.exec, targetProcess(frame, 0))),
    EXE$DELETE_SELF: procedure(deleteSelf, Mode.kernel),
    EXE$RELEASE_PROCESS: subroutine(({ exec, pcb }) => exec.processes.release(pcb)),
  },
};
