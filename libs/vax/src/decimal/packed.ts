// Packed decimal strings: up to 31 digits, two to a byte, most significant first, then a sign.
// A string is at most 16 bytes, so it is read or written whole, and an instruction that faults
// simply starts again.

import { Arithmetic, N, Psl, V, Z } from '../architecture/constants';
import { reservedOperand } from '../architecture/fault';
import { readRight, writeRight } from '../memory/rights';
import { MISS, UNWATCHED } from '../memory/translation-buffer';
import type { Cpu } from '../processor/cpu';

export const MAX_DIGITS = 31;

const PLUS = 0xc;
const MINUS = 0xd;
const ALTERNATE_MINUS = 0xb;

const POWERS_OF_TEN = Array.from({ length: 129 }, (_, n) => 10n ** BigInt(n));

export const powerOfTen = (exponent: number): bigint => POWERS_OF_TEN[exponent];
export const isMinus = (signByte: number): boolean =>
  (signByte & 0xf) === MINUS || (signByte & 0xf) === ALTERNATE_MINUS;

/** A length operand, which must be 0 to 31. */
export function digitCount(operand: number): number {
  if ((operand & 0xffff) > MAX_DIGITS) throw reservedOperand();
  return operand & 0xffff;
}

export function readPacked(cpu: Cpu, digits: number, address: number): bigint {
  const { bytes } = cpu.memory;
  const last = digits >> 1;
  const pa = cpu.mmu.buffer.lookup(address, last + 1, readRight(cpu.mode));
  let leading = 0n;
  let group = 0;
  let scale = 0;
  for (let i = 0; ; i++) {
    const byte = pa === MISS ? cpu.load(address + i, 1) & 0xff : bytes[pa + i];
    // With an even number of digits, the first nibble is not one of them.
    const high = i === 0 && (digits & 1) === 0 ? 0 : byte >> 4;
    if (i === last) {
      const trailing = BigInt(group * 10 + high);
      const magnitude = leading === 0n ? trailing : leading * powerOfTen(scale + 1) + trailing;
      return isMinus(byte) ? -magnitude : magnitude;
    }
    if (group >= 1e12) {
      leading = leading * powerOfTen(scale) + BigInt(group);
      group = scale = 0;
    }
    group = group * 100 + high * 10 + (byte & 0xf);
    scale += 2;
  }
}

/** A result cut down to the digits there is room for. */
export interface Fitted {
  /** Perhaps fewer digits than there is room for. */
  readonly text: string;
  /** A zero is negative only if it is what is left of a negative number. */
  readonly negative: boolean;
  /** N, Z and V. */
  readonly cc: number;
}

export function fit(value: bigint, digits: number): Fitted {
  if (value === 0n) return { text: '', negative: false, cc: Z };
  const negative = value < 0n;
  const whole = (negative ? -value : value).toString();
  if (whole.length <= digits) return { text: whole, negative, cc: negative ? N : 0 };
  const text = whole.slice(whole.length - digits);
  return { text, negative, cc: V | (/[1-9]/.test(text) ? (negative ? N : 0) : Z) };
}

const digitAt = (text: string, index: number): number =>
  index < 0 ? 0 : text.charCodeAt(index) & 0xf;

/** Stores a result, and returns its condition codes. */
export function writePacked(cpu: Cpu, digits: number, address: number, value: bigint): number {
  const { text, negative, cc } = fit(value, digits);
  const length = (digits >> 1) + 1;
  const pa = cpu.mmu.buffer.lookup(address, length, writeRight(cpu.mode) | UNWATCHED);
  if (pa === MISS) cpu.checkWritable(address, length);
  for (let i = length - 1, next = text.length - 1; i >= 0; i--, next -= 2) {
    const low = i === length - 1 ? (negative ? MINUS : PLUS) : digitAt(text, next + 1);
    const byte = (digitAt(text, next) << 4) | low;
    if (pa === MISS) cpu.store(address + i, 1, byte);
    else cpu.memory.bytes[pa + i] = byte;
  }
  return cc;
}

/** Sets the condition codes of a decimal result, and traps if V is among them and DV is set. */
export function setDecimalCodes(cpu: Cpu, cc: number): void {
  cpu.cc = cc;
  if ((cc & V) !== 0 && (cpu.status & Psl.DV) !== 0) cpu.trap(Arithmetic.decimalOverflow);
}

/** A decimal instruction ends with a zero and the address of each string, from R0 upwards. */
export function leaveAddresses({ r }: Cpu, first: number, second: number, third?: number): void {
  r[0] = r[2] = 0;
  r[1] = first;
  r[3] = second;
  if (third === undefined) return;
  r[4] = 0;
  r[5] = third;
}
