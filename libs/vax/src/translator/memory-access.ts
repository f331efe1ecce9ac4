// Memory in generated code: the translation buffer's one comparison, inline, then a plain load or
// store. A miss bails out, and the interpreter fills the buffer or takes the fault.

import { PAGE_BYTES, PAGE_OFFSET_MASK, SP } from '../architecture/constants';
import { readRight, writeRight } from '../memory/rights';
import { SLOT_HASH, UNWATCHED } from '../memory/translation-buffer';
import type { Emitter } from './emitter';
import type { Code } from './fragment';

export type Intent = 'read' | 'write';

const BITS: Record<number, string> = { 1: 'Int8', 2: 'Int16', 4: 'Int32' };

export const plus = (base: Code, offset: number | Code): Code =>
  offset === 0 ? base : `(${base} + ${offset} | 0)`;

export const load = (pa: Code, size: number): Code => `memory.get${BITS[size]}(${pa}, true)`;

export const store = (pa: Code, size: number, value: Code): Code =>
  `memory.set${BITS[size]}(${pa}, ${value}, true);`;

/** The physical address of 1 to 512 bytes, which must lie in one page. */
export function locate(e: Emitter, va: Code, length: number | Code, intent: Intent): Code {
  const { mode } = e.surroundings;
  const { low, high, mask } = SLOT_HASH;
  const rights = intent === 'read' ? readRight(mode) : writeRight(mode) | UNWATCHED;
  const slot = e.define(`(${va} >>> ${low} ^ ${va} >>> ${high}) & ${mask}`);
  const last = plus(va, typeof length === 'number' ? length - 1 : `${length} - 1`);
  const misses = `(tb[${slot}] | ${PAGE_OFFSET_MASK ^ rights}) !== (${last} | ${PAGE_OFFSET_MASK})`;
  const translated = `${va} + tb[${slot} + 1] | 0`;
  if (!e.isTroublesome) {
    e.bailIf(misses);
    return e.define(translated);
  }
  const lookHarder = intent === 'read' ? 'findReadable' : 'findWritable';
  const pa = e.define(`${misses} ? ${lookHarder}(${va}, ${length}, ${mode}) | 0 : ${translated}`);
  e.bailIf(`${pa} < 0`);
  return pa;
}

export function read(e: Emitter, va: Code, size: number): Code {
  return e.define(load(locate(e, va, size, 'read'), size));
}

/**
 * Locates a run of longwords, and returns the way from an offset to its physical address. A call
 * frame that lies across two pages does so at every call, so troublesome code allows for it.
 */
export function locateLongwords(
  e: Emitter,
  va: Code,
  length: number | Code,
  intent: Intent,
): (offset: number | Code) => Code {
  if (!e.isTroublesome) {
    const pa = locate(e, va, length, intent);
    return (offset) => plus(pa, offset);
  }
  const room = e.define(`${PAGE_BYTES} - (${va} & ${PAGE_OFFSET_MASK})`);
  e.bailIf(`${room} < ${length} && (${va} & 3) !== 0`);
  const split = e.define(`${room} < ${length} ? ${room} : 0`);
  const first = locate(e, va, e.define(`${split} || ${length}`), intent);
  const rest = locate(e, e.define(plus(va, split)), e.define(`${length} - ${split}`), intent);
  const second = e.define(`${rest} - ${split} | 0`);
  return (offset) => plus(`(${offset} < ${split} ? ${first} : ${second})`, offset);
}

export function push(e: Emitter, value: Code): void {
  const top = e.define(plus(e.register(SP), -4));
  e.change(store(locate(e, top, 4, 'write'), 4, value));
  e.setRegister(SP, top);
}
