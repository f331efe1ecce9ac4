// The string instructions that only read: compare, locate, scan, match and CRC. While one is in
// progress, R0 and R1 are the length and address of what is left of the (first) string.

import { Z } from '../architecture/constants';
import { compareCodes, signCodes, signExtend } from '../architecture/numbers';
import { countEqual, countUntil, countWhile } from '../memory/byte-runs';
import type { Cpu } from '../processor/cpu';
import type { Resumable, Routine, Routines } from './instruction';
import {
  characterIn,
  chargeForBytes,
  lengthAndCharacter,
  lengthIn,
  readable,
  resumable,
  withinPage,
} from './resumable';
import { TableReader } from './table-reader';

/** Moves past some of the string whose length is in a register and whose address is in the next. */
function consume({ r }: Cpu, register: number, count: number): void {
  r[register] -= count;
  r[register + 1] += count;
}

/** R2 and R3 describe the second string. The shorter is extended with the fill character. */
function compare(cpu: Cpu): boolean {
  const { r } = cpu;
  const { memory } = cpu;
  const fill = characterIn(r[0]);
  const length1 = withinPage(r[1], lengthIn(r[0]));
  const length2 = withinPage(r[3], lengthIn(r[2]));
  const first = length1 === 0 ? 0 : readable(cpu, r[1]);
  const second = length2 === 0 ? 0 : readable(cpu, r[3]);
  const needsFill = length1 === 0 || length2 === 0;
  const count = needsFill ? length1 + length2 : Math.min(length1, length2);
  const same = needsFill
    ? countWhile(memory, length1 === 0 ? second : first, count, fill)
    : countEqual(memory, first, second, count);
  const a = same === count || length1 === 0 ? fill : memory.bytes[first + same];
  const b = same === count || length2 === 0 ? fill : memory.bytes[second + same];
  if (length1 !== 0) consume(cpu, 0, same);
  if (length2 !== 0) consume(cpu, 2, same);
  chargeForBytes(cpu, same);
  if (a === b && lengthIn(r[0] | r[2]) !== 0) return false;
  r[0] = lengthIn(r[0]);
  cpu.cc = compareCodes(signExtend(a, 1), signExtend(b, 1));
  return true;
}

/** Ends a piece of a search that passed over `skipped` of its `count` bytes. */
function endSearchPiece(cpu: Cpu, skipped: number, count: number): boolean {
  const { r } = cpu;
  consume(cpu, 0, skipped);
  chargeForBytes(cpu, skipped);
  if (skipped === count && lengthIn(r[0]) !== 0) return false;
  r[0] = lengthIn(r[0]);
  cpu.cc = r[0] === 0 ? Z : 0;
  return true;
}

/** LOCC stops at the character, and SKPC at any other. */
function locate(countSkipped: typeof countUntil): Resumable {
  const begin: Routine = ({ r }, { value }) => {
    r[0] = lengthAndCharacter(value[1], value[0]);
    r[1] = value[2];
  };
  return resumable(begin, (cpu) => {
    const { r } = cpu;
    const count = withinPage(r[1], lengthIn(r[0]));
    const start = count === 0 ? 0 : readable(cpu, r[1]);
    return endSearchPiece(cpu, countSkipped(cpu.memory, start, count, characterIn(r[0])), count);
  });
}

/**
 * SCANC stops at a byte whose entry in the table (R3) has a bit of the mask; SPANC at any other.
 */
function scan(stopsAtMember: boolean): Resumable {
  const begin: Routine = ({ r }, { value }) => {
    r[0] = lengthAndCharacter(value[0], value[3]);
    r[1] = value[1];
    r[2] = 0;
    r[3] = value[2];
  };
  return resumable(begin, (cpu) => {
    const { r } = cpu;
    const { bytes } = cpu.memory;
    const mask = characterIn(r[0]);
    const count = withinPage(r[1], lengthIn(r[0]));
    const start = count === 0 ? 0 : readable(cpu, r[1]);
    const table = new TableReader(cpu, r[3]);
    let skipped = 0;
    for (; skipped < count; skipped++) {
      const isMember = (table.byte(bytes[start + skipped]) & mask) !== 0;
      if (isMember === stopsAtMember) break;
    }
    return endSearchPiece(cpu, skipped, count);
  });
}

/** How many bytes two strings have in common at their start. */
function commonLength(cpu: Cpu, a: number, b: number, length: number): number {
  let same = 0;
  while (same < length) {
    const count = withinPage(a + same, withinPage(b + same, length - same));
    const equal = countEqual(cpu.memory, readable(cpu, a + same), readable(cpu, b + same), count);
    same += equal;
    if (equal < count) break;
  }
  return same;
}

/** Tries the object (R0, R1) at the next place in the source (R2, R3) that has its first byte. */
function match(cpu: Cpu): boolean {
  const { r } = cpu;
  const length = lengthIn(r[0]);
  const places = withinPage(r[3], lengthIn(r[2]) - length + 1);
  if (places <= 0) {
    consume(cpu, 2, lengthIn(r[2]));
    cpu.cc = 0;
    return true;
  }
  if (length > 0) {
    const skipped = countUntil(cpu.memory, readable(cpu, r[3]), places, cpu.load(r[1], 1) & 0xff);
    consume(cpu, 2, skipped);
    chargeForBytes(cpu, skipped);
    if (skipped === places) return false;
  }
  const same = commonLength(cpu, r[1], r[3], length);
  cpu.charge(1);
  chargeForBytes(cpu, same);
  consume(cpu, 2, same < length ? 1 : length);
  if (same < length) return false;
  consume(cpu, 0, length);
  cpu.cc = Z;
  return true;
}

/** R2 is the remainder so far, and R3 the table of 16 longwords. */
function cyclicRedundancyCheck(cpu: Cpu): boolean {
  const { r } = cpu;
  const { bytes } = cpu.memory;
  const count = withinPage(r[1], lengthIn(r[0]));
  const start = count === 0 ? 0 : readable(cpu, r[1]);
  const table = new TableReader(cpu, r[3]);
  let crc = r[2];
  for (let i = 0; i < count; i++) {
    crc ^= bytes[start + i];
    crc = (crc >>> 4) ^ table.longword(crc & 0xf);
    crc = (crc >>> 4) ^ table.longword(crc & 0xf);
  }
  r[2] = crc;
  consume(cpu, 0, count);
  chargeForBytes(cpu, count);
  if (lengthIn(r[0]) !== 0) return false;
  r[0] = crc;
  r[3] = r[1];
  r[1] = r[2] = 0;
  cpu.cc = signCodes(crc);
  return true;
}

function loadRegisters({ r }: Cpu, r0: number, r1: number, r2: number, r3: number): void {
  r[0] = r0;
  r[1] = r1;
  r[2] = r2;
  r[3] = r3;
}

export const STRING_SEARCH: Routines = {
  CMPC3: resumable(
    (cpu, { value: v }) => loadRegisters(cpu, lengthIn(v[0]), v[1], lengthIn(v[0]), v[2]),
    compare,
  ),
  CMPC5: resumable(
    (cpu, { value: v }) =>
      loadRegisters(cpu, lengthAndCharacter(v[0], v[2]), v[1], lengthIn(v[3]), v[4]),
    compare,
  ),
  LOCC: locate(countUntil),
  SKPC: locate(countWhile),
  SCANC: scan(true),
  SPANC: scan(false),
  MATCHC: resumable(
    (cpu, { value: v }) => loadRegisters(cpu, lengthIn(v[0]), v[1], lengthIn(v[2]), v[3]),
    match,
  ),
  CRC: resumable(
    (cpu, { value: v }) => loadRegisters(cpu, lengthIn(v[2]), v[3], v[1], v[0]),
    cyclicRedundancyCheck,
  ),
};
