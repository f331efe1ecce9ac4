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
  type RoutineDefinition,
  scbHandler,
} from '../routines/facility';
import type { Frame } from '../routines/frame';
import { currentModeOf, iplOf, isOnInterruptStack } from '../routines/psl';
import { pushOnStackOf, setStackPointer } from './stacks';

const STATUS_STEP = SS.INTOVF - SS.ARTRES;

/** `signal` runs from the status to the PSL. */
function reflect(frame: Frame, signal: readonly number[]): void {
  const psl = signal[signal.length - 1];
  // CHMS and CHMU arrive in an outer mode, whose stack cannot be trusted to name an inner one.
  const mode = Math.max(currentModeOf(psl), frame.mode);
  if (mode === Mode.kernel && (isOnInterruptStack(psl) || iplOf(psl) > IPL.ASTDEL)) {
    throw new Bugcheck('INVEXCEPTN', describeCondition(signal));
  }
  if (pushOnStackOf(frame, mode, [signal.length, ...signal]))
    frame.leaveFor('EXE$SRCHANDLER', mode);
  else abandonStack(frame, mode, signal);
}

/** With no stack to search, starts a fresh one and goes straight to reporting the condition. */
export function abandonStack(frame: Frame, mode: number, signal: readonly number[]): void {
  if (mode === Mode.kernel) throw new Bugcheck('KRNLSTAKNV');
  setStackPointer(frame, mode, STACK_BASES[mode]);
  pushOnStackOf(frame, mode, [signal.length, ...signal]);
  frame.registers[FP] = 0;
  frame.leaveFor('EXE$BADSTACK', mode);
}

function popSignal(frame: Frame, status: number, parameterCount: number): number[] {
  return [status, ...Array.from({ length: parameterCount + 2 }, () => frame.pop())];
}

function reflected(
  offset: number,
  status: number,
  parameterCount = 0,
  mode: number = Mode.kernel,
): RoutineDefinition {
  const run = (frame: Frame): void => reflect(frame, popSignal(frame, status, parameterCount));
  return scbHandler(offset, 'kernel', run, mode);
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

function machineCheck(frame: Frame): void {
  const logBytes = frame.pop();
  frame.registers[SP] += logBytes;
  throw new Bugcheck('MACHINECHK', describeCondition(popSignal(frame, SS.MCHECK, 0)));
}

export const exceptionFacility: Facility = {
  name: 'EXCEPTIONS',
  routines: {
    EXE$ACVIOLAT: scbHandler(Scb.accessViolation, 'kernel', accessViolation),
    EXE$ARITH: scbHandler(Scb.arithmetic, 'kernel', arithmetic),
    EXE$BREAK: reflected(Scb.breakpoint, SS.BREAK),
    EXE$CMODSUPR: reflected(Scb.chms, SS.CMODSUPR, 1, Mode.supervisor),
    EXE$CMODUSER: reflected(Scb.chmu, SS.CMODUSER, 1, Mode.user),
    EXE$COMPAT: reflected(Scb.compatibility, SS.COMPAT, 1),
    EXE$OPCCUS: reflected(Scb.customerInstruction, SS.OPCCUS),
    EXE$OPCDEC: reflected(Scb.reservedInstruction, SS.OPCDEC),
    EXE$RADRMOD: reflected(Scb.reservedAddressing, SS.RADRMOD),
    EXE$ROPRAND: reflected(Scb.reservedOperand, SS.ROPRAND),
    EXE$TBIT: reflected(Scb.trace, SS.TBIT),
    /** With no pager, a page that is not valid is one that does not exist. */
    MMG$PAGEFAULT: reflected(Scb.translationNotValid, SS.ACCVIO, 2),
    EXE$MCHK: scbHandler(Scb.machineCheck, 'interrupt', machineCheck),
    EXE$KERSTKNV: scbHandler(Scb.kernelStackNotValid, 'interrupt', () => {
      throw new Bugcheck('KRNLSTAKNV');
    }),
    /** Every SCB entry that no facility claims. */
    ERL$UNEXP: entryPoint(() => {
      throw new Bugcheck('UNXINTEXC');
    }),
  },
};
