// EMOD and POLY, the two steps of a mathematical function: reduce the argument, then evaluate a
// series. Each carries a few bits more than the format holds, and the architecture says how many.

import { V } from '../architecture/constants';
import { reservedOperand } from '../architecture/fault';
import type { Accumulator } from '../float/accumulator';
import type { FloatFormat } from '../float/formats';
import type { Cpu } from '../processor/cpu';
import { finish, forFloatTypes, loadOperand, resultCodes } from './float-operands';
import type { FloatUnit } from './float-operands';
import type { Routine, Routines } from './instruction';

const MAX_DEGREE = 31;

/** Appends bits to a fraction, in the room that its exponent took. */
function extend(x: Accumulator, format: FloatFormat, extension: number): void {
  const last = format.size / 4 - 1;
  const part = (i: number): number => x.fractionPart(i) | (i === last ? extension : 0);
  if (!x.isZero) x.setFraction(part(0), part(1), part(2), part(3));
}

/** EMODx multiplier, extension, multiplicand, integer part, fraction. */
const extendedModulus =
  ({ format, x, y }: FloatUnit): Routine =>
  (cpu, op) => {
    const { size, exponentBits } = format;
    loadOperand(x, format, op, 0);
    loadOperand(y, format, op, 2);
    const fromByte = exponentBits === 8;
    extend(x, format, fromByte ? op.unsignedByte(1) : op.unsignedWord(1) >> (16 - exponentBits));
    x.multiply(y, 8 * size);
    const integer = x.toInteger(false);
    x.dropIntegerPart();
    finish(cpu, x, format);
    op.checkWritable(4, size);
    op.store(3, 4, integer);
    op.storeWide(4, size, x.packed);
    cpu.setIntegerCodes(resultCodes(x) | (x.integerOverflow ? V : 0));
  };

function loadCoefficient(cpu: Cpu, into: Accumulator, format: FloatFormat, address: number): void {
  const long = (offset: number): number =>
    offset < format.size ? cpu.load(address + offset, 4) : 0;
  if (!into.unpack(format, long(0), long(4), long(8), long(12))) throw reservedOperand();
}

/** POLYx argument, degree, table. Horner's rule; it is short enough to start again on a fault. */
const polynomial =
  ({ format, x, y }: FloatUnit): Routine =>
  (cpu, op) => {
    const { size } = format;
    const degree = op.unsignedWord(1);
    const table = op.value[2];
    if (degree > MAX_DEGREE) throw reservedOperand();
    loadOperand(y, format, op, 0);
    loadCoefficient(cpu, x, format, table);
    finish(cpu, x, format);
    for (let term = 1; term <= degree; term++) {
      loadOperand(y, format, op, 0);
      x.multiply(y, 8 * size - 1);
      loadCoefficient(cpu, y, format, table + term * size);
      x.add(y, 8 * size - 1);
      finish(cpu, x, format);
    }
    for (let n = 0; n < (size === 4 ? 4 : 6); n++) cpu.r[n] = n < 4 ? x.packed[n] : 0;
    cpu.r[size === 16 ? 5 : 3] = table + (degree + 1) * size;
    cpu.cc = resultCodes(x);
    cpu.charge(degree);
  };

export const FLOAT_LIBRARY: Routines = forFloatTypes((letter, unit) => ({
  [`EMOD${letter}`]: extendedModulus(unit),
  [`POLY${letter}`]: polynomial(unit),
}));
