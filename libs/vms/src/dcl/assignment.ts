// Assignment statements. A colon takes the text as it stands instead of as an expression, a second equals
// sign makes the symbol global, and [offset,size] overlays characters (with the colon) or bits (without).
import { normalize, syntaxError, unquote } from '../cli';
import { bytesOf, CLI, textOf, upcase } from '../defs';
import type { Routine } from '../exec';
import { evaluate, evaluateList } from './expression';
import { MAX_STRING_LENGTH } from './limits';
import type { Context } from './session';
import { substituteAmpersands } from './substitution';
import { integerOf } from './values';

const ASSIGNMENT = /^([\w$]+(?:\*[\w$]*)?)[ \t]*(?:\[([^\]]*)\][ \t]*)?(:?)=(=?)/;

const MAX_BITS = 32;

export const isAssignment = (line: string): boolean => ASSIGNMENT.test(line);

function overlayText(old: string, offset: number, size: number, text: string): string {
  if (offset + size > MAX_STRING_LENGTH) throw syntaxError(CLI.INVRANGE);
  return (
    old.slice(0, offset).padEnd(offset) +
    text.slice(0, size).padEnd(size) +
    old.slice(offset + size)
  );
}

function overlayBits(old: string, offset: number, size: number, bits: number): string {
  if (size > MAX_BITS || offset + size > 8 * MAX_STRING_LENGTH) throw syntaxError(CLI.INVRANGE);
  const bytes = bytesOf(old.padEnd(Math.ceil((offset + size) / 8), '\0'));
  for (let bit = 0, at = offset; bit < size; bit++, at++) {
    bytes[at >> 3] = (bytes[at >> 3] & ~(1 << (at & 7))) | (((bits >>> bit) & 1) << (at & 7));
  }
  return textOf(bytes);
}

export function* assign(context: Context, line: string): Routine {
  const [prefix = '', spelling, field, isText, isGlobal] = ASSIGNMENT.exec(line) ?? [];
  const name = upcase(spelling);
  const rest = line.slice(prefix.length);
  let value = isText
    ? unquote(normalize(rest))
    : yield* evaluate(context, substituteAmpersands(context, rest));
  if (field !== undefined) {
    const [offset, size, ...others] = (yield* evaluateList(context, field)).map(integerOf);
    if (!(offset >= 0 && size >= 0) || others.length > 0) throw syntaxError(CLI.INVRANGE);
    const { session } = context;
    const old = `${(isGlobal ? session.globals.find(name) : session.findSymbol(name))?.value ?? ''}`;
    value = isText
      ? overlayText(old, offset, size, `${value}`)
      : overlayBits(old, offset, size, integerOf(value));
  }
  context.session.setSymbol(name, value, isGlobal !== '');
}
