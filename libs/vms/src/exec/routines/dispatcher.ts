// The XFC instruction's microcode: it starts the TypeScript routine that lives at an address, or
// resumes one that was suspended.
//
// A suspended routine is known by its stack and the SP it expects back. Whatever cuts a stack back,
// such as an image exit, thereby abandons the routines that were deeper on it.
import { Fault, Mode, PC, Scb, SP } from '@vaxcluster/vax';
import { Bugcheck, SS, VmsError } from '../../defs';
import type { Executive } from '../executive';
import type { Facility, Outcome, Routine, RoutineDefinition } from './facility';
import { Frame } from './frame';
import { isOnInterruptStack, previousModeOf } from './psl';
import { Shortage } from './shortage';

/** What a bare `yield` costs: about a millisecond. */
const WORK_CYCLES = 10_000;
/** What entering or resuming a routine costs, in place of the instructions it stands for. */
const ENTRY_CYCLES = 20;

export interface PlacedRoutine {
  readonly definition: RoutineDefinition;
  readonly facility: Facility;
}

interface Suspension {
  readonly definition: RoutineDefinition;
  readonly frame: Frame;
  readonly routine: Routine<number | void>;
  /** The address of its RET, RSB or REI. */
  readonly exit: number;
  sp: number;
}

export class Dispatcher {
  private readonly resumeAddress: number;
  private readonly onInterruptStack: Suspension[] = [];
  /** By PID, then access mode; the deepest is last. */
  private readonly onProcessStacks = new Map<number, Suspension[][]>();

  constructor(private readonly exec: Executive) {
    this.resumeAddress = exec.symbol('EXE$REENTER') | 0;
    exec.cpu.microcode = (pc): boolean =>
      (pc | 0) === this.resumeAddress ? this.resume() : this.enter(pc | 0);
  }

  forgetProcess(pid: number): void {
    this.onProcessStacks.delete(pid);
  }

  private enter(pc: number): boolean {
    const { exec } = this;
    const placed = exec.image.routines.get(pc);
    if (!placed) return false;
    const { definition } = placed;
    const { cpu } = exec;
    if (cpu.mode > definition.mode) throw new Fault(Scb.reservedInstruction, []);

    const changedMode = definition.service !== undefined && definition.mode !== Mode.user;
    const frame = new Frame(
      exec,
      changedMode ? previousModeOf(cpu.psl) : cpu.mode,
      definition.service?.argumentCount,
    );
    cpu.charge(ENTRY_CYCLES);
    let outcome: Outcome;
    try {
      // The change-mode dispatcher has counted the arguments of the services that it reaches.
      const isShort =
        !changedMode &&
        definition.service &&
        frame.argumentCount < definition.service.argumentCount;
      outcome = isShort ? SS.INSFARG : definition.run(frame, exec.stateOf(placed.facility));
    } catch (error) {
      outcome = this.statusFor(error, definition, frame);
    }
    if (typeof outcome === 'object') {
      this.advance({ definition, frame, routine: outcome, exit: pc + 1, sp: 0 });
    } else if (typeof outcome === 'number') cpu.r[0] = outcome;
    return true;
  }

  private resume(): boolean {
    const sp = this.exec.cpu.r[SP] >>> 0;
    const suspensions = this.suspensionsAbove(sp - 1);
    const suspension = suspensions.at(-1);
    if (suspension?.sp !== sp) return false;
    suspensions.pop();
    this.exec.cpu.charge(ENTRY_CYCLES);
    this.advance(suspension);
    return true;
  }

  private advance(suspension: Suspension): void {
    const { frame } = suspension;
    const { registers } = frame;
    registers[PC] = this.resumeAddress;
    frame.resumeSp = undefined;
    let result: number | void;
    try {
      const step = suspension.routine.next();
      if (!step.done) return this.suspend(suspension);
      result = step.value;
    } catch (error) {
      // So that a dump's PC names the routine, and not EXE$REENTER.
      if (error instanceof Bugcheck) registers[PC] = suspension.exit;
      result = this.statusFor(error, suspension.definition, frame);
    }
    if (!frame.hasLeft) registers[PC] = suspension.exit;
    if (typeof result === 'number') registers[0] = result;
  }

  private suspend(suspension: Suspension): void {
    const { resumeSp, registers } = suspension.frame;
    if (resumeSp === undefined) this.exec.cpu.charge(WORK_CYCLES);
    suspension.sp = (resumeSp ?? registers[SP]) >>> 0;
    this.suspensionsAbove(suspension.sp).push(suspension);
  }

  /** The current stack's suspended routines, after dropping those at or below `sp`. */
  private suspensionsAbove(sp: number): Suspension[] {
    const suspensions = this.currentStack();
    while ((suspensions.at(-1)?.sp ?? Infinity) <= sp) suspensions.pop();
    return suspensions;
  }

  private currentStack(): Suspension[] {
    const { cpu, scheduler } = this.exec;
    if (isOnInterruptStack(cpu.psl)) return this.onInterruptStack;
    const { pid } = scheduler.current;
    let stacks = this.onProcessStacks.get(pid);
    if (!stacks) this.onProcessStacks.set(pid, (stacks = [[], [], [], []]));
    return stacks[cpu.mode];
  }

  /** Turns what a routine threw into its return status, or passes it on as a fault or bugcheck. */
  private statusFor(error: unknown, definition: RoutineDefinition, frame: Frame): number | void {
    if (error instanceof Fault) {
      if (definition.service) return SS.ACCVIO;
      throw error;
    }
    // DCL does not wait: it may be the only one that can stop whoever has taken everything.
    const mayWait = definition.service?.isRetried && frame.callerMode !== Mode.supervisor;
    if (error instanceof Shortage && mayWait)
      return frame.retryWhenAvailable(error.resource, error.status);
    if (error instanceof VmsError && definition.linkage === 'call') return error.status;
    if (error instanceof Bugcheck || frame.mode <= Mode.executive) throw error;
    // A defect in DCL or a utility costs its user the command, and the node carries on.
    this.exec.host.onDefect?.(error);
    frame.emptyStack();
    frame.jump('EXE$EXIT_WITH_R0');
    return SS.BUGCHECK;
  }
}
