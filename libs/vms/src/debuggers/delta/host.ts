// All that differs between DELTA and XDELTA. The rest of this folder serves both.
import type { Routine } from '../../exec';
import type { DebuggedMemory, SavedRegisters } from '../control';

export interface DeltaTerminal {
  /** Echoes Return and the printing characters. Undefined if there will be no more keys. */
  readKey(): Routine<string | undefined>;
  /** Drops the next key if it is a Return that has been typed already. */
  skipReturn(): Routine;
  print(text: string): Routine;
  endLine(): Routine;
}

export interface OtherProcesses {
  read(pid: number, address: number, length: number): Routine<Uint8Array>;
  write(pid: number, address: number, bytes: Uint8Array): Routine<boolean>;
}

export interface DeltaHost {
  readonly terminal: DeltaTerminal;
  readonly memory: DebuggedMemory;
  readonly registers: SavedRegisters;
  /** Only in kernel mode. */
  readonly kernel?: { readonly registers: DebuggedMemory; readonly memory: DebuggedMemory };
  /** Only in DELTA, which alone has EXIT too. */
  readonly others?: OtherProcesses;
  /** Tells whether there can be a breakpoint there. */
  claimTrap(address: number): Routine<boolean>;
  /** Leaves a BPT at each of these addresses, and at no other. */
  placeTraps(addresses: readonly number[]): Routine;
}

/** Any command that cannot be understood or carried out. The answer is always "Eh?". */
export class Eh extends Error {}

export function eh(): never {
  throw new Eh();
}
