// The common string instructions, for when each string lies within one page and so is a single
// piece of work. Whenever one does not, the instruction is handed off to the interpreter's routine.

import { PAGE_BYTES, PAGE_OFFSET_MASK } from '../../architecture/constants';
import { BYTES_PER_CYCLE_SHIFT } from '../../instructions/resumable';
import { compared, tested } from '../condition-codes';
import type { Emitter } from '../emitter';
import type { Code } from '../fragment';
import { load, locate, locateInPage, plus } from '../memory-access';
import type { Operand } from '../operands';
import type { Template, Templates } from './template';

const cyclesFor = (bytes: Code): Code => `(${bytes} >> ${BYTES_PER_CYCLE_SHIFT})`;

/** Also makes sure that the budget can pay for the whole string. */
function locateString(e: Emitter, length: Code, va: Code, intent: 'read' | 'write'): Code {
  e.bailIf(`!lessUnsigned(${length} - 1, ${PAGE_BYTES}) || budget < ${cyclesFor(length)}`);
  return locateInPage(e, va, length, intent);
}

/** The three arguments by which the library takes a table. */
function locateTable(e: Emitter, { value: va }: Operand): Code {
  const last = locate(e, e.define(plus(va, 255)), 1, 'read');
  return `${locate(e, va, 1, 'read')}, ${last} - 255, ${PAGE_BYTES} - (${va} & ${PAGE_OFFSET_MASK})`;
}

function finish(e: Emitter, cycles: Code, registers: Code[]): void {
  e.change(`budget = budget - (${cycles});`);
  registers.forEach((value, n) => e.setRegister(n, value));
}

/** MOVC3 and MOVC5, and with a table MOVTC. */
function move(e: Emitter, operands: readonly Operand[], table?: Operand): void {
  const [sourceLength, source, fill, length, destination] = operands.map(({ value }) => value);
  const available = e.define(`${sourceLength} & 0xffff`);
  const count = e.define(`${available} < ${length} ? ${available} : ${length}`);
  const to = locateString(e, length, destination, 'write');
  // MOVC5 #0 is the way to clear memory, and its source may be any address at all.
  if (operands[0].constant !== 0) {
    const from = locateString(e, count, source, 'read');
    if (table) {
      e.bailIf(
        `${destination} !== ${source} && lessUnsigned(${destination} - ${source}, ${count})`,
      );
      e.change(`translateBytes(${to}, ${from}, ${count}, ${locateTable(e, table)});`);
    } else e.change(`copyBytes(${to}, ${from}, ${count});`);
  }
  const rest = e.define(`${length} - ${count}`);
  if (sourceLength !== length)
    e.change(`if (${rest}) fillBytes(${to} + ${count}, ${rest}, ${fill});`);
  const end = plus(destination, length);
  const [r3, r5] = table ? [table.value, end] : [end, '0'];
  const cycles = `${cyclesFor(count)} + ${cyclesFor(rest)}`;
  finish(e, cycles, [`${available} - ${count}`, plus(source, count), '0', r3, '0', r5]);
  e.setCodes(compared(sourceLength, length));
}

/** Compares what the strings have in common, and then what is left of the longer with the fill. */
function compare(e: Emitter, operands: readonly Operand[]): void {
  const [length1, first, fill, length2, second] = operands.map(({ value }) => value);
  const a = locateString(e, length1, first, 'read');
  const b = locateString(e, length2, second, 'read');
  const common = e.define(`${length1} < ${length2} ? ${length1} : ${length2}`);
  const same = e.define(`countEqual(${a}, ${b}, ${common})`);
  const tail = `(${length1} < ${length2} ? ${b} : ${a}) + ${common}, ${length1} + ${length2} - 2 * ${common}`;
  const filled =
    length1 === length2 ? '0' : e.define(`${same} < ${common} ? 0 : countWhile(${tail}, ${fill})`);
  const cycles = e.define(`${cyclesFor(same)} + ${cyclesFor(filled)}`);
  // With less to spare, the interpreter would stop between the two pieces.
  e.bailIf(`budget <= ${cycles}`);
  const [done1, done2] = [length1, length2].map((length) =>
    e.define(`${same} + (${length} > ${common} ? ${filled} : 0)`),
  );
  const byte = (pa: Code, done: Code, length: Code): Code =>
    e.define(`${done} < ${length} ? ${load(plus(pa, done), 1)} : ${fill}`);
  e.setCodes(compared(byte(a, done1, length1), byte(b, done2, length2)));
  finish(e, cycles, [
    `${length1} - ${done1}`,
    plus(first, done1),
    `${length2} - ${done2}`,
    plus(second, done2),
  ]);
}

function endSearch(e: Emitter, length: Code, string: Code, count: Code, ...more: Code[]): void {
  const skipped = e.define(count);
  const rest = e.define(`${length} - ${skipped}`);
  finish(e, cyclesFor(skipped), [rest, plus(string, skipped), ...more]);
  e.setCodes(tested(rest));
}

const search =
  (counter: string): Template =>
  (e, [character, { value: length }, { value: string }]) => {
    const pa = locateString(e, length, string, 'read');
    endSearch(e, length, string, `${counter}(${pa}, ${length}, ${character.value})`);
  };

const scan =
  (stopsAt: number): Template =>
  (e, [{ value: length }, { value: string }, table, mask]) => {
    const pa = locateString(e, length, string, 'read');
    const count = `countByTable(${pa}, ${length}, ${locateTable(e, table)}, ${mask.value}, ${stopsAt})`;
    endSearch(e, length, string, count, '0', table.value);
  };

export const STRING: Templates = {
  MOVC3: (e, [length, from, to]) => move(e, [length, from, length, length, to]),
  MOVC5: (e, op) => move(e, op),
  MOVTC: (e, op) => move(e, op.toSpliced(3, 1), op[3]),
  CMPC3: (e, [length, first, second]) => compare(e, [length, first, length, length, second]),
  CMPC5: compare,
  LOCC: search('countUntil'),
  SKPC: search('countWhile'),
  SCANC: scan(1),
  SPANC: scan(0),
};
