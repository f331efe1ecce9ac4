// Memory in generated code: the translation buffer's one comparison, inline, then a plain load or
// store. A miss bails out, and the interpreter fills the buffer or takes the fault. A call on that
// path would slow the hits too, so only an instruction that has proved troublesome tries
// slow-access.ts first.

import { PAGE_BYTES, PAGE_OFFSET_MASK, SP } from '../architecture/constants';
import { readRight, writeRight } from '../memory/rights';
import { SLOT_HASH, UNWATCHED } from '../memory/translation-buffer';
import type { Emitter } from './emitter';
import type { Code } from './fragment';

const SLOWLY = { read: 'slowRead', write: 'slowWrite', writeAlone: 'slowWriteAlone' } as const;

export type Intent = keyof typeof SLOWLY;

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
  isPatient = e.isTroublesome,
): Code {
  const { mode } = e.surroundings;
  const { low, high, mask } = SLOT_HASH;
  const rights = intent === 'read' ? readRight(mode) : writeRight(mode) | UNWATCHED;
  // As a byte offset, the slot is four times what it is as an index.
  e.add(`slot = (${va} >>> ${low - 2} ^ ${va} >>> ${high - 2}) & ${mask << 2};`);
  const last = plus(va, typeof length === 'number' ? length - 1 : `${length} - 1`);
  const misses = `(tbTag[slot] | ${PAGE_OFFSET_MASK ^ rights}) !== (${last} | ${PAGE_OFFSET_MASK})`;
  return unless(
    e,
    misses,
    `${va} + tbOffset[slot]`,
    isPatient && `${SLOWLY[intent]}(${va}, ${length})`,
  );
}

/** For a string: never pieced together from two pages, but writable though it is beside code. */
export function locateInPage(e: Emitter, va: Code, length: Code, intent: 'read' | 'write'): Code {
  return locate(e, va, length, intent, intent === 'write');
}

/** Locates more of something that is being read, once its start has said how long it is. */
export function extend(e: Emitter, va: Code, pa: Code, length: Code): Code {
  const crosses = `(${va} & ${PAGE_OFFSET_MASK}) + ${length} > ${PAGE_BYTES}`;
  return unless(e, crosses, pa, e.isTroublesome && `${SLOWLY.read}(${va}, ${length})`);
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
  if (e.isTroublesome)
    e.add(`if (${pa} >= ${e.surroundings.memoryBytes}) scatter(${pa}, ${length});`);
  e.commit();
}

export function push(e: Emitter, value: Code): void {
  const top = e.define(plus(e.register(SP), -4));
  writeLongwords(e, top, 4, [[0, value]]);
  e.setRegister(SP, top);
}
