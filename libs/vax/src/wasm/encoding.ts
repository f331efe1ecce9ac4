// WebAssembly's binary format, as far as our compiler needs it.

/** The three types of value, as the format numbers them. */
export const Type = { int: 0x7f, long: 0x7e, double: 0x7c, void: 0x40 } as const;
export type Type = (typeof Type)[keyof typeof Type];

export interface Signature {
  readonly parameters: readonly Type[];
  readonly result: Type;
}

export const Op = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  branch: 0x0c,
  branchIf: 0x0d,
  branchTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  getLocal: 0x20,
  setLocal: 0x21,
  intConstant: 0x41,
  longConstant: 0x42,
  doubleConstant: 0x44,
  isZero: 0x45,
  widen: 0xac,
} as const;

type ByType = readonly [int: number, long: number, double?: number];

/** Each operator's precedence, as in JavaScript, and its opcode for each type. All are signed. */
export const OPERATORS: ReadonlyMap<string, readonly [precedence: number, opcodes: ByType]> =
  new Map([
    ['|', [3, [0x72, 0x84]]],
    ['^', [4, [0x73, 0x85]]],
    ['&', [5, [0x71, 0x83]]],
    ['===', [6, [0x46, 0x51, 0x61]]],
    ['!==', [6, [0x47, 0x52, 0x62]]],
    ['<', [7, [0x48, 0x53, 0x63]]],
    ['>', [7, [0x4a, 0x55, 0x64]]],
    ['<=', [7, [0x4c, 0x57, 0x65]]],
    ['>=', [7, [0x4e, 0x59, 0x66]]],
    ['<<', [8, [0x74, 0x86]]],
    ['>>', [8, [0x75, 0x87]]],
    ['>>>', [8, [0x76, 0x88]]],
    ['+', [9, [0x6a, 0x7c, 0xa0]]],
    ['-', [9, [0x6b, 0x7d, 0xa1]]],
    ['*', [10, [0x6c, 0x7e, 0xa2]]],
    ['/', [10, [0x6d, 0x7f, 0xa3]]],
    ['%', [10, [0x6f, 0x81]]],
  ]);

export const isComparison = (precedence: number): boolean => precedence === 6 || precedence === 7;

/** Something that is called like a function: a real one, or one instruction. */
export interface Callable extends Signature {
  readonly code: readonly number[];
}

const { int, long, double } = Type;
const instruction = (parameters: Type[], result: Type, ...code: number[]): Callable => ({
  parameters,
  result,
  code,
});

export const BUILT_IN: Readonly<Record<string, Callable>> = {
  lessUnsigned: instruction([int, int], int, 0x49),
  leadingZeros: instruction([long], long, 0x79),
  trailingZeros: instruction([int], int, 0x68),
  countOnes: instruction([int], int, 0x69),
  rotateLeft: instruction([int, int], int, 0x77),
  signExtendByte: instruction([int], int, 0xc0),
  signExtendWord: instruction([int], int, 0xc1),
  int: instruction([long], int, 0xa7),
  long: instruction([int], long, Op.widen),
  unsignedLong: instruction([int], long, 0xad),
  double: instruction([long], double, 0xb9),
  truncate: instruction([double], long, 0xb0),
  bitsOf: instruction([double], long, 0xbd),
  fromBits: instruction([long], double, 0xbf),
  copyMemory: instruction([int, int, int], Type.void, 0xfc, 0x0a, 0, 0),
  fillMemory: instruction([int, int, int], Type.void, 0xfc, 0x0b, 0),
};

/** Ways to reach memory, by size in bytes. The narrow ones sign-extend. */
export const ACCESS = {
  1: { type: int, load: 0x2c, store: 0x3a },
  2: { type: int, load: 0x2e, store: 0x3b },
  4: { type: int, load: 0x28, store: 0x36 },
  8: { type: long, load: 0x29, store: 0x37 },
} as const;

/** Appends a number in the variable-length form. */
export function pushUnsigned(bytes: number[], value: number): void {
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
}

export function pushSigned(bytes: number[], value: number): void {
  let rest = value;
  for (; rest < -0x40 || rest >= 0x40; rest >>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest & 0x7f);
}

export function pushSignedLong(bytes: number[], value: bigint): void {
  let rest = BigInt.asIntN(64, value);
  for (; rest < -0x40n || rest >= 0x40n; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80);
  bytes.push(Number(rest & 0x7fn));
}
