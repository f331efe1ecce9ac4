// The common string instructions, when each string lies within one page and so is a single piece
// of work. Where that often fails, the instruction is handed off whole.

import { PAGE_BYTES } from '../../architecture/constants';
import { BYTES_PER_CYCLE_SHIFT } from '../../instructions/resumable';
import { compared, tested } from '../condition-codes';
import type { Emitter } from '../emitter';
import type { Code } from '../fragment';
import { load, locate, plus } from '../memory-access';
import type { Intent } from '../memory-access';
import type { Operand } from '../operands';
import { DECLINED } from './template';
import type { Template, Templates } from './template';

const cyclesFor = (bytes: Code): Code => `(${bytes} >> ${BYTES_PER_CYCLE_SHIFT})`;

/** Also makes sure that the budget can pay for the whole string. */
function locateString(e: Emitter, length: Code, { value: va }: Operand, intent: Intent): Code {
  e.bailIf(`${length} < 1 || ${length} > ${PAGE_BYTES} || budget < ${cyclesFor(length)}`);
  return locate(e, va, length, intent);
}

function finish(e: Emitter, cycles: Code, registers: Code[]): void {
  e.change(`budget = budget - (${cycles}) | 0;`);
  registers.forEach((value, n) => e.setRegister(n, value));
}

const move3: Template = (e, [{ value: length }, source, destination]) => {
  const from = locateString(e, length, source, 'read');
  const to = locateString(e, length, destination, 'write');
  e.change(`copyBytes(ram, ${to}, ${from}, ${length});`);
  const ends = [source, destination].map(({ value }) => plus(value, length));
  finish(e, cyclesFor(length), ['0', ends[0], '0', ends[1], '0', '0']);
  e.setCodes(tested('0'));
};

const move5: Template = (e, [sourceLength, source, fill, { value: length }, destination]) => {
  const available = e.define(`${sourceLength.value} & 65535`);
  const count = e.define(`${available} < ${length} ? ${available} : ${length}`);
  const rest = e.define(`${length} - ${count} | 0`);
  const to = locateString(e, length, destination, 'write');
  // MOVC5 #0 is the way to clear memory, and its source may be any address at all.
  if (sourceLength.constant !== 0) {
    const from = locateString(e, count, source, 'read');
    e.change(`copyBytes(ram, ${to}, ${from}, ${count});`);
  }
  e.change(`fillBytes(ram, ${plus(to, count)}, ${rest}, ${fill.value});`);
  const ends = [plus(source.value, count), plus(destination.value, length)];
  const cycles = `${cyclesFor(count)} + ${cyclesFor(rest)}`;
  finish(e, cycles, [`${available} - ${count} | 0`, ends[0], '0', ends[1], '0', '0']);
  e.setCodes(compared(sourceLength.value, length));
};

const compare3: Template = (e, [{ value: length }, first, second]) => {
  const a = locateString(e, length, first, 'read');
  const b = locateString(e, length, second, 'read');
  const same = e.define(`countEqual(ram, ${a}, ${b}, ${length}) | 0`);
  const rest = e.define(`${length} - ${same} | 0`);
  const differing = (pa: Code): Code => e.define(`${rest} === 0 ? 0 : ${load(plus(pa, same), 1)}`);
  e.setCodes(compared(differing(a), differing(b)));
  finish(e, cyclesFor(same), [rest, plus(first.value, same), rest, plus(second.value, same)]);
};

const search =
  (counter: string): Template =>
  (e, [character, { value: length }, string]) => {
    const pa = locateString(e, length, string, 'read');
    const skipped = e.define(`${counter}(ram, ${pa}, ${length}, ${character.value} & 255) | 0`);
    const rest = e.define(`${length} - ${skipped} | 0`);
    finish(e, cyclesFor(skipped), [rest, plus(string.value, skipped)]);
    e.setCodes(tested(rest));
  };

const unlessTroublesome =
  (template: Template): Template =>
  (e, op) =>
    e.isTroublesome ? DECLINED : template(e, op);

export const STRING: Templates = {
  MOVC3: unlessTroublesome(move3),
  MOVC5: unlessTroublesome(move5),
  CMPC3: unlessTroublesome(compare3),
  LOCC: unlessTroublesome(search('countUntil')),
  SKPC: unlessTroublesome(search('countWhile')),
};
