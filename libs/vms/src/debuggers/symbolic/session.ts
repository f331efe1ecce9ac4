// What the debugger remembers about a program from one stop to the next, and what it has during a stop.
import type { Syntax } from '../../cli';
import type { Frame, Routine } from '../../exec';
import { type DebuggedMemory, type SavedRegisters, Traps } from '../control';
import type { Format, Inspector, Place, TypedCommand } from '../language';

export type EventKind = 'break' | 'trace' | 'watch';

export interface Eventpoint {
  readonly kind: EventKind;
  readonly place: Place;
  /** How many more times it is to be passed without effect. */
  passesLeft: number;
  readonly isTemporary: boolean;
  readonly isSilent: boolean;
  /** The texts of its WHEN and DO. */
  readonly condition?: string;
  readonly commands?: string;
  /** A watchpoint's. */
  readonly format?: Format;
  lastSeen?: string;
}

export const STEP_UNITS = ['INSTRUCTION', 'LINE', 'RETURN', 'CALL', 'BRANCH'] as const;

export interface StepStyle {
  readonly unit: (typeof STEP_UNITS)[number];
  readonly goesInto: boolean;
  readonly showsSource: boolean;
  readonly isSilent: boolean;
}

export interface Step extends StepStyle {
  countLeft: number;
  /** Where the line that it began in starts. */
  lineAddress?: number;
  /** A call that is being stepped over. Its return is known from a recursive one by the stack. */
  awaited?: { readonly address: number; readonly sp: number };
}

/** How the user has said to go on. */
export type Motion = 'go' | 'exit' | 'quit' | Step;

export interface PendingCommand {
  readonly text: string;
  /** How many command procedures it is inside. */
  readonly depth: number;
}

export class Session {
  readonly traps = new Traps();
  eventpoints: Eventpoint[] = [];
  breaksAtExceptions = false;
  stepStyle: StepStyle = {
    unit: 'INSTRUCTION',
    goesInto: false,
    showsSource: true,
    isSilent: false,
  };
  step: Step | undefined;
  /** The last instruction that was traced in the program, and where it returns to if it is a call. */
  lastTraced: { readonly address: number; readonly returnAddress?: number } | undefined;
  /** The system's code runs untraced. A BPT here brings the debugger back. */
  regainAddress: number | undefined;
  /** What is left of a line, a DO or a procedure. The next is last. */
  pending: PendingCommand[] = [];
  /** By file name. */
  readonly sources = new Map<string, readonly string[]>();
  state: 'starting' | 'running' | 'stopped' | 'ended' = 'starting';

  constructor(readonly inspector: Inspector) {}

  /** Where there must be a BPT while the program runs. */
  get trapAddresses(): number[] {
    return [...this.ofKind('break'), ...this.ofKind('trace')]
      .map(({ place }) => place.address)
      .concat(this.step?.awaited?.address ?? [], this.regainAddress ?? []);
  }

  ofKind(wanted: EventKind): Eventpoint[] {
    return this.eventpoints.filter(({ kind }) => kind === wanted);
  }
}

export interface Stop {
  readonly frame: Frame;
  readonly session: Session;
  readonly inspector: Inspector;
  readonly memory: DebuggedMemory;
  readonly registers: SavedRegisters;
}

export interface Verb extends Syntax {
  obey(stop: Stop, command: TypedCommand): Motion | void | Routine<Motion | void>;
}
