// MOVC3, MOVC5, MOVTC and MOVTUC. While one is in progress:
//
//   R0 source length and fill (or escape)   R1 source        R4 bytes done so far
//   R2 destination length                   R3 destination   R5 translation table

import { PAGE_OFFSET_MASK, V } from '../architecture/constants';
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

function copyPiece(cpu: Cpu): void {
  const { r } = cpu;
  const left = bytesToMove(r) - lengthIn(r[4]);
  let offset = lengthIn(r[4]);
  let count = withinPage(r[1] + offset, withinPage(r[3] + offset, left));
  if (movesBackwards(r)) {
    const inSourcePage = ((r[1] + left - 1) & PAGE_OFFSET_MASK) + 1;
    const inDestinationPage = ((r[3] + left - 1) & PAGE_OFFSET_MASK) + 1;
    count = Math.min(left, inSourcePage, inDestinationPage);
    offset = left - count;
  }
  const from = readable(cpu, r[1] + offset);
  cpu.memory.copy(writable(cpu, r[3] + offset), from, count);
  r[4] += count;
  chargeForBytes(cpu, count);
}

const TRANSLATED_PIECE_BYTES = 256;

/** Returns false if it met the escape character. A byte at a time, as the table can fault too. */
function translatePiece(cpu: Cpu, backwards: boolean, escape?: number): boolean {
  const { r } = cpu;
  const total = bytesToMove(r);
  const first = lengthIn(r[4]);
  const end = Math.min(total, first + TRANSLATED_PIECE_BYTES);
  for (let done = first; done < end; r[4] = ++done) {
    const offset = backwards ? total - 1 - done : done;
    const translated = cpu.load(r[5] + (cpu.load(r[1] + offset, 1) & 0xff), 1) & 0xff;
    if (translated === escape) return false;
    cpu.store(r[3] + offset, 1, translated);
  }
  chargeForBytes(cpu, end - first);
  return true;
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
  const escaped = !translatePiece(cpu, false, characterIn(r[0]));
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
