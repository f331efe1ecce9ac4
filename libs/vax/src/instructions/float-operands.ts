// How floating-point instructions get their operands and deliver their results. Every floating
// exception is a fault, so nothing is stored until the result is known to be good.

import { Arithmetic, N, Psl, Z } from '../architecture/constants';
import { arithmeticFault, reservedOperand } from '../architecture/fault';
import type { Accumulator } from '../float/accumulator';
import { FLOAT_FORMATS, FLOAT_SIGN } from '../float/formats';
import type { FloatFormat } from '../float/formats';
import { NarrowAccumulator } from '../float/narrow-accumulator';
import { WideAccumulator } from '../float/wide-accumulator';
import type { Cpu } from '../processor/cpu';
import type { Operands } from '../processor/operands';
import type { Routines } from './instruction';

/** A format, and accumulators for it. They hold nothing from one instruction to the next. */
export interface FloatUnit {
  readonly format: FloatFormat;
  readonly x: Accumulator;
  readonly y: Accumulator;
}

export const FLOAT_UNITS: Readonly<Record<string, FloatUnit>> = Object.fromEntries(
  Object.entries(FLOAT_FORMATS).map(([type, format]) => {
    const Kind = format.size > 8 ? WideAccumulator : NarrowAccumulator;
    return [type.toUpperCase(), { format, x: new Kind(), y: new Kind() }];
  }),
);

/** As the width of an intermediate result: as many bits as the accumulator has. */
export const ALL_BITS = 128;

/** Gathers what `define` makes for each of F, D, G and H. */
export function forFloatTypes(define: (letter: string, unit: FloatUnit) => Routines): Routines {
  return Object.fromEntries(
    Object.entries(FLOAT_UNITS).flatMap(([letter, unit]) => Object.entries(define(letter, unit))),
  );
}

export function loadOperand(
  into: Accumulator,
  format: FloatFormat,
  op: Operands,
  operand: number,
): void {
  const { wide } = op;
  const at = 4 * operand;
  if (!into.unpack(format, op.value[operand], wide[at + 1], wide[at + 2], wide[at + 3])) {
    throw reservedOperand();
  }
}

/** Rounds and packs a result. One that is too small becomes zero, unless FU asks for a fault. */
export function finish(cpu: Cpu, result: Accumulator, format: FloatFormat): void {
  const range = result.pack(format);
  if (range === 'overflow') throw arithmeticFault(Arithmetic.floatingOverflow);
  if (range === 'ok') return;
  if ((cpu.status & Psl.FU) !== 0) throw arithmeticFault(Arithmetic.floatingUnderflow);
  result.setInteger(0);
}

/** N and Z for a finished result. */
export function resultCodes({ packed }: Accumulator): number {
  return packed[0] === 0 ? Z : (packed[0] & FLOAT_SIGN) === 0 ? 0 : N;
}

/** Finishes and stores a result. Sets N and Z, and clears V and C. */
export function deliver(
  cpu: Cpu,
  result: Accumulator,
  format: FloatFormat,
  op: Operands,
  operand: number,
): void {
  finish(cpu, result, format);
  op.storeWide(operand, format.size, result.packed);
  cpu.cc = resultCodes(result);
}

/** Less than, equal to or greater than zero, as `a` is to `b`. */
export function compareFloats(a: Accumulator, b: Accumulator): number {
  const sign = a.isZero ? 0 : a.negative ? -1 : 1;
  const otherSign = b.isZero ? 0 : b.negative ? -1 : 1;
  if (sign !== otherSign || sign === 0) return sign - otherSign;
  if (a.exponent !== b.exponent) return a.exponent < b.exponent ? -sign : sign;
  for (let i = 0; i < 4; i++) {
    const difference = (a.fractionPart(i) >>> 0) - (b.fractionPart(i) >>> 0);
    if (difference !== 0) return difference < 0 ? -sign : sign;
  }
  return 0;
}
