import { S0_BASE } from '../memory/system-space';
import type { PlacedRoutine } from '../routines/dispatcher';
import type { Facility, Stack } from '../routines/facility';

/** SYS.EXE as linked, ready to be loaded at the start of S0. It is the same for every node. */
export interface SystemImage {
  readonly facilities: readonly Facility[];
  readonly bytes: Uint8Array;
  readonly symbols: ReadonlyMap<string, number>;
  /** By the address of each one's XFC instruction, as a signed longword. */
  readonly routines: ReadonlyMap<number, PlacedRoutine>;
  readonly scbEntries: readonly (readonly [offset: number, symbol: string, stack: Stack])[];
  /** SYS$SYSTEM:SYS.STB and SYS.MAP. */
  readonly symbolTable: Uint8Array;
  readonly map: string;
}

/** A program that runs before there is a system, such as VMB. It is linked into SYS.EXE to be kept. */
export function bootProgramIn({ bytes, symbols }: SystemImage, name: string): Uint8Array {
  const offsetOf = (symbol: string): number => (symbols.get(symbol) ?? 0) ^ S0_BASE;
  return bytes.subarray(offsetOf(`BOO$${name}`), offsetOf(`BOO$${name}_END`));
}
