// Memory in generated code: the translation buffer's one comparison, inline, then a plain load or
// store. A miss bails out, and the interpreter fills the buffer or takes the fault. A call on that
// path would slow the hits too, so only an instruction that has proved troublesome tries
// library/memory.ts first.

import { PAGE_BYTES, PAGE_OFFSET_MASK, SP } from '../architecture/constants';
import { readRight, writeRight } from '../memory/rights';
import { UNWATCHED } from '../memory/translation-buffer';
import type { Emitter } from './emitter';
import type { Code } from './fragment';
import { slotFor } from './library/memory';
import { stateWord } from './shared-state';

/** To write alone is to make an instruction's only write, which may then lie across two pages. */
export type Intent = 'read' | 'write' | 'writeAlone';

export const plus = (base: Code, offset: number | Code): Code =>
  offset === 0 ? base : `(${base} + ${offset})`;

export const load = (pa: Code, size: number): Code => `ram${8 * size}[${pa}]`;

export const store = (pa: Code, size: number, value: Code): Code => `${load(pa, size)} = ${value};`;

function unless(e: Emitter, misses: Code, pa: Code, slowly: Code | false): Code {
  if (!slowly) {
    e.bailIf(misses);
    return e.define(pa);
  }
  const found = e.define(pa);
  e.add(`if (${misses}) { ${found} = ${slowly};`);
  e.bailIf(`${found} < 0`);
  e.add('}');
  return found;
}

/** The physical address of 1 to 512 bytes. */
export function locate(
  e: Emitter,
  va: Code,
  length: number | Code,
  intent: Intent,
  { mode = e.surroundings.mode, isPatient = e.isTroublesome } = {},
): Code {
  const right = intent === 'read' ? readRight(mode) : writeRight(mode);
  const rights = intent === 'read' ? right : right | UNWATCHED;
  const find = intent === 'write' ? 'findInPage' : 'findAcrossPages';
  e.add(`slot = ${slotFor(va)};`);
  const last = plus(va, typeof length === 'number' ? length - 1 : `${length} - 1`);
  const misses = `(tbTag[slot] | ${PAGE_OFFSET_MASK ^ rights}) !== (${last} | ${PAGE_OFFSET_MASK})`;
  return unless(
    e,
    misses,
    `${va} + tbOffset[slot]`,
    isPatient && `${find}(${va}, ${length}, ${right})`,
  );
}

/** For a string: never pieced together from two pages, but writable though it is beside code. */
export function locateInPage(e: Emitter, va: Code, length: Code, intent: 'read' | 'write'): Code {
  return locate(e, va, length, intent, { isPatient: intent === 'write' });
}

/** Locates more of something that is being read, once its start has said how long it is. */
export function extend(e: Emitter, va: Code, pa: Code, length: Code): Code {
  const crosses = `(${va} & ${PAGE_OFFSET_MASK}) + ${length} > ${PAGE_BYTES}`;
  const slowly = `findAcrossPages(${va}, ${length}, ${readRight(e.surroundings.mode)})`;
  return unless(e, crosses, pa, e.isTroublesome && slowly);
}

export function read(e: Emitter, va: Code, size: number): Code {
  return e.define(load(locate(e, va, size, 'read'), size));
}

export function storeLongwords(e: Emitter, pa: Code, values: readonly Code[]): void {
  values.forEach((value, i) => e.add(store(plus(pa, 4 * i), 4, value)));
}

/** Makes the only stores of an instruction, all within one range. */
export function writeAlone(
  e: Emitter,
  va: Code,
  length: number | Code,
  write: (pa: Code) => void,
): void {
  const pa = locate(e, va, length, 'writeAlone');
  write(pa);
  if (e.isTroublesome)
    e.add(`if (${pa} >= ${stateWord('memoryBytes')}) scatter(${pa}, ${length});`);
  e.commit();
}

export function push(e: Emitter, value: Code): void {
  const top = e.define(plus(e.register(SP), -4));
  writeAlone(e, top, 4, (pa) => storeLongwords(e, pa, [value]));
  e.setRegister(SP, top);
}
