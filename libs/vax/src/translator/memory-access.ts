// Memory in generated code: the translation buffer's one comparison, inline, then a plain load or
// store. A miss bails out, and the interpreter fills the buffer or takes the fault. Only for an
// instruction that has proved troublesome does a miss try slow-access.ts first.

import { PAGE_BYTES, PAGE_OFFSET_MASK, SP } from '../architecture/constants';
import { readRight, writeRight } from '../memory/rights';
import { SLOT_HASH, UNWATCHED } from '../memory/translation-buffer';
import type { Emitter } from './emitter';
import type { Code } from './fragment';

/** The methods of SlowAccess. */
export type Intent = 'read' | 'write' | 'writeAlone';

const BITS: Record<number, string> = { 1: 'Int8', 2: 'Int16', 4: 'Int32' };

export const plus = (base: Code, offset: number | Code): Code =>
  offset === 0 ? base : `(${base} + ${offset} | 0)`;

export const load = (pa: Code, size: number): Code => `memory.get${BITS[size]}(${pa}, true)`;

export const store = (pa: Code, size: number, value: Code): Code =>
  `memory.set${BITS[size]}(${pa}, ${value}, true);`;

function unless(e: Emitter, misses: Code, pa: Code, slowly: Code): Code {
  if (!e.isTroublesome) {
    e.bailIf(misses);
    return e.define(pa);
  }
  const found = e.define(`${misses} ? slowAccess.${slowly} | 0 : ${pa}`);
  e.bailIf(`${found} < 0`);
  return found;
}

/** The physical address of 1 to 512 bytes. */
export function locate(e: Emitter, va: Code, length: number | Code, intent: Intent): Code {
  const { mode } = e.surroundings;
  const { low, high, mask } = SLOT_HASH;
  const rights = intent === 'read' ? readRight(mode) : writeRight(mode) | UNWATCHED;
  const slot = e.define(`(${va} >>> ${low} ^ ${va} >>> ${high}) & ${mask}`);
  const last = plus(va, typeof length === 'number' ? length - 1 : `${length} - 1`);
  const misses = `(tb[${slot}] | ${PAGE_OFFSET_MASK ^ rights}) !== (${last} | ${PAGE_OFFSET_MASK})`;
  return unless(e, misses, `${va} + tb[${slot} + 1] | 0`, `${intent}(${va}, ${length})`);
}

/** Locates more of something that is being read, once its start has said how long it is. */
export function extend(e: Emitter, va: Code, pa: Code, length: Code): Code {
  const crosses = `(${va} & ${PAGE_OFFSET_MASK}) + ${length} > ${PAGE_BYTES}`;
  return unless(e, crosses, pa, `read(${va}, ${length})`);
}

export function read(e: Emitter, va: Code, size: number): Code {
  return e.define(load(locate(e, va, size, 'read'), size));
}

/** Makes the only stores of an instruction: longwords, each at an offset within one range. */
export function writeLongwords(
  e: Emitter,
  va: Code,
  length: number | Code,
  longwords: readonly (readonly [offset: number | Code, value: Code])[],
): void {
  const pa = locate(e, va, length, 'writeAlone');
  for (const [offset, value] of longwords) e.add(store(plus(pa, offset), 4, value));
  if (e.isTroublesome) e.add(`if (${pa} >= memoryEnd) slowAccess.scatter(${pa}, ${length});`);
  e.commit();
}

export function push(e: Emitter, value: Code): void {
  const top = e.define(plus(e.register(SP), -4));
  writeLongwords(e, top, 4, [[0, value]]);
  e.setRegister(SP, top);
}
