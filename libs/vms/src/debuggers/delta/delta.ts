// DELTA: a debugger for one process, in any access mode. It is a condition handler, so it runs in the
// mode of the code that trapped, with that mode's rights, and talks to the terminal by $QIO.
import { Ipr, Mode } from '@vaxcluster/vax';
import { hex, SS, succeeded, VmsError } from '../../defs';
import {
  type Executive,
  type Facility,
  type Frame,
  procedure,
  type Routine,
  S0_BASE,
  VECTOR,
  vectorAddress,
} from '../../exec';
import {
  directStream,
  drawOnDevice,
  endLineOnDevice,
  failure,
  keyTypedAhead,
  readKey,
  report,
} from '../../rtl';
import {
  atOnce,
  Attachments,
  canHoldTrap,
  type Condition,
  conditionFor,
  debugSignalFor,
  exitStatus,
  holdAsts,
  isForDebugger,
  processMemory,
  registersAt,
  SavedRegisters,
  signalValues,
  takeVector,
  Traps,
} from '../control';
import type { DeltaTerminal } from './host';
import { kernelAccess } from './kernel-memory';
import { OTHER_PROCESS_ROUTINES, otherProcesses } from './other-processes';
import { DeltaState } from './state';
import { Stop } from './stops';

const BANNER = { text: 'DELTA Version X2.2' };
const HANDLER = 'XDT$HANDLER';
const INNER_MODES = [Mode.kernel, Mode.executive, Mode.supervisor];

class Delta extends DeltaState {
  readonly traps = new Traps();
  hasStarted = false;
  isExiting = false;

  constructor(readonly device: string) {
    super();
  }
}
type State = Attachments<Delta>;

/** Whether DELTA is waiting for the current process's traps in this mode. */
export function isUnderDelta(exec: Executive, mode: number): boolean {
  return exec.control.memory.readLong(vectorAddress(VECTOR.primary, mode)) === exec.symbol(HANDLER);
}

/** An error that escaped would be taken for the handler's status, so a dead line is only silent. */
function terminalOn(frame: Frame, device: string): DeltaTerminal {
  function* quietly<Result>(work: Routine<Result>): Routine<Result | undefined> {
    try {
      return yield* work;
    } catch (error) {
      if (error instanceof VmsError) return undefined;
      throw error;
    }
  }
  return {
    readKey: () => quietly(readKey(frame, device)),
    *skipReturn(): Routine {
      if (/[\r\n]/.test((yield* quietly(keyTypedAhead(frame, device))) ?? ''))
        yield* quietly(readKey(frame, device, { echo: false }));
    },
    print: (text) => quietly(drawOnDevice(frame, device, text)),
    endLine: () => quietly(endLineOnDevice(frame, device)),
  };
}

function stopAt(frame: Frame, delta: Delta, registers: SavedRegisters): Stop {
  const memory = processMemory(frame);
  const host = {
    terminal: terminalOn(frame, delta.device),
    memory,
    registers,
    kernel: frame.mode === Mode.kernel ? kernelAccess(frame.exec.cpu) : undefined,
    // Any other process that met a breakpoint in system space would have no debugger.
    claimTrap: (address: number) =>
      address < S0_BASE ? canHoldTrap(memory, address) : atOnce(false),
    others: otherProcesses(frame),
    placeTraps: (addresses: readonly number[]) => delta.traps.place(memory, addresses),
  };
  return new Stop(host, delta);
}

/** From an inner mode, $EXIT deletes the process. */
function* exit(frame: Frame, delta: Delta): Routine {
  delta.isExiting = true;
  yield* frame.call('SYS$EXIT', SS.NORMAL);
}

function* handleCondition(
  frame: Frame,
  state: State,
  condition: Condition,
): Routine<number | void> {
  const { cpu } = frame.exec;
  const delta = state.of(frame);
  const [status] = signalValues(frame, condition);
  if (!delta || !isForDebugger(status)) return SS.RESIGNAL;
  const registers = registersAt(frame, condition);
  const stop = stopAt(frame, delta, registers);
  if (status === SS.TBIT && delta.hasStarted && !delta.isStepping) {
    yield* stop.passOn();
    return yield* registers.resume();
  }
  // The terminal's reads can end only below IPL$_ASTDEL.
  const { ipl } = cpu;
  cpu.writeIpr(Ipr.IPL, 0);
  const hadAsts = yield* holdAsts(frame);
  const reason = status === SS.DEBUG || !delta.hasStarted ? BANNER : undefined;
  delta.hasStarted = true;
  const decision = yield* stop.converse(reason ?? (status === SS.BREAK ? 'break' : 'trace'));
  if (decision === 'exit') delta.isExiting = true;
  else yield* stop.passOn();
  if (hadAsts) yield* frame.call('SYS$SETAST', 1);
  yield* decision === 'exit' ? exit(frame, delta) : stop.prepare(decision);
  cpu.writeIpr(Ipr.IPL, ipl);
  yield* registers.resume();
}

/** With no program to go on with, whatever would proceed ends DELTA. */
function* converseAlone(frame: Frame, delta: Delta, reason: { text: string }): Routine {
  yield* holdAsts(frame);
  delta.isExiting = true;
  yield* stopAt(frame, delta, new SavedRegisters(frame)).converse(reason);
}

function* handleExit(frame: Frame, state: State): Routine {
  const [delta, status] = [state.of(frame), exitStatus(frame)];
  if (delta && !delta.isExiting && status !== undefined)
    yield* converseAlone(frame, delta, { text: `EXIT ${hex(status)}` });
}

function terminalName(frame: Frame): string | undefined {
  const streams = ['DBG$DELTA', 'TT', 'SYS$COMMAND'].map((name) => directStream(frame, name));
  return streams.find((stream) => stream?.draw !== undefined)?.name;
}

/** Called by $IMGSTA or, with no arguments, as a program in its own right. */
function* start(frame: Frame, state: State): Routine<number | void> {
  const device = terminalName(frame);
  if (device === undefined)
    return yield* report(frame, failure('%DELTA-F-NOTERM, DELTA needs a terminal', SS.ABORT));
  const delta = new Delta(device);
  yield* state.attach(frame, delta, HANDLER, 'XDT$EXIT');
  const takeInnerVectors = frame.exec.symbol('XDT$TAKE_VECTORS');
  if (!succeeded(yield* frame.call('SYS$CMKRNL', takeInnerVectors, 0)))
    yield* frame.call('SYS$CMEXEC', takeInnerVectors, 0);
  const signal = debugSignalFor(frame);
  if (signal) return yield* handleCondition(frame, state, signal);
  if (frame.argumentCount > 0) return yield* frame.call('DBG$CALL_TRACED', frame.argument(0));
  yield* converseAlone(frame, delta, BANNER);
  return SS.NORMAL;
}

function* takeVectors(frame: Frame): Routine<number> {
  for (const mode of INNER_MODES.slice(frame.mode)) yield* takeVector(frame, HANDLER, mode);
  return SS.NORMAL;
}

export const deltaFacility: Facility<State> = {
  name: 'DELTA',
  routines: {
    XDT$START: procedure(start),
    XDT$TAKE_VECTORS: procedure(takeVectors, Mode.executive),
    [HANDLER]: procedure((frame, state) => handleCondition(frame, state, conditionFor(frame))),
    XDT$EXIT: procedure(handleExit),
    ...OTHER_PROCESS_ROUTINES,
  },
  start(exec) {
    exec.onRundown(() => {
      for (const mode of INNER_MODES.filter((inner) => isUnderDelta(exec, inner)))
        exec.control.memory.writeLong(vectorAddress(VECTOR.primary, mode), 0);
    });
    return new Attachments(exec);
  },
};
