// Operand specifiers in generated code. The addressing mode is settled at translation, so what is
// left to do at run time is an addition or two.

import { PC } from '../architecture/constants';
import type { DecodedOperand, MemorySpecifier } from '../architecture/decode';
import { lowBits } from '../architecture/numbers';
import { expandLiteral } from '../architecture/specifiers';
import type { Emitter } from './emitter';
import type { Code } from './fragment';
import { load, locate, plus, read, store } from './memory-access';

export interface Operand {
  readonly size: number;
  /** As in the interpreter: the first longword sign-extended, or an address. */
  readonly value: Code;
  readonly longwords: readonly Code[];
  /** The same as `value`, if it is known now. */
  readonly constant?: number;
  /** Where it is: one or the other, or neither for a constant. */
  readonly register?: number;
  readonly address?: Code;
  /** The physical address of an operand in memory that is read, written or modified. */
  readonly pa?: Code;
}

/** The low `size` bytes, sign-extended. */
export function narrow(value: Code, size: number): Code {
  return `${size === 4 ? '' : size === 1 ? 'signExtendByte' : 'signExtendWord'}(${value})`;
}

/** False for a reserved addressing mode, and for an immediate that is not simply read. */
export function isTranslatable({ specifier, access, size }: DecodedOperand): boolean {
  if (specifier.kind === 'literal' || specifier.kind === 'immediate') return access === 'r';
  if (specifier.kind === 'branch') return true;
  if (specifier.kind !== 'register') return specifier.index !== PC;
  return access !== 'a' && specifier.register + ((size - 1) >> 2) < PC;
}

function eachLongword<T>(size: number, make: (index: number) => T): T[] {
  return Array.from({ length: Math.ceil(size / 4) }, (_, index) => make(index));
}

function constant(size: number, longwords: readonly number[]): Operand {
  const codes = longwords.map((longword) => `(${longword})`);
  return { size, value: codes[0], longwords: codes, constant: longwords[0] };
}

function baseAddress(e: Emitter, specifier: MemorySpecifier, size: number): Code {
  const { kind, register, value, deferred } = specifier;
  if (register === PC) return `(${value})`;
  if (kind === 'autodecrement') e.step(register, -size);
  const address = e.define(plus(e.register(register), value));
  if (kind === 'autoincrement') e.step(register, deferred ? 4 : size);
  return address;
}

function addressOf(e: Emitter, specifier: MemorySpecifier, size: number): Code {
  const index = specifier.index === undefined ? undefined : e.define(e.register(specifier.index));
  const base = baseAddress(e, specifier, size);
  const address = specifier.deferred ? read(e, base, 4) : base;
  return index ? e.define(plus(address, `(${index} << ${Math.log2(size)})`)) : address;
}

function inMemory(e: Emitter, operand: DecodedOperand, specifier: MemorySpecifier): Operand {
  const { access, size } = operand;
  const address = addressOf(e, specifier, size);
  if (access === 'a' || access === 'v') {
    const isFixed =
      specifier.register === PC && !specifier.deferred && specifier.index === undefined;
    const known = isFixed ? specifier.value : undefined;
    return { size, value: address, longwords: [], address, constant: known };
  }
  const pa = locate(e, address, size, access === 'r' ? 'read' : 'write');
  const fetch = (i: number): Code => e.define(load(plus(pa, 4 * i), Math.min(size, 4)));
  const longwords = access === 'w' ? [] : eachLongword(size, fetch);
  return { size, value: longwords[0], longwords, address, pa };
}

export function evaluate(e: Emitter, operand: DecodedOperand): Operand {
  const { specifier, access, size, type } = operand;
  switch (specifier.kind) {
    case 'branch':
      return constant(4, [specifier.destination]);
    case 'literal':
      return constant(
        size,
        eachLongword(size, (i) => (i === 0 ? expandLiteral(specifier.value, type) : 0)),
      );
    case 'immediate':
      return constant(size, specifier.longwords);
    case 'register': {
      const { register } = specifier;
      const copy = (i: number): Code =>
        e.define(size < 4 ? narrow(e.register(register), size) : e.register(register + i));
      const longwords = access === 'r' || access === 'm' ? eachLongword(size, copy) : [];
      return { size, value: longwords[0], longwords, register };
    }
    default:
      return inMemory(e, operand, specifier);
  }
}

/** Stores a result, a longword at a time, in a write or modify operand. */
export function assign(e: Emitter, { size, register, pa }: Operand, ...longwords: Code[]): void {
  longwords.forEach((value, i) => {
    if (pa) return e.change(store(plus(pa, 4 * i), Math.min(size, 4), value));
    if (register === undefined) throw new Error('a result has nowhere to go');
    e.commit();
    const mask = lowBits(8 * size);
    const merged = size < 4 ? `${e.register(register)} & ${~mask} | (${value}) & ${mask}` : value;
    e.setRegister(register + i, merged);
  });
}
