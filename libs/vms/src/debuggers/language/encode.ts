// From what the user types as a new value to the bytes that are to be stored.
import { encodeFloat, TYPE_BYTES } from '@vaxcluster/vax';
import { bytesOf, upcase } from '../../defs';
import { assembleOneInstruction, type KnownValue } from '../../toolchain';
import { complain, quotedText } from './commands';
import { registerNamed } from './expression';
import { FLOAT_TYPES, type Format, INTEGER_BYTES, integerIn } from './formats';
import type { Inspector } from './inspector';
import type { Symbols } from './symbols';

/** What the assembler must get as it stands, and then the words that may be symbols or numbers. */
const OPERAND_PIECE =
  /\^M<[^>]*>|\^A(.).*?\1|\^[XDOB]\w+|\b[BWLGSI]\^|\d+\.\d*(?:E[+-]?\d+)?|([\w$.]+(?:\\[\w$.]+)*)/gi;

/** The assembler counts in decimal and knows none of the program's symbols, so they are put in its terms. */
export function encodeInstruction(
  text: string,
  address: number,
  symbols: Symbols,
  radix: number,
): Uint8Array {
  const known = new Map<string, KnownValue>();
  const inAssemblersTerms = (piece: string, _: string, word?: string): string => {
    const name = upcase(word ?? '');
    if (name === '' || name === '.' || registerNamed(name) !== undefined) return piece;
    const symbol = /^\d/.test(name) ? undefined : symbols.find(name);
    if (!symbol) {
      const value = integerIn(name, radix);
      return `${value ?? complain('NOSYMBOL', `symbol '${name}' is not in the symbol table`)}`;
    }
    known.set(`S${known.size}`, { value: symbol.value, isAddress: symbol.kind !== 'constant' });
    return `S${known.size - 1}`;
  };
  const [, mnemonic, operands] = /^\s*(\S*)([^]*)$/.exec(text) ?? [];
  const source = mnemonic + operands.replace(OPERAND_PIECE, inAssemblersTerms);
  const result = assembleOneInstruction(source, address, known);
  return 'bytes' in result ? result.bytes : complain(result.ident, result.problem);
}

function encodeInteger(
  text: string,
  size: number,
  inspector: Inspector,
  radix: number,
): Uint8Array {
  const wide = size > 4 && /^\d/.test(text) ? integerIn(text, radix) : undefined;
  const value = wide ?? BigInt(inspector.value(text, radix));
  if (value !== BigInt.asIntN(8 * size, value) && value !== BigInt.asUintN(8 * size, value))
    complain('NUMTRUNC', `${text} does not fit in ${size === 1 ? 'a byte' : `${size} bytes`}`);
  return Uint8Array.from({ length: size }, (_, at) => Number((value >> BigInt(8 * at)) & 0xffn));
}

function encodeReal(text: string, precision: 'f' | 'd' | 'g'): Uint8Array {
  try {
    if (/^[+-]?(\d+(\.\d*)?|\.\d+)(E[+-]?\d{1,4})?$/i.test(text))
      return encodeFloat(text, precision);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return complain('INVFLOAT', `${text} is not a floating number of ${TYPE_BYTES[precision]} bytes`);
}

/** Text is filled out with blanks to a length that the format gives. Numbers are read in `radix`. */
export function encodeValue(
  text: string,
  address: number,
  { type, lengthBytes }: Format,
  inspector: Inspector,
  radix: number,
): Uint8Array {
  const [size, precision] = [INTEGER_BYTES[type], FLOAT_TYPES[type]];
  if (size) return encodeInteger(text, size, inspector, radix);
  if (precision) return encodeReal(text, precision);
  const inside = quotedText(text);
  if (type === 'INSTRUCTION') return encodeInstruction(inside, address, inspector.symbols, radix);
  const most = type === 'ASCIC' ? 0xff : (lengthBytes ?? Infinity);
  if (inside.length > most) complain('STRTOOLONG', `there is room for only ${most} characters`);
  if (type === 'ASCIC') return Uint8Array.of(inside.length, ...bytesOf(inside));
  return bytesOf(type === 'ASCIZ' ? `${inside}\0` : inside.padEnd(lengthBytes ?? 0));
}
