// MTH$: functions of numbers passed by reference, with the result in R0, or R0 and R1. Each comes in
// F_floating (MTH$SQRT), D_floating (MTH$DSQRT) and G_floating (MTH$GSQRT).
import { MTH, VmsError } from '../../defs';
import type { Body, Frame, Routine } from '../../exec';
import { longArgument, type Routines, setLong } from './arguments';
import { callersPc, signal } from './conditions';
import { floatArgument, floatLongwords, type Precision, readFloat } from './floating';

const RESERVED_OPERAND = 0x8000;
const RADIANS_PER_DEGREE = Math.PI / 180;
const RANDOM_MULTIPLIER = 69_069;

function refuse(status: number): never {
  throw new VmsError(status);
}

const logarithm =
  (log: (x: number) => number) =>
  (x: number): number =>
    x > 0 ? log(x) : refuse(MTH.LOGZERNEG);
const inverse =
  (arc: (x: number) => number) =>
  (x: number): number =>
    Math.abs(x) <= 1 ? arc(x) : refuse(MTH.INVARGMAT);

/** By the name of the F_floating form. The others drop the A of ALOG and AMOD. */
const FUNCTIONS: Readonly<Record<string, (x: number, y: number) => number>> = {
  SQRT: (x) => (x >= 0 ? Math.sqrt(x) : refuse(MTH.SQUROONEG)),
  SIN: Math.sin,
  COS: Math.cos,
  TAN: Math.tan,
  SIND: (x) => Math.sin((x % 360) * RADIANS_PER_DEGREE),
  COSD: (x) => Math.sin((90 - Math.abs(x % 360)) * RADIANS_PER_DEGREE),
  TAND: (x) => Math.tan((x % 180) * RADIANS_PER_DEGREE),
  ASIN: inverse(Math.asin),
  ACOS: inverse(Math.acos),
  ATAN: Math.atan,
  ATAND: (x) => Math.atan(x) / RADIANS_PER_DEGREE,
  ATAN2: (y, x) => (x === 0 && y === 0 ? refuse(MTH.INVARGMAT) : Math.atan2(y, x)),
  SINH: Math.sinh,
  COSH: Math.cosh,
  TANH: Math.tanh,
  EXP: Math.exp,
  ALOG: logarithm(Math.log),
  ALOG2: logarithm(Math.log2),
  ALOG10: logarithm(Math.log10),
  AMOD: (x, y) => (y === 0 ? refuse(MTH.INVARGMAT) : x % y),
  ABS: Math.abs,
  FLOOR: Math.floor,
};

/** An error is signalled. A handler that continues supplies the result, or leaves a reserved operand. */
function* giveResult(frame: Frame, precision: Precision, compute: () => number): Routine {
  try {
    frame.registers.set(floatLongwords(compute(), precision) ?? refuse(MTH.FLOOVEMAT));
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    frame.registers.set([RESERVED_OPERAND, 0]);
    yield* signal(frame, error.status, 1, callersPc(frame));
  }
}

function formsOf([name, compute]: [string, (x: number, y: number) => number]): [
  string,
  Body<unknown>,
][] {
  const stem = name.replace(/^A(?=LOG|MOD)/, '');
  const names = { f: name, d: `D${stem}`, g: `G${stem}` };
  return (['f', 'd', 'g'] as const).map((precision) => [
    `MTH$${names[precision]}`,
    (frame): Routine => {
      const operand = (index: number): number =>
        index < compute.length ? floatArgument(frame, index, precision) : 0;
      return giveResult(frame, precision, () => compute(operand(0), operand(1)));
    },
  ]);
}

/** The OTS$ powers take their arguments by value. R is F_floating, and J a longword. */
function power(frame: Frame, precision: 'f' | 'd', hasIntegerExponent: boolean): Routine {
  const next = precision === 'f' ? 1 : 2;
  const [base, exponent] = [
    readFloat(frame, frame.push(frame.argument(0), frame.argument(1)), precision),
    hasIntegerExponent
      ? frame.argument(next) | 0
      : readFloat(frame, frame.push(frame.argument(next), frame.argument(next + 1)), precision),
  ];
  const isUndefined = base === 0 ? exponent <= 0 : base < 0 && !hasIntegerExponent;
  return giveResult(frame, precision, () => (isUndefined ? refuse(MTH.UNDEXP) : base ** exponent));
}

/** As in FORTRAN, a negative power is truncated. What overflows keeps its low 32 bits. */
function* integerPower(frame: Frame): Routine<number | void> {
  const [base, exponent] = [frame.argument(0) | 0, frame.argument(1) | 0];
  if (base === 0 && exponent <= 0) return yield* signal(frame, MTH.UNDEXP, 1, callersPc(frame));
  if (exponent < 0 && Math.abs(base) !== 1) return 0;
  let result = 1;
  for (let bits = exponent, square = base; bits !== 0; bits >>>= 1) {
    if (bits & 1) result = Math.imul(result, square);
    square = Math.imul(square, square);
  }
  return result;
}

export const MATH_ROUTINES: Routines = {
  ...Object.fromEntries(Object.entries(FUNCTIONS).flatMap(formsOf)),
  /** The result is the new seed's high 24 bits, as a fraction. */
  MTH$RANDOM(frame) {
    const seed = (Math.imul(longArgument(frame, 0), RANDOM_MULTIPLIER) + 1) >>> 0;
    setLong(frame, 0, seed);
    return giveResult(frame, 'f', () => (seed >>> 8) / 2 ** 24);
  },
  OTS$POWJJ: integerPower,
  OTS$POWRR: (frame) => power(frame, 'f', false),
  OTS$POWRJ: (frame) => power(frame, 'f', true),
  OTS$POWDD: (frame) => power(frame, 'd', false),
  OTS$POWDJ: (frame) => power(frame, 'd', true),
};
