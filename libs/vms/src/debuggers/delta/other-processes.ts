// DELTA's `pid:address`. By way of $CMKRNL, a special kernel AST goes to the other process, reads or
// writes there, and comes back with the answer. System space is the same for all, and needs no trip.
import { Mode } from '@vaxcluster/vax';
import {
  ACB,
  AST_FIELDS,
  bytes,
  defineBlock,
  DYN,
  flag,
  long,
  PRI,
  SS,
  STATE,
  succeeded,
  type View,
  word,
} from '../../defs';
import {
  ACB_FLAGS,
  type Executive,
  type Frame,
  hasStatus,
  PCB_STATUS,
  postEventFlag,
  procedure,
  type Routine,
  S0_BASE,
  subroutine,
} from '../../exec';
import { IO_FLAG } from '../../rtl';
import { MAX_INSTRUCTION_BYTES, readableBytes, SCRATCH_AREA, writeIfAllowed } from '../control';
import type { OtherProcesses } from './host';

/** A process in one of these may not take an AST for a long time. */
const DEAF_STATES: readonly number[] = [STATE.SUSP, STATE.SUSPO, STATE.MWAIT];

/** It lies in the debugger's pages, and travels behind the ACB. Its start is a status block. */
const REQUEST = defineBlock('XDT', 0x10 + MAX_INSTRUCTION_BYTES, {
  status: [0x0, word, 'STATUS'],
  length: [0x2, word, 'LENGTH'],
  pid: [0x4, long, 'PID'],
  target: [0x8, long, 'ADDRESS'],
  isWrite: [0xc, flag, 'WRITE'],
  data: [0x10, bytes(MAX_INSTRUCTION_BYTES), 'DATA'],
});
type Request = View<typeof REQUEST>;

const ERRAND = defineBlock('XDA', 0x20 + REQUEST.lengthBytes, {
  ...AST_FIELDS,
  kernelAst: [0x18, long, 'KAST'],
  requesterPid: [0x1c, long, 'RQPID'],
  request: [0x20, bytes(REQUEST.lengthBytes), 'REQUEST'],
});
type Errand = View<typeof ERRAND>;

function carryOut({ processSpace }: Executive, request: Request): void {
  const space = processSpace[Mode.kernel];
  const length = Math.min(request.length, MAX_INSTRUCTION_BYTES);
  const data = request.isWrite
    ? request.data.subarray(0, length)
    : readableBytes(space, request.target, length);
  const isDone = !request.isWrite || writeIfAllowed(space, request.target, data);
  request.memory.writeBytes(request.address + REQUEST.offset.data, data);
  request.length = data.length;
  request.status = isDone ? SS.NORMAL : SS.ACCVIO;
}

function send(exec: Executive, errand: Errand, pid: number, routine: string): void {
  errand.pid = pid;
  errand.kernelAst = exec.symbol(routine);
  exec.asts.queue(ACB.at(exec.memory, errand.address), PRI.TICOM);
}

/** Takes either form of PID. */
function start({ exec, memory, pcb }: Frame): number {
  const request = REQUEST.at(memory, SCRATCH_AREA);
  const { processes } = exec;
  const target = processes.withPid(request.pid) ?? processes.withExtendedPid(request.pid);
  if (!target || hasStatus(target, PCB_STATUS.DELPEN)) return SS.NONEXPR;
  if (request.target >= S0_BASE || target.pid === pcb.pid) {
    carryOut(exec, request);
    postEventFlag(exec, pcb, IO_FLAG);
    return SS.NORMAL;
  }
  // NULL and SWAPPER run no ASTs.
  if (DEAF_STATES.includes(target.state) || hasStatus(target, PCB_STATUS.NODELET))
    return SS.SUSPENDED;
  const errand = exec.pool.allocate(ERRAND, DYN.ACB);
  errand.modeAndFlags = ACB_FLAGS.KAST;
  errand.requesterPid = pcb.pid;
  errand.request = memory.readBytes(SCRATCH_AREA, REQUEST.lengthBytes);
  send(exec, errand, target.pid, 'XDT$OTHER_ACCESS');
  return SS.NORMAL;
}

function access({ exec, registers }: Frame): void {
  const errand = ERRAND.at(exec.memory, registers[5] >>> 0);
  carryOut(exec, REQUEST.at(exec.memory, errand.address + ERRAND.offset.request));
  send(exec, errand, errand.requesterPid, 'XDT$OTHER_FINISH');
}

function finish({ exec, memory, pcb, registers }: Frame): void {
  const errand = ERRAND.at(exec.memory, registers[5] >>> 0);
  memory.writeBytes(SCRATCH_AREA, errand.request);
  postEventFlag(exec, pcb, IO_FLAG);
  exec.asts.release(ACB.at(exec.memory, errand.address));
}

export const OTHER_PROCESS_ROUTINES = {
  XDT$OTHER_START: procedure(start, Mode.kernel),
  XDT$OTHER_ACCESS: subroutine(access),
  XDT$OTHER_FINISH: subroutine(finish),
};

export function otherProcesses(frame: Frame): OtherProcesses {
  const request = REQUEST.at(frame.memory, SCRATCH_AREA);
  function* ask(fields: Pick<Request, 'pid' | 'target' | 'length' | 'isWrite'>): Routine<boolean> {
    Object.assign(request, fields, { status: 0 });
    const status = yield* frame.call('SYS$CMKRNL', frame.exec.symbol('XDT$OTHER_START'), 0);
    if (succeeded(status)) yield* frame.call('SYS$SYNCH', IO_FLAG, request.address);
    return succeeded(request.status);
  }
  return {
    *read(pid, target, length): Routine<Uint8Array> {
      const isRead = yield* ask({ pid, target, length, isWrite: false });
      return request.data.subarray(0, isRead ? request.length : 0);
    },
    *write(pid, target, data): Routine<boolean> {
      if (data.length > MAX_INSTRUCTION_BYTES) return false;
      frame.memory.writeBytes(request.address + REQUEST.offset.data, data);
      return yield* ask({ pid, target, length: data.length, isWrite: true });
    },
  };
}
