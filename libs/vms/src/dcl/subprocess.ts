// What a process and a subprocess that it spawned know of each other.
import { type LogicalName, type NameTable } from '../exec';
import type { Stream } from '../rtl';
import type { DclSymbol } from './symbols';

/** Of a job's processes, one has the terminal. Those that `gave` it away hibernate until it comes back. */
export interface Seat {
  terminal: 'has' | 'gave' | 'none';
}

export interface SpawnRequest {
  /** With neither a command nor an input file, the subprocess reads commands from the terminal. */
  readonly command: string;
  readonly input?: string;
  readonly output?: string;
  readonly name?: string;
  readonly waits: boolean;
  readonly copiesSymbols: boolean;
  readonly copiesNames: boolean;
  readonly logs: boolean;
  readonly notifies: boolean;
  /** How the image that asked is told of the end, if it is still running then. */
  readonly completion?: {
    readonly statusAddress: number;
    readonly flag?: number;
    readonly ast: number;
    readonly parameter: number;
  };
}

export interface Subprocess {
  readonly request: SpawnRequest;
  readonly name: string;
  readonly seat: Seat;
  /** Its owner's, when it was spawned. */
  readonly imageCount: number;
  readonly inheritance: {
    readonly globals: readonly DclSymbol[];
    readonly locals: readonly DclSymbol[];
    readonly names: readonly LogicalName[];
    /** The owner's own tables, each with its names. Its directory comes first. */
    readonly tables: readonly (readonly [NameTable, readonly LogicalName[]])[];
    readonly prompt: string;
    readonly output: Stream;
  };
  extendedPid?: number;
  finalStatus?: number;
}
