// AST delivery. REI requests the IPL 2 interrupt when it returns to a mode that ASTLVL allows; the
// interrupt runs the special kernel ASTs, then diverts the process into at most one normal AST.
import { Mode, Scb, SP } from '@vaxcluster/vax';
import { ACB, type Acb, IPL, PCB, RSN, SS } from '../../defs';
import { abandonStack } from '../conditions/exceptions';
import { pushOnStackOf } from '../conditions/stacks';
import {
  entryPoint,
  type Facility,
  kernelService,
  retriedService,
  type Routine,
  scbHandler,
  subroutine,
} from '../routines/facility';
import type { Frame } from '../routines/frame';
import { currentModeOf, previousModeOf } from '../routines/psl';
import astCall from './ast-call.mar';
import { ACB_FLAGS, hasAstFlag, modeOfAst } from './ast-queues';

const AST_ARGUMENT_COUNT = 5;

function* deliverAsts(frame: Frame): Routine {
  const { exec, pcb, registers } = frame;
  for (let acb = exec.asts.deliverable(pcb); acb; acb = exec.asts.deliverable(pcb)) {
    if (!hasAstFlag(acb, ACB_FLAGS.KAST)) {
      const interruptedPsl = frame.memory.readLong(registers[SP] + 4);
      if (modeOfAst(acb) <= currentModeOf(interruptedPsl)) yield* deliverNormalAst(frame, acb);
      break;
    }
    exec.asts.withdraw(pcb, acb);
    yield* frame.jsb(acb.kernelAst, 0, pcb.address, acb.address);
  }
  exec.asts.updateLevel(pcb);
}

/** Takes a normal AST off the queue for good. Its piggyback routine runs whether it is delivered or not. */
function* consume(frame: Frame, acb: Acb): Routine {
  const { exec, pcb } = frame;
  const piggyback = hasAstFlag(acb, ACB_FLAGS.PKAST) ? acb.kernelAst : 0;
  exec.asts.withdraw(pcb, acb);
  exec.asts.release(acb);
  if (piggyback !== 0) yield* frame.jsb(piggyback, 0, pcb.address, acb.address);
}

function* deliverNormalAst(frame: Frame, acb: Acb): Routine {
  const { exec, registers } = frame;
  const { ast, astParameter } = acb;
  const mode = modeOfAst(acb);
  frame.pcb.astActiveModes |= 1 << mode;
  yield* consume(frame, acb);

  const [pc, psl] = [frame.pop(), frame.pop()];
  // Straight after another AST, the context which that one saved is still on the stack and serves
  // again. Otherwise an unbroken chain of ASTs would never let the stack unwind.
  const isChained = pc === exec.symbol('EXE$ASTRET') && currentModeOf(psl) === mode;
  const context = isChained ? [] : [registers[0], registers[1], pc, psl];
  if (!pushOnStackOf(frame, mode, [AST_ARGUMENT_COUNT, astParameter, ...context])) {
    return abandonStack(frame, mode, [SS.BADSTACK, pc, psl]);
  }
  registers[1] = ast;
  frame.leaveFor('EXE$ASTDEL', mode);
}

/** Discards the current process's ASTs of `mode` and the outer modes, and opens those modes again. */
export function* flushAsts(frame: Frame, mode: number): Routine {
  const { exec, pcb } = frame;
  // One at a time, since a piggyback routine may queue or withdraw others.
  for (let [acb] = exec.asts.pending(pcb, mode); acb; [acb] = exec.asts.pending(pcb, mode)) {
    yield* consume(frame, acb);
  }
  const modes = (0xf << Math.max(mode, Mode.executive)) & 0xf;
  pcb.astActiveModes &= ~modes;
  pcb.astEnabledModes |= modes;
  exec.asts.updateLevel(pcb);
}

function endAst({ exec, pcb }: Frame): number {
  pcb.astActiveModes &= ~(1 << previousModeOf(exec.cpu.psl));
  exec.asts.updateLevel(pcb);
  return SS.NORMAL;
}

function declareAst(frame: Frame): number | void {
  const [ast, parameter, mode] = frame.arguments();
  const { asts } = frame.exec;
  if (frame.pcb.astsLeft === 0) return frame.retryWhenAvailable(RSN.ASTWAIT, SS.EXQUOTA);
  asts.queue(asts.allocate(frame.pcb, frame.maximizedMode(mode), ast, parameter));
  return SS.NORMAL;
}

function setAstEnable(frame: Frame): number {
  const { pcb } = frame;
  const bit = 1 << frame.callerMode;
  const before = pcb.astEnabledModes;
  pcb.astEnabledModes = (frame.argument(0) & 1) === 1 ? before | bit : before & ~bit;
  frame.exec.asts.updateLevel(pcb);
  return (before & bit) === 0 ? SS.WASCLR : SS.WASSET;
}

/** Takes the ACB in R5 and a boost class in R2. Gives the PCB in R4. */
function queueAst({ exec, registers }: Frame): number {
  const acb = ACB.at(exec.memory, registers[5] >>> 0);
  const pcb = exec.processes.withPid(acb.pid);
  exec.asts.queue(acb, registers[2]);
  if (!pcb) return SS.NONEXPR;
  registers[4] = pcb.address;
  return SS.NORMAL;
}

export const astFacility: Facility = {
  name: 'AST_DELIVERY',
  sources: [astCall],
  aliases: { MPH$QAST: 'SCH$QAST' },
  routines: {
    SCH$ASTDEL: scbHandler(Scb.softwareInterrupt + 4 * IPL.ASTDEL, 'kernel', deliverAsts),
    SCH$QAST: subroutine(queueAst),
    /** Takes the PCB in R4. */
    SCH$NEWLVL: subroutine(({ exec, registers }) => {
      exec.asts.updateLevel(PCB.at(exec.memory, registers[4] >>> 0));
    }),
    EXE$ASTEXIT: entryPoint(endAst),
    EXE$CLRAST: kernelService(0, endAst),
    EXE$DCLAST: retriedService(3, declareAst),
    EXE$SETAST: kernelService(1, setAstEnable),
  },
};
