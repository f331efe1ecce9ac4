// Conversions between packed decimal and ASCII digits. A leading separate numeric string has a
// sign character before its digits; a trailing numeric string folds the sign into its last digit,
// by way of a table.

import { N, V, Z } from '../architecture/constants';
import { reservedOperand } from '../architecture/fault';
import {
  digitCount,
  fit,
  isMinus,
  leaveAddresses,
  readPacked,
  setDecimalCodes,
  writePacked,
} from '../decimal/packed';
import type { Cpu } from '../processor/cpu';
import type { Routine, Routines } from './instruction';
import { withinPage, writable } from './resumable';

const ZERO = 0x30;
const LOWEST_SIGN = 0xa;

function readDigits(cpu: Cpu, count: number, address: number): bigint {
  let text = '';
  for (let i = 0; i < count; i++) {
    const digit = cpu.load(address + i, 1) - ZERO;
    if (digit < 0 || digit > 9) throw reservedOperand();
    text += digit;
  }
  return BigInt(text);
}

function writeText(cpu: Cpu, address: number, text: string): void {
  cpu.checkWritable(address, text.length);
  for (let done = 0; done < text.length;) {
    const count = withinPage(address + done, text.length - done);
    const pa = writable(cpu, address + done);
    const bytes = cpu.memory.modify(pa, count);
    for (let i = 0; i < count; i++) bytes[pa + i] = text.charCodeAt(done++);
  }
}

/** Here N and Z describe the source, even if the digits that were stored are all zero. */
function setSourceCodes(cpu: Cpu, source: bigint, stored: number): void {
  setDecimalCodes(cpu, (source < 0n ? N : source === 0n ? Z : 0) | (stored & V));
}

const packedToSeparate: Routine = (cpu, { value }) => {
  const digits = digitCount(value[2]);
  const source = readPacked(cpu, digitCount(value[0]), value[1]);
  const { text, negative, cc } = fit(source, digits);
  writeText(cpu, value[3], (negative ? '-' : '+') + text.padStart(digits, '0'));
  setSourceCodes(cpu, source, cc);
  leaveAddresses(cpu, value[1], value[3]);
};

const separateToPacked: Routine = (cpu, { value }) => {
  const sourceDigits = digitCount(value[0]);
  const digits = digitCount(value[2]);
  const sign = String.fromCharCode(cpu.load(value[1], 1));
  if (!'+- '.includes(sign)) throw reservedOperand();
  const magnitude = readDigits(cpu, sourceDigits, value[1] + 1);
  setDecimalCodes(cpu, writePacked(cpu, digits, value[3], sign === '-' ? -magnitude : magnitude));
  leaveAddresses(cpu, value[1], value[3]);
};

/** The table is indexed by the source's last byte, which holds a digit and the sign. */
const packedToTrailing: Routine = (cpu, { value }) => {
  const sourceDigits = digitCount(value[0]);
  const digits = digitCount(value[3]);
  const source = readPacked(cpu, sourceDigits, value[1]);
  const { text, cc } = fit(source, digits);
  if (digits > 0) {
    const lastByte = cpu.load(value[1] + (sourceDigits >> 1), 1) & 0xff;
    const last = String.fromCharCode(cpu.load(value[2] + lastByte, 1));
    writeText(cpu, value[4], text.padStart(digits, '0').slice(0, -1) + last);
  }
  setSourceCodes(cpu, source, cc);
  leaveAddresses(cpu, value[1], value[4]);
};

/** The table turns the source's last character into a digit and a sign. */
const trailingToPacked: Routine = (cpu, { value }) => {
  const sourceDigits = digitCount(value[0]);
  const digits = digitCount(value[3]);
  let source = 0n;
  if (sourceDigits > 0) {
    const leading = readDigits(cpu, sourceDigits - 1, value[1]);
    const lastByte =
      cpu.load(value[2] + (cpu.load(value[1] + sourceDigits - 1, 1) & 0xff), 1) & 0xff;
    if (lastByte >> 4 > 9 || (lastByte & 0xf) < LOWEST_SIGN) throw reservedOperand();
    source = (leading * 10n + BigInt(lastByte >> 4)) * (isMinus(lastByte) ? -1n : 1n);
  }
  setDecimalCodes(cpu, writePacked(cpu, digits, value[4], source));
  leaveAddresses(cpu, value[1], value[4]);
};

export const DECIMAL_TEXT: Routines = {
  CVTPS: packedToSeparate,
  CVTSP: separateToPacked,
  CVTPT: packedToTrailing,
  CVTTP: trailingToPacked,
};
