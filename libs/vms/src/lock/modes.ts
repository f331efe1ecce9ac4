// The six lock modes and the rules that depend on nothing else, as tables.
import { LOCK_MODE } from '../defs';

export const MODE_NAMES: readonly string[] = Object.keys(LOCK_MODE);

/** A set of modes, with one bit for each. */
export type ModeSet = number;
export const only = (mode: number): ModeSet => 1 << mode;

// In each table the row is the mode that is held, and the column the mode that is asked for.
const table = (...rows: string[]): string[][] => rows.map((row) => row.trim().split(/ +/));

const COMPATIBLE = table(
  //        NL CR CW PR PW EX
  /* NL */ ' y  y  y  y  y  y',
  /* CR */ ' y  y  y  y  y  -',
  /* CW */ ' y  y  y  -  -  -',
  /* PR */ ' y  y  -  y  -  -',
  /* PW */ ' y  y  -  -  -  -',
  /* EX */ ' y  -  -  -  -  -',
);

/** R reads the resource's value block and W writes it. A request that had to wait always reads. */
const VALUE_TRANSFER = table(
  //        NL CR CW PR PW EX
  /* NL */ ' R  R  R  R  R  R',
  /* CR */ ' -  R  R  R  R  R',
  /* CW */ ' -  -  R  R  R  R',
  /* PR */ ' -  -  -  R  R  R',
  /* PW */ ' W  W  W  W  W  R',
  /* EX */ ' W  W  W  W  W  W',
);

const CONFLICTS: readonly ModeSet[] = COMPATIBLE.map((row) =>
  row.reduce((modes, entry, mode) => (entry === 'y' ? modes : modes | only(mode)), 0),
);

/** Those of `modes` that cannot be granted together with `mode`. */
export const conflicting = (mode: number, modes: ModeSet): ModeSet => CONFLICTS[mode] & modes;
export const conflicts = (mode: number, modes: ModeSet): boolean => conflicting(mode, modes) !== 0;
export const areCompatible = (one: number, other: number): boolean => !conflicts(one, only(other));
export const anyConflict = (some: ModeSet, others: ModeSet): boolean =>
  CONFLICTS.some((enemies, mode) => (some & only(mode)) !== 0 && (enemies & others) !== 0);

/** A conversion down, or to the same mode, can be in nobody's way, and so never waits. */
export const isDownOrSame = (held: number, asked: number): boolean =>
  (CONFLICTS[asked] & ~CONFLICTS[held]) === 0;

/** CW to PR or back: it gives something up and takes something else, so a grant cannot be undone. */
export const isSideways = (held: number, asked: number): boolean =>
  !isDownOrSame(held, asked) && !isDownOrSame(asked, held);

export const readsValue = (held: number, asked: number): boolean =>
  VALUE_TRANSFER[held][asked] === 'R';
export const writesValue = (held: number, asked: number): boolean =>
  VALUE_TRANSFER[held][asked] === 'W';

/** While a lock has such a mode nobody else can write, so its node's copy of the value is current. */
export const keepsWritersOut = (mode: number): boolean => conflicts(mode, only(LOCK_MODE.PW));

export const highestOf = (modes: ModeSet): number => 31 - Math.clz32(modes | only(LOCK_MODE.NL));
