// The directives that store data or reserve room for it.
import { TYPE_BYTES, type FloatType } from '@vaxcluster/vax';
import { bytesOf } from '../../../defs';
import { STORE, type Store } from '../../object/stores';
import type { Assembly, Directive, Directives } from '../assembly';
import type { Cursor } from '../cursor';
import { combine, constant } from '../expression';
import { expectFloat } from '../literals';
import { fail } from '../messages';
import { byteOf, sizeOf, stored, type Contents } from '../output';
import { parseAbsolute, parseExpression, parseWide } from '../parse-expression';

/** DSC$B_DTYPE and DSC$B_CLASS of a fixed-length text string. */
const TEXT_DESCRIPTOR_KIND = 0x010e;
const MAX_PACKED_DIGITS = 31;

/** A list of values, each perhaps with a [count]. One left out is zero. */
function integers(store: Store): Directive {
  return (assembly, cursor) => {
    do {
      const isOmitted = cursor.atEnd || cursor.peek() === ',';
      const value = isOmitted ? constant(0) : parseExpression(assembly, cursor);
      assembly.emit(stored(store, value), readRepeatCount(assembly, cursor));
    } while (cursor.accept(','));
  };
}

function readRepeatCount(assembly: Assembly, cursor: Cursor): number {
  if (!cursor.accept('[')) return 1;
  const count = parseAbsolute(assembly, cursor, 'RPTCNTNABS');
  cursor.expect(']', 'DIRSYNX');
  return Math.max(count, 0);
}

/** A list of values wider than an expression, or of another kind. */
function wideValues(
  size: number,
  parse: (assembly: Assembly, cursor: Cursor) => Contents[],
): Directive {
  return (assembly, cursor) => {
    do {
      const parts = cursor.atEnd
        ? [{ kind: 'number', bytes: new Uint8Array(size) } as const]
        : parse(assembly, cursor);
      const count = readRepeatCount(assembly, cursor);
      if (parts.length > 1 && count !== 1) fail('SYMNOTABS', 'a value to repeat must be known');
      for (const part of parts) assembly.emit(part, count);
    } while (cursor.accept(','));
  };
}

function wideIntegers(size: number): Directive {
  return wideValues(size, (assembly, cursor) => parseWide(assembly, cursor, size));
}

function floats(type: FloatType): Directive {
  return wideValues(TYPE_BYTES[type], (assembly, cursor) => [
    { kind: 'number', bytes: expectFloat(assembly, cursor, type) },
  ]);
}

function block(unitBytes: number): Directive {
  return (assembly, cursor) => {
    const count = cursor.atEnd ? 1 : parseAbsolute(assembly, cursor, 'BLKEXPNABS');
    const { output } = assembly;
    output.moveTo(output.psect.offset + count * unitBytes);
    assembly.listing.showValue(output.psect.offset);
  };
}

/** Delimited pieces and <expression> bytes, run together. */
function readString(assembly: Assembly, cursor: Cursor): Contents[] {
  const pieces: Contents[] = [];
  while (!cursor.atEnd) {
    if (cursor.accept('<')) {
      pieces.push(stored(STORE.byte, parseExpression(assembly, cursor)));
      cursor.expect('>', 'DIRSYNX');
    } else if (cursor.here > '~') {
      fail('ILLCHR', 'a string delimiter must be a plain ASCII character');
    } else {
      pieces.push({ kind: 'text', bytes: bytesOf(cursor.delimited()) });
    }
  }
  return pieces;
}

function string(
  frame: (text: Contents[], length: number, assembly: Assembly) => Contents[],
): Directive {
  return (assembly, cursor) => {
    const text = readString(assembly, cursor);
    const length = text.reduce((sum, piece) => sum + sizeOf(piece), 0);
    for (const part of frame(text, length, assembly)) assembly.emit(part);
  };
}

const packed: Directive = (assembly, cursor) => {
  const sign = cursor.match(/[+-]/y) === '-' ? 'd' : 'c';
  const digits = cursor.word() ?? '';
  if (!/^\d+$/.test(digits)) fail('NOTDECSTRG');
  if (digits.length > MAX_PACKED_DIGITS) fail('PACTOOLONG');
  const nibbles = (digits.length % 2 ? digits : `0${digits}`) + sign;
  const bytes = Uint8Array.from(nibbles.match(/../g) ?? [], (pair) => parseInt(pair, 16));
  assembly.emit({ kind: 'text', bytes });
  if (cursor.accept(',')) assembly.assign(cursor.expectName(), constant(digits.length));
};

export const DATA_DIRECTIVES: Directives = {
  '.BYTE': integers(STORE.byte),
  '.WORD': integers(STORE.word),
  '.LONG': integers(STORE.long),
  '.SIGNED_BYTE': integers(STORE.signedByte),
  '.SIGNED_WORD': integers(STORE.signedWord),
  '.ADDRESS': integers(STORE.address),
  '.QUAD': wideIntegers(8),
  '.OCTA': wideIntegers(16),
  '.FLOAT .F_FLOATING': floats('f'),
  '.DOUBLE .D_FLOATING': floats('d'),
  '.G_FLOATING': floats('g'),
  '.H_FLOATING': floats('h'),
  '.PACKED': packed,

  '.BLKB': block(1),
  '.BLKW': block(2),
  '.BLKL .BLKA .BLKF': block(4),
  '.BLKQ .BLKD .BLKG': block(8),
  '.BLKO .BLKH': block(16),

  '.ASCII': string((text) => text),
  '.ASCIZ': string((text) => [...text, byteOf(0)]),
  '.ASCIC': string((text, length) =>
    length > 0xff
      ? fail('ASCTOOLONG', 'a counted string holds at most 255 characters')
      : [byteOf(length), ...text],
  ),
  '.ASCID': string((text, length, { output }) => [
    stored(STORE.word, constant(length)),
    stored(STORE.word, constant(TEXT_DESCRIPTOR_KIND)),
    stored(STORE.address, combine('+', output.location, constant(8))),
    ...text,
  ]),
};
