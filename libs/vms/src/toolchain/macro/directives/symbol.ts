// The directives that make symbols known beyond the module.
import { STORE } from '../../object/stores';
import type { Directive, Directives } from '../assembly';
import { combine, constant, type Expression, type UserSymbol } from '../expression';
import { fail } from '../messages';
import { stored } from '../output';
import { parseAbsolute, parseExpression } from '../parse-expression';

/** AP and FP, which a call saves by itself: with either in the mask, it faults. */
const RESERVED_MASK_BITS = 0x3000;

function declare(properties: Partial<UserSymbol>): Directive {
  return (assembly, cursor) => {
    for (const name of cursor.words()) Object.assign(assembly.symbol(name), properties);
  };
}

const entry: Directive = (assembly, cursor) => {
  const symbol = assembly.defineLabel(cursor.expectName(), true);
  cursor.accept(',');
  const mask = cursor.atEnd ? 0 : parseAbsolute(assembly, cursor, 'EMSKNOTABS');
  symbol.entryMask = mask & 0xffff;
  assembly.emit(stored(STORE.word, constant(mask)));
  if (mask & RESERVED_MASK_BITS) fail('ILLMASKBIT');
};

/** A copy of an entry point's mask, with more registers if they are given. */
const mask: Directive = (assembly, cursor) => {
  const symbol = assembly.symbol(cursor.expectName());
  symbol.isReferenced = true;
  const copy: Expression = { kind: 'entryMask', symbol };
  cursor.accept(',');
  const value = cursor.atEnd ? copy : combine('!', copy, parseExpression(assembly, cursor));
  assembly.emit(stored(STORE.word, value));
};

/** In a shareable image, makes a routine universal, to be entered here. */
const transfer: Directive = (assembly, cursor) => {
  const symbol = Object.assign(assembly.symbol(cursor.expectName()), {
    isGlobal: true,
    isReferenced: true,
  });
  const { psect } = assembly.output;
  assembly.transferVectors.push({ name: symbol.name, psect, offset: psect.offset });
};

export const SYMBOL_DIRECTIVES: Directives = {
  '.ENTRY': entry,
  '.MASK .VECTOR': mask,
  '.GLOBAL .GLOBL .EXTERNAL .EXTRN': declare({ isGlobal: true }),
  '.WEAK': declare({ isGlobal: true, isWeak: true }),
  '.TRANSFER': transfer,
  '.DEBUG'(assembly, cursor) {
    for (const name of cursor.words()) assembly.debugNotes.want(assembly.symbol(name));
  },
};
