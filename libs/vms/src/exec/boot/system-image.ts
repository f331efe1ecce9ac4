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
