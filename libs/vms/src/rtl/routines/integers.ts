// Arithmetic that is longer than a longword, bit fields and cyclic redundancy checks.
import { bytesOf, LIB, SS, VmsError } from '../../defs';
import type { Frame } from '../../exec';
import { quadOf } from '../items';
import { integerBytes, longArgument, type Routines, setLong } from './arguments';
import { textArgument } from './descriptors';

const MAX_LONGWORDS = 1024;
const CRC_TABLE_ENTRIES = 16;

const signedAt = ({ memory }: Frame, address: number, sizeBytes: number): bigint =>
  BigInt.asIntN(8 * sizeBytes, quadOf(memory.readBytes(address, sizeBytes)));

/** The arguments are two operands, the result, and optionally their length in longwords. */
function combine(frame: Frame, sign: bigint): number {
  const sizeBytes = 4 * longArgument(frame, 3, 2);
  if (sizeBytes <= 0 || sizeBytes > 4 * MAX_LONGWORDS) return LIB.INVARG;
  const [first, second] = [0, 1].map((index) => signedAt(frame, frame.argument(index), sizeBytes));
  const result = first + sign * second;
  frame.exec.cpu.charge(sizeBytes);
  frame.memory.writeBytes(frame.argument(2), integerBytes(result, sizeBytes));
  return BigInt.asIntN(8 * sizeBytes, result) === result ? SS.NORMAL : SS.INTOVF;
}

function divide(frame: Frame): number {
  const [divisor, dividend] = [
    BigInt(longArgument(frame, 0)),
    signedAt(frame, frame.argument(1), 8),
  ];
  if (divisor === 0n) return SS.INTDIV;
  if (BigInt.asIntN(32, dividend / divisor) !== dividend / divisor) return SS.INTOVF;
  setLong(frame, 2, Number(dividend / divisor));
  setLong(frame, 3, Number(dividend % divisor));
  return SS.NORMAL;
}

interface BitField {
  readonly address: number;
  readonly shift: bigint;
  readonly size: number;
  /** The bytes that it lies in. */
  readonly bytes: Uint8Array;
}

/** From three arguments: its position, its size and its base. */
function fieldAt(frame: Frame, index: number): BitField {
  const [position, size] = [
    longArgument(frame, index),
    frame.memory.readByte(frame.argument(index + 1)),
  ];
  if (size > 32) throw new VmsError(SS.ROPRAND);
  const address = frame.argument(index + 2) + (position >> 3);
  const bytes = frame.memory.readBytes(address, Math.ceil(((position & 7) + size) / 8));
  return { address, shift: BigInt(position & 7), size, bytes };
}

const valueOf = ({ bytes, shift, size }: BitField): bigint =>
  BigInt.asUintN(size, quadOf(bytes) >> shift);

function findBit(frame: Frame, wanted: bigint): number {
  const field = fieldAt(frame, 0);
  let index = 0;
  while (index < field.size && ((valueOf(field) >> BigInt(index)) & 1n) !== wanted) index++;
  setLong(frame, 3, longArgument(frame, 0) + index);
  return index < field.size ? SS.NORMAL : LIB.NOTFOU;
}

export const INTEGER_ROUTINES: Routines = {
  LIB$ADDX: (frame) => combine(frame, 1n),
  LIB$SUBX: (frame) => combine(frame, -1n),
  LIB$EDIV: divide,
  LIB$EMUL(frame) {
    const [multiplier, multiplicand, addend] = [0, 1, 2].map((index) =>
      BigInt(longArgument(frame, index)),
    );
    frame.memory.writeBytes(frame.argument(3), integerBytes(multiplier * multiplicand + addend, 8));
    return SS.NORMAL;
  },
  LIB$EXTZV: (frame) => Number(valueOf(fieldAt(frame, 0))),
  LIB$EXTV(frame) {
    const field = fieldAt(frame, 0);
    return Number(BigInt.asIntN(field.size, valueOf(field)));
  },
  LIB$INSV(frame) {
    const field = fieldAt(frame, 1);
    const changed = valueOf(field) ^ BigInt.asUintN(field.size, BigInt(longArgument(frame, 0)));
    const bits = quadOf(field.bytes) ^ (changed << field.shift);
    frame.memory.writeBytes(field.address, integerBytes(bits, field.bytes.length));
  },
  LIB$FFS: (frame) => findBit(frame, 1n),
  LIB$FFC: (frame) => findBit(frame, 0n),
  /** The table that the CRC instruction wants: what the polynomial does to each four bits. */
  LIB$CRC_TABLE(frame) {
    const polynomial = longArgument(frame, 0);
    for (let index = 0; index < CRC_TABLE_ENTRIES; index++) {
      let entry = index;
      for (let bit = 0; bit < 4; bit++) entry = (entry >>> 1) ^ (entry & 1 ? polynomial : 0);
      frame.memory.writeLong(frame.argument(1) + 4 * index, entry);
    }
  },
  LIB$CRC(frame) {
    const table = new Uint32Array(
      frame.memory.readBytes(frame.argument(0), 4 * CRC_TABLE_ENTRIES).slice().buffer,
    );
    const step = (crc: number): number => (crc >>> 4) ^ table[crc & 15];
    return bytesOf(textArgument(frame, 2)).reduce(
      (crc, byte) => step(step(crc ^ byte)),
      longArgument(frame, 1),
    );
  },
};
