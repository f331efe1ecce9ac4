// The ways a value is put into an image: the STO_ commands of the object language.

export interface Store {
  code: number;
  size: number;
  least: number;
  greatest: number;
  /** What is stored is the distance from the end of the field to the value. */
  isDisplacement: boolean;
}

function store(code: number, size: number, least = -(2 ** 31), greatest = ~least): Store {
  return { code, size, least, greatest, isDisplacement: false };
}

function displacement(code: number, size: number, least?: number): Store {
  return { ...store(code, size, least), isDisplacement: true };
}

export const STORE = {
  signedByte: store(20, 1, -0x80),
  signedWord: store(21, 2, -0x8000),
  long: store(22, 4),
  byteDisplacement: displacement(23, 1, -0x80),
  wordDisplacement: displacement(24, 2, -0x8000),
  longDisplacement: displacement(25, 4),
  shortLiteral: store(26, 1, 0, 63),
  /** .ADDRESS */
  address: store(27, 4),
  /** G^: a whole operand specifier, whose mode the linker chooses. */
  general: store(28, 5),
  /** Signed or not: the bits that are dropped need only be all alike. */
  byte: store(37, 1, -0x100),
  word: store(38, 2, -0x10000),
} as const;

export function fits(value: number, { least, greatest }: Store): boolean {
  return value >= least && value <= greatest;
}
