// A facility is one part of the system image: its routines, its global cells and its MACRO-32 glue.
//
// Each routine gets an S0 address, where the image holds an XFC instruction followed by the proper
// return. XFC escapes to the TypeScript below. That code runs between two instructions, so nothing
// can interrupt it: until it yields, it has all that raising IPL to IPL$_SYNCH would give it.
import { Mode } from '@vaxcluster/vax';
import type { Block } from '../../defs';
import type { Executive } from '../executive';
import type { Frame } from './frame';

/**
 * Code that can wait or call VAX code. A bare `yield` gives up the processor for a moment and is
 * charged as a millisecond of work. It may never be resumed, so it must own nothing while suspended.
 */
export type Routine<Result = void> = Generator<void, Result, void>;

/** A number goes to R0. */
export type Outcome = number | void | Routine<number | void>;
export type Body<State> = (frame: Frame, state: State) => Outcome;

export interface RoutineDefinition<State = unknown> {
  /** How it is entered and left: CALLS and RET, JSB and RSB, or a PC and PSL on the stack and REI. */
  readonly linkage: 'call' | 'jsb' | 'rei';
  /** The least privileged access mode that may run it. */
  readonly mode: number;
  /** Set for a system service, which SYS$NAME reaches as EXE$NAME. */
  readonly service?: { readonly argumentCount: number; readonly isRetried: boolean };
  readonly scbEntry?: { readonly offset: number; readonly stack: Stack };
  run(frame: Frame, state: State): Outcome;
}

export type Stack = 'kernel' | 'interrupt';

export interface Facility<State = unknown> {
  /** Its module name in SYS.MAP. */
  readonly name: string;
  /** By global symbol. SYS$NAME's vector leads to EXE$NAME; a library routine lives in its vector. */
  readonly routines?: Readonly<Record<string, RoutineDefinition<State>>>;
  /** Further global symbols for its routines: `{ MPH$QAST: 'SCH$QAST' }`. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** Services that call another and then wait: `ENQW: { service: 'ENQ', statusBlockArgument: 2 }`. */
  readonly waitingServices?: Readonly<Record<string, WaitingService>>;
  readonly cells?: readonly Omit<Block, 'at'>[];
  /** MACRO-32 modules, assembled with LIB.MLB. */
  readonly sources?: readonly string[];
  /** SCB offsets that lead to labels in `sources`. */
  readonly scbEntries?: readonly (readonly [offset: number, symbol: string, stack: Stack])[];
  /** Runs once at each boot, in the order of the facility list. Its result goes to every routine. */
  start?(exec: Executive): State;
}

export interface WaitingService {
  readonly service: string;
  /** Counting from 0. The event flag is always the first argument. */
  readonly statusBlockArgument: number;
}

/** A procedure for CALLS or CALLG. It runs in its caller's access mode. */
export function procedure<State>(
  run: Body<State>,
  mode: number = Mode.user,
): RoutineDefinition<State> {
  return { linkage: 'call', mode, run };
}

/** A kernel-mode subroutine for JSB, with its inputs and outputs in `frame.registers`. */
export function subroutine<State>(run: Body<State>): RoutineDefinition<State> {
  return { linkage: 'jsb', mode: Mode.kernel, run };
}

/** A routine that is jumped to, and ends with REI or {@link Frame.leaveFor}. */
export function entryPoint<State>(
  run: Body<State>,
  mode: number = Mode.kernel,
): RoutineDefinition<State> {
  return { linkage: 'rei', mode, run };
}

export function scbHandler<State>(
  offset: number,
  stack: Stack,
  run: Body<State>,
  mode: number = Mode.kernel,
): RoutineDefinition<State> {
  return { linkage: 'rei', mode, scbEntry: { offset, stack }, run };
}

/**
 * A system service that runs in `mode`, reached by CHMK or CHME; `Mode.user` means the caller's own
 * mode. A bad address or a thrown VmsError ends it with a status, so it must read and probe all its
 * arguments before it changes anything.
 */
export function service<State>(
  mode: number,
  argumentCount: number,
  run: Body<State>,
): RoutineDefinition<State> {
  return { linkage: 'call', mode, service: { argumentCount, isRetried: false }, run };
}

export function kernelService<State>(
  argumentCount: number,
  run: Body<State>,
): RoutineDefinition<State> {
  return service(Mode.kernel, argumentCount, run);
}

/** A kernel service that has changed nothing when it throws a Shortage, and so can wait and try again. */
export function retriedService<State>(
  argumentCount: number,
  run: Body<State>,
): RoutineDefinition<State> {
  return { linkage: 'call', mode: Mode.kernel, service: { argumentCount, isRetried: true }, run };
}
