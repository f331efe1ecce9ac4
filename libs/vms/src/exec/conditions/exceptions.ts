// Exceptions arrive through the SCB. The executive mends the one kind that it can, a user stack that
// needs to grow, and reflects the rest to the mode that caused them as a signal array:
//
//   count, status, the hardware's parameters, PC, PSL
import { FP, Mode, Scb, SP } from '@vaxcluster/vax';
import { Bugcheck, IPL, SS } from '../../defs';
import { describeCondition } from '../fao/messages';
import { STACK_BASES } from '../memory/control-region';
import {
  entryPoint,
  type Facility,
  kernelService,
  type RoutineDefinition,
  scbHandler,
} from '../routines/facility';
import type { Frame } from '../routines/frame';
import { currentModeOf, iplOf, isOnInterruptStack, makePsl, previousModeOf } from '../routines/psl';
import { reportBugcheck } from './bugchecks';
import { DEPTH } from './frames';
import { adjustStack, pushOnStackOf, setStackPointer } from './stacks';

const STATUS_STEP = SS.INTOVF - SS.ARTRES;

/** `signal` runs from the status to the PSL. */
export function reflect(frame: Frame, signal: readonly number[]): void {
  const psl = signal[signal.length - 1];
  // CHMS and CHMU arrive in an outer mode, whose stack cannot be trusted to name an inner one.
  const mode = Math.max(currentModeOf(psl), frame.mode);
  if (mode === Mode.kernel && (isOnInterruptStack(psl) || iplOf(psl) > IPL.ASTDEL)) {
    if (pushOnStackOf(frame, mode, [signal.length, ...signal])) pushLastChanceArray(frame);
    throw new Bugcheck('INVEXCEPTN', describeCondition(signal));
  }
  if (!pushOnStackOf(frame, mode, [signal.length, ...signal]))
    return abandonStack(frame, mode, signal);
  const handlersPsl =
    mode === Mode.kernel ? makePsl(mode, iplOf(psl), previousModeOf(psl)) : makePsl(mode);
  frame.push(frame.exec.symbol('EXE$SRCHANDLER'), handlersPsl);
  frame.jump('EXE$REI');
}

/** No handler is called above IPL 2, but a dump shows the mechanism array that the last would get. */
function pushLastChanceArray(frame: Frame): void {
  const { registers } = frame;
  const array = [4, registers[FP], DEPTH.lastChance, registers[0], registers[1], SS.NOHANDLER];
  pushOnStackOf(frame, Mode.kernel, array);
}

/** With no stack to search, starts a fresh one and goes straight to the last chance handler. */
export function abandonStack(frame: Frame, mode: number, signal: readonly number[]): void {
  if (mode === Mode.kernel) throw new Bugcheck('KRNLSTAKNV');
  setStackPointer(frame, mode, STACK_BASES[mode]);
  const hasStack = pushOnStackOf(frame, mode, [signal.length, ...signal]);
  frame.registers[FP] = 0;
  frame.leaveFor(hasStack ? 'EXE$BADSTACK' : 'EXE$EXIT_NO_STACK', mode);
}

function popSignal(frame: Frame, status: number, parameterCount: number): number[] {
  return [status, ...Array.from({ length: parameterCount + 2 }, () => frame.pop())];
}

function reflected(offset: number, status: number, parameterCount = 0): RoutineDefinition {
  return scbHandler(offset, 'kernel', (frame) =>
    reflect(frame, popSignal(frame, status, parameterCount)),
  );
}

const handlerField = (mode: number): 'changeModeSupervisor' | 'changeModeUser' =>
  mode === Mode.user ? 'changeModeUser' : 'changeModeSupervisor';

/** CHMS and CHMU go to the handler that $DCLCMH declared, with the code, PC and PSL on the stack. */
function changeModeTrap(offset: number, status: number, mode: number): RoutineDefinition {
  const run = (frame: Frame): void => {
    const handler = frame.mode === mode ? frame.exec.control[handlerField(mode)] : 0;
    if (handler === 0) reflect(frame, popSignal(frame, status, 1));
    else frame.jump(handler);
  };
  return scbHandler(offset, 'kernel', run, mode);
}

function declareChangeModeHandler(frame: Frame): number {
  const [handler, previous, isForCompatibilityMode] = frame.arguments();
  if ((isForCompatibilityMode & 1) === 1) return SS.UNSUPPORTED;
  if (frame.callerMode < Mode.supervisor) return SS.IVSSRQ;
  const field = handlerField(frame.callerMode);
  if (previous !== 0) frame.memory.writeLong(previous, frame.exec.control[field]);
  frame.exec.control[field] = handler;
  return SS.NORMAL;
}

function reservedInstruction(frame: Frame): void {
  const signal = popSignal(frame, SS.OPCDEC, 0);
  if (!reportBugcheck(frame, signal[1], signal[2])) reflect(frame, signal);
}

function accessViolation(frame: Frame): void {
  const signal = popSignal(frame, SS.ACCVIO, 2);
  const [, , address, pc, psl] = signal;
  if (currentModeOf(psl) === Mode.user && frame.exec.addressSpaces.growUserStack(address)) {
    frame.push(pc, psl);
  } else reflect(frame, signal);
}

/** The hardware's code for each arithmetic exception picks a status from a run of them. */
function arithmetic(frame: Frame): void {
  reflect(frame, popSignal(frame, SS.ARTRES + STATUS_STEP * frame.pop(), 0));
}

/** An outer mode gets an exception. In an inner one the node crashes, with the hardware's log on the stack. */
function machineCheck(frame: Frame): void {
  const { registers } = frame;
  const logAddress = registers[SP];
  const logBytes = frame.pop();
  registers[SP] += logBytes;
  const signal = popSignal(frame, SS.MCHECK, 0);
  if (currentModeOf(signal[2]) > Mode.executive) return reflect(frame, signal);
  registers[SP] = logAddress;
  throw new Bugcheck('MACHINECHK', describeCondition(signal));
}

export const exceptionFacility: Facility = {
  name: 'EXCEPTIONS',
  // V4 loads each processor's own machine check handler, and reaches it through this vector.
  aliases: { EXE$AL_LOAVEC: 'EXE$MCHK' },
  routines: {
    EXE$ACVIOLAT: scbHandler(Scb.accessViolation, 'kernel', accessViolation),
    EXE$ARITH: scbHandler(Scb.arithmetic, 'kernel', arithmetic),
    EXE$BREAK: reflected(Scb.breakpoint, SS.BREAK),
    EXE$CMODSUPR: changeModeTrap(Scb.chms, SS.CMODSUPR, Mode.supervisor),
    EXE$CMODUSER: changeModeTrap(Scb.chmu, SS.CMODUSER, Mode.user),
    EXE$DCLCMH: kernelService(3, declareChangeModeHandler),
    EXE$ADJSTK: kernelService(3, adjustStack),
    EXE$COMPAT: reflected(Scb.compatibility, SS.COMPAT, 1),
    EXE$OPCCUS: reflected(Scb.customerInstruction, SS.OPCCUS),
    EXE$OPCDEC: scbHandler(Scb.reservedInstruction, 'kernel', reservedInstruction),
    EXE$RADRMOD: reflected(Scb.reservedAddressing, SS.RADRMOD),
    EXE$ROPRAND: reflected(Scb.reservedOperand, SS.ROPRAND),
    EXE$TBIT: reflected(Scb.trace, SS.TBIT),
    EXE$MCHK: scbHandler(Scb.machineCheck, 'interrupt', machineCheck),
    EXE$KERSTKNV: scbHandler(Scb.kernelStackNotValid, 'interrupt', () => {
      throw new Bugcheck('KRNLSTAKNV');
    }),
    /** Every SCB entry that no facility claims. */
    ERL$UNEXP: entryPoint(() => {
      throw new Bugcheck('UNXINTEXC');
    }),
  },
  start(exec) {
    exec.onRundown(() => void (exec.control.changeModeUser = 0));
  },
};
