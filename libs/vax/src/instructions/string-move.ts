// MOVC3, MOVC5, MOVTC and MOVTUC. While one is in progress:
//
//   R0 source length and fill (or escape)   R1 source        R4 bytes done so far
//   R2 destination length                   R3 destination   R5 translation table

import { PAGE_BYTES, PAGE_OFFSET_MASK, V } from '../architecture/constants';
import { compareCodes, signExtend } from '../architecture/numbers';
import type { Cpu } from '../processor/cpu';
import type { Routine, Routines } from './instruction';
import {
  characterIn,
  chargeForBytes,
  lengthAndCharacter,
  lengthIn,
  readable,
  resumable,
  withinPage,
  writable,
} from './resumable';
import { TableReader } from './table-reader';

/** Takes the operands by number: the destination's length, with its address next, and a table. */
const begin =
  (destinationLength: number, destination: number, table: number): Routine =>
  ({ r }, { value }) => {
    r[0] = lengthAndCharacter(value[0], value[2]);
    r[1] = value[1];
    r[2] = lengthIn(value[destinationLength]);
    r[3] = value[destination];
    r[4] = 0;
    r[5] = value[table];
  };

const bytesToMove = (r: Int32Array): number => Math.min(lengthIn(r[0]), lengthIn(r[2]));

/** A destination that begins inside the source must be written from the far end. */
const movesBackwards = (r: Int32Array): boolean => (r[3] - r[1]) >>> 0 < bytesToMove(r);

/**
 * Where the next piece starts. It lies within one page of the source and one of the destination.
 */
function pieceOffset(r: Int32Array, backwards: boolean): number {
  const done = lengthIn(r[4]);
  if (!backwards) return done;
  const last = bytesToMove(r) - done - 1;
  return last - Math.min(last, (r[1] + last) & PAGE_OFFSET_MASK, (r[3] + last) & PAGE_OFFSET_MASK);
}

function pieceLength(r: Int32Array, backwards: boolean, offset: number): number {
  const left = bytesToMove(r) - lengthIn(r[4]);
  return backwards ? left - offset : withinPage(r[1] + offset, withinPage(r[3] + offset, left));
}

function copyPiece(cpu: Cpu): void {
  const { r } = cpu;
  const backwards = movesBackwards(r);
  const offset = pieceOffset(r, backwards);
  const count = pieceLength(r, backwards, offset);
  const from = readable(cpu, r[1] + offset);
  cpu.memory.copy(writable(cpu, r[3] + offset), from, count);
  r[4] += count;
  chargeForBytes(cpu, count);
}

const translated = new Uint8Array(PAGE_BYTES);

/** Returns false if it met the escape character. It stores nothing until the table cannot fault. */
function translatePiece(cpu: Cpu, backwards: boolean, escape?: number): boolean {
  const { r, memory } = cpu;
  const offset = pieceOffset(r, backwards);
  const length = pieceLength(r, backwards, offset);
  const from = readable(cpu, r[1] + offset);
  const table = new TableReader(cpu, r[5]);
  let count = 0;
  for (; count < length; count++) {
    translated[count] = table.byte(memory.bytes[from + count]);
    if (translated[count] === escape) break;
  }
  if (count === 0) return false;
  const to = writable(cpu, r[3] + offset);
  const bytes = memory.modify(to, count);
  for (let i = 0; i < count; i++) bytes[to + i] = translated[i];
  r[4] += count;
  chargeForBytes(cpu, count);
  return count === length;
}

/** Fills some of what the source did not reach. Returns true when the destination is complete. */
function fillPiece(cpu: Cpu): boolean {
  const { r } = cpu;
  const done = lengthIn(r[4]);
  if (done >= lengthIn(r[2])) return true;
  if (done < bytesToMove(r)) return false;
  const count = withinPage(r[3] + done, lengthIn(r[2]) - done);
  cpu.memory.fill(writable(cpu, r[3] + done), count, characterIn(r[0]));
  r[4] += count;
  chargeForBytes(cpu, count);
  return done + count === lengthIn(r[2]);
}

/** Leaves what is left of the source in R0 and R1, and the end of the destination in R3. */
function finish(cpu: Cpu, moved: number, written: number): void {
  const { r } = cpu;
  cpu.cc = compareCodes(signExtend(r[0], 2), signExtend(r[2], 2));
  r[0] = lengthIn(r[0]) - moved;
  r[1] += moved;
  r[3] += written;
  r[4] = lengthIn(r[2]) - written;
  r[2] = 0;
}

/** The translating moves end with the table in R3 and the destination in R5. */
function swapTableAndDestination({ r }: Cpu): void {
  const table = r[5];
  r[5] = r[3];
  r[3] = table;
}

function move(cpu: Cpu): boolean {
  const { r } = cpu;
  if (lengthIn(r[4]) < bytesToMove(r)) copyPiece(cpu);
  if (!fillPiece(cpu)) return false;
  finish(cpu, bytesToMove(r), lengthIn(r[2]));
  r[5] = 0;
  return true;
}

function moveTranslated(cpu: Cpu): boolean {
  const { r } = cpu;
  if (lengthIn(r[4]) < bytesToMove(r)) translatePiece(cpu, movesBackwards(r));
  if (!fillPiece(cpu)) return false;
  finish(cpu, bytesToMove(r), lengthIn(r[2]));
  swapTableAndDestination(cpu);
  return true;
}

function moveUntilEscape(cpu: Cpu): boolean {
  const { r } = cpu;
  const escaped = lengthIn(r[4]) < bytesToMove(r) && !translatePiece(cpu, false, characterIn(r[0]));
  const done = lengthIn(r[4]);
  if (!escaped && done < bytesToMove(r)) return false;
  finish(cpu, done, done);
  swapTableAndDestination(cpu);
  if (escaped) cpu.cc |= V;
  return true;
}

export const STRING_MOVE: Routines = {
  MOVC3: resumable(begin(0, 2, 0), move),
  MOVC5: resumable(begin(3, 4, 0), move),
  MOVTC: resumable(begin(4, 5, 3), moveTranslated),
  MOVTUC: resumable(begin(4, 5, 3), moveUntilEscape),
};
