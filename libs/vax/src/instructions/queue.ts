// Doubly linked queues. Each entry begins with a forward and a backward link. Every longword to be
// written is checked first, so that a fault never leaves a queue half changed.
//
// In an absolute queue a link is an address. In a self-relative queue it is a distance, entries
// are quadword aligned, and bit 0 of the header's forward link says that someone else has it.

import { C, V, Z } from '../architecture/constants';
import { reservedOperand } from '../architecture/fault';
import { compareCodes } from '../architecture/numbers';
import type { Cpu } from '../processor/cpu';
import { IN_MEMORY } from '../processor/operands';
import type { Routine, Routines } from './instruction';

export const FORWARD = 0;
export const BACKWARD = 4;

const insertAbsolute: Routine = (cpu, op) => {
  const entry = op.value[0];
  const predecessor = op.value[1];
  cpu.checkWritable(predecessor + FORWARD, 4);
  const successor = cpu.load(predecessor + FORWARD, 4);
  cpu.checkWritable(successor + BACKWARD, 4);
  cpu.checkWritable(entry, 8);
  cpu.store(entry + FORWARD, 4, successor);
  cpu.store(entry + BACKWARD, 4, predecessor);
  cpu.store(successor + BACKWARD, 4, entry);
  cpu.store(predecessor + FORWARD, 4, entry);
  cpu.cc = compareCodes(successor, predecessor);
};

const removeAbsolute: Routine = (cpu, op) => {
  const entry = op.value[0];
  const successor = cpu.load(entry + FORWARD, 4);
  const predecessor = cpu.load(entry + BACKWARD, 4);
  const wasEmpty = predecessor === entry;
  if (!wasEmpty) {
    cpu.checkWritable(successor + BACKWARD, 4);
    op.checkWritable(1, 4);
    cpu.store(predecessor + FORWARD, 4, successor);
    cpu.store(successor + BACKWARD, 4, predecessor);
  }
  op.store(1, 4, entry);
  cpu.cc = compareCodes(successor, predecessor) | (wasEmpty ? V : 0);
};

function aligned(address: number): number {
  if ((address & 7) !== 0) throw reservedOperand();
  return address;
}

function isBusy(cpu: Cpu, header: number): boolean {
  cpu.checkWritable(header, 8);
  const link = cpu.load(header + FORWARD, 4);
  aligned(link & ~1);
  return (link & 1) !== 0;
}

function neighbour(cpu: Cpu, entry: number, direction: number): number {
  return aligned((entry + cpu.load(entry + direction, 4)) | 0);
}

/** Makes `to` the neighbour of `from` in a direction, and `from` its neighbour in the other. */
function link(cpu: Cpu, from: number, direction: number, to: number): void {
  cpu.store(from + direction, 4, to - from);
  cpu.store(to + (direction ^ BACKWARD), 4, from - to);
}

/** The head is the header's forward neighbour, and the tail its backward one. */
const insertRelative =
  (direction: number): Routine =>
  (cpu, op) => {
    const entry = aligned(op.value[0]);
    const header = aligned(op.value[1]);
    if (entry === header) throw reservedOperand();
    cpu.checkWritable(entry, 8);
    if (isBusy(cpu, header)) {
      cpu.cc = C;
      return;
    }
    const wasEmpty = cpu.load(header + FORWARD, 4) === 0;
    const next = wasEmpty ? header : neighbour(cpu, header, direction);
    cpu.checkWritable(next, 8);
    link(cpu, entry, direction, next);
    link(cpu, header, direction, entry);
    cpu.cc = wasEmpty ? Z : 0;
  };

const removeRelative =
  (direction: number): Routine =>
  (cpu, op) => {
    const header = aligned(op.value[0]);
    if (op.register[1] === IN_MEMORY && op.address[1] === header) throw reservedOperand();
    op.checkWritable(1, 4);
    if (isBusy(cpu, header)) {
      cpu.cc = V | C;
    } else if (cpu.load(header + FORWARD, 4) === 0) {
      op.store(1, 4, header);
      cpu.cc = Z | V;
    } else {
      const entry = neighbour(cpu, header, direction);
      const next = neighbour(cpu, entry, direction);
      cpu.checkWritable(next, 8);
      link(cpu, header, direction, next);
      op.store(1, 4, entry);
      cpu.cc = next === header ? Z : 0;
    }
  };

export const QUEUE: Routines = {
  INSQUE: insertAbsolute,
  REMQUE: removeAbsolute,
  INSQHI: insertRelative(FORWARD),
  INSQTI: insertRelative(BACKWARD),
  REMQHI: removeRelative(FORWARD),
  REMQTI: removeRelative(BACKWARD),
};
