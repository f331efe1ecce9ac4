// Variable-length bit fields and branches on a bit. A field is 0 to 32 bits at a signed position
// from a base. In memory, only the aligned longwords that hold some of it are touched.

import { PC, SP, Z } from '../architecture/constants';
import { reservedAddressing, reservedOperand } from '../architecture/fault';
import { compareCodes, lowBits, lowestSetBit } from '../architecture/numbers';
import type { Cpu } from '../processor/cpu';
import { IN_MEMORY } from '../processor/operands';
import type { Operands } from '../processor/operands';
import type { Routine, Routines } from './instruction';
import { moveTo } from './move';

// In these three, `first` is the number of the position operand. Size and base follow it.

/** The field's bit position within the register or aligned longword where it starts. */
function startBit(op: Operands, first: number): number {
  const position = op.value[first];
  const size = op.unsignedByte(first + 1);
  const register = op.register[first + 2];
  if (size > 32) throw reservedOperand();
  if (register === IN_MEMORY) return (position + 8 * (op.address[first + 2] & 3)) & 31;
  if (position >>> 0 > 31) throw reservedOperand();
  if (register === SP && position + size > 32) throw reservedAddressing();
  return position;
}

function startAddress(op: Operands, first: number): number {
  return (op.address[first + 2] + (op.value[first] >> 3)) & ~3;
}

/** The first (0) or second (1) longword that the field lies in. */
function loadPart(cpu: Cpu, op: Operands, first: number, part: number): number {
  const register = op.register[first + 2];
  if (register !== IN_MEMORY) return cpu.r[register + part];
  return cpu.load(startAddress(op, first) + 4 * part, 4);
}

/** The field that operands 0 to 2 describe, zero-extended. */
function unsignedField(cpu: Cpu, op: Operands): number {
  const size = op.unsignedByte(1);
  if (size === 0) return 0;
  const bit = startBit(op, 0);
  let field = loadPart(cpu, op, 0, 0) >>> bit;
  if (bit + size > 32) field |= loadPart(cpu, op, 0, 1) << (32 - bit);
  return field & lowBits(size);
}

function signedField(cpu: Cpu, op: Operands): number {
  const unusedBits = 32 - op.unsignedByte(1);
  return (unsignedField(cpu, op) << unusedBits) >> unusedBits;
}

/** INSV source, position, size, base. */
const insert: Routine = (cpu, op) => {
  const size = op.unsignedByte(2);
  if (size === 0) return;
  const bit = startBit(op, 1);
  const parts = bit + size > 32 ? 2 : 1;
  const register = op.register[3];
  if (register === IN_MEMORY) cpu.checkWritable(startAddress(op, 1), 4 * parts);
  for (let part = 0; part < parts; part++) {
    const mask = part === 0 ? lowBits(size) << bit : lowBits(bit + size - 32);
    const bits = part === 0 ? op.value[0] << bit : op.value[0] >>> (32 - bit);
    const merged = (loadPart(cpu, op, 1, part) & ~mask) | (bits & mask);
    if (register === IN_MEMORY) cpu.store(startAddress(op, 1) + 4 * part, 4, merged);
    else cpu.r[register + part] = merged;
  }
};

/** Stores the position of the first 1 in `bits`, or the position just past the field. */
function findFirst(cpu: Cpu, op: Operands, bits: number): void {
  op.store(3, 4, (op.value[0] + (bits === 0 ? op.unsignedByte(1) : lowestSetBit(bits))) | 0);
  cpu.cc = bits === 0 ? Z : 0;
}

/** BBxx position, base, destination: branches if the bit is `wanted`, and may then change it. */
const branchOnBit =
  (wanted: number, becomes?: number): Routine =>
  (cpu, op) => {
    const position = op.value[0];
    const register = op.register[1];
    const inMemory = register === IN_MEMORY;
    if (!inMemory && position >>> 0 > 31) throw reservedOperand();
    const address = op.address[1] + (position >> 3);
    if (inMemory && becomes !== undefined) cpu.checkWritable(address, 1);
    const bit = inMemory ? position & 7 : position;
    const bits = inMemory ? cpu.load(address, 1) : cpu.r[register];
    if (becomes !== undefined) {
      const changed = (bits & ~(1 << bit)) | (becomes << bit);
      if (inMemory) cpu.store(address, 1, changed);
      else cpu.r[register] = changed;
    }
    if (((bits >> bit) & 1) === wanted) cpu.r[PC] = op.value[2];
  };

/** For each branch on a bit: the value that takes the branch, and the value the bit is given. */
export const BIT_BRANCHES: Record<string, readonly [wanted: number, becomes?: number]> = {
  BBS: [1],
  BBC: [0],
  BBSS: [1, 1],
  BBCS: [0, 1],
  BBSC: [1, 0],
  BBCC: [0, 0],
  BBSSI: [1, 1],
  BBCCI: [0, 0],
};

export const BIT_FIELD: Routines = {
  ...Object.fromEntries(
    Object.entries(BIT_BRANCHES).map(([mnemonic, rule]) => [mnemonic, branchOnBit(...rule)]),
  ),
  EXTV: (cpu, op) => moveTo(cpu, op, 3, 4, signedField(cpu, op)),
  EXTZV: (cpu, op) => moveTo(cpu, op, 3, 4, unsignedField(cpu, op)),
  CMPV: (cpu, op) => (cpu.cc = compareCodes(signedField(cpu, op), op.value[3])),
  CMPZV: (cpu, op) => (cpu.cc = compareCodes(unsignedField(cpu, op), op.value[3])),
  INSV: insert,
  FFS: (cpu, op) => findFirst(cpu, op, unsignedField(cpu, op)),
  FFC: (cpu, op) => {
    const size = op.unsignedByte(1);
    findFirst(cpu, op, size === 0 ? 0 : unsignedField(cpu, op) ^ lowBits(size));
  },
};
