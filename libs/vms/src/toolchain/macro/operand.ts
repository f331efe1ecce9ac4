// Addressing modes. An operand's size is chosen as it is read, from what is known by then, and
// never changes: a distance that is not yet known gets a longword, and a displacement a word.
import {
  floatShortLiteral,
  PC,
  TYPE_BYTES,
  type DataType,
  type FloatType,
  type OperandSpec,
} from '@vaxcluster/vax';
import { ByteWriter } from '../binary';
import { fits, STORE, type Store } from '../object/stores';
import type { Assembly } from './assembly';
import type { Cursor } from './cursor';
import { absoluteValue, constant, type Expression } from './expression';
import { readFloat } from './literals';
import { fail } from './messages';
import { byteOf, stored, type Contents } from './output';
import { extended, loneLiteral, parseExpression, parseWide } from './parse-expression';
import { expectRegister, readRegister } from './registers';

/** The high half of a specifier byte, except for the first four, which are .NTYPE's own numbers. */
export const MODE = {
  literal: 0,
  immediate: 1,
  absolute: 2,
  general: 3,
  index: 4,
  register: 5,
  registerDeferred: 6,
  autodecrement: 7,
  autoincrement: 8,
  autoincrementDeferred: 9,
} as const;

export interface Operand {
  mode: number;
  register: number;
  index?: number;
  /** What follows the specifier byte, or for a literal or general operand takes its place. */
  contents: Contents[];
}

interface Width {
  /** Its displacement mode; the deferred mode is the next. */
  mode: number;
  fromRegister: Store;
  fromPc: Store;
}

const WIDTHS: Readonly<Record<string, Width>> = {
  B: { mode: 0xa, fromRegister: STORE.signedByte, fromPc: STORE.byteDisplacement },
  W: { mode: 0xc, fromRegister: STORE.signedWord, fromPc: STORE.wordDisplacement },
  L: { mode: 0xe, fromRegister: STORE.long, fromPc: STORE.longDisplacement },
};
const INTEGER_STORES: Partial<Record<DataType, Store>> = {
  b: STORE.byte,
  w: STORE.word,
  l: STORE.long,
};

export function parseOperand(assembly: Assembly, cursor: Cursor, spec: OperandSpec): Operand {
  const register = readRegister(cursor);
  const operand =
    register === undefined
      ? parseMemoryOperand(assembly, cursor, spec)
      : { mode: MODE.register, register, contents: [] };
  return cursor.accept('[') ? indexed(operand, cursor) : operand;
}

export function emitOperand(
  assembly: Assembly,
  { mode, register, index, contents }: Operand,
): void {
  if (index !== undefined) assembly.emit(byteOf((MODE.index << 4) | index));
  if (mode === MODE.immediate) assembly.emit(byteOf((MODE.autoincrement << 4) | PC));
  else if (mode === MODE.absolute) assembly.emit(byteOf((MODE.autoincrementDeferred << 4) | PC));
  else if (mode > MODE.index) assembly.emit(byteOf((mode << 4) | register));
  for (const part of contents) assembly.emit(part);
}

function indexed(base: Operand, cursor: Cursor): Operand {
  const index = expectRegister(cursor);
  cursor.expect(']', 'OPRNDSYNX');
  const { mode, register } = base;
  if (mode === MODE.literal || mode === MODE.immediate || mode === MODE.register) {
    fail('MAYNOTINDX');
  }
  const changesRegister = mode >= MODE.autodecrement && mode <= MODE.autoincrementDeferred;
  if (index === PC || (changesRegister && index === register)) fail('ILLINDXREG');
  return { ...base, index };
}

function parseMemoryOperand(assembly: Assembly, cursor: Cursor, spec: OperandSpec): Operand {
  const isDeferred = cursor.accept('@');
  const prefix = cursor.match(/[BWLGSI]\^/iy)?.[0];
  if (cursor.accept('#')) {
    if (prefix !== undefined && prefix !== 'I' && (prefix !== 'S' || isDeferred)) {
      fail('ILLMODE', `${prefix}^ does not go with #`);
    }
    return isDeferred
      ? absolute(parseExpression(assembly, cursor))
      : parseConstant(assembly, cursor, spec, prefix);
  }
  if (prefix === 'S' || prefix === 'I') cursor.expect('#', 'OPRNDSYNX');
  if (prefix === undefined && !isDeferred && cursor.match(/-\s*(?=\()/y)) {
    return { mode: MODE.autodecrement, register: parseParenthesised(cursor), contents: [] };
  }
  const expression = cursor.peek() === '(' ? undefined : parseExpression(assembly, cursor);
  if (expression && cursor.peek() !== '(') {
    return addressed(assembly, expression, {
      prefix,
      isDeferred,
      isIndexed: cursor.peek() === '[',
    });
  }
  if (prefix === 'G') fail('ILLMODE', 'G^ takes no base register');
  const register = parseParenthesised(cursor);
  if (!expression && cursor.accept('+')) {
    return { mode: MODE.autoincrement + Number(isDeferred), register, contents: [] };
  }
  const form = { prefix, isDeferred, isIndexed: cursor.peek() === '[' };
  if (expression && register === PC && absoluteValue(expression) === undefined) {
    return relative(assembly, expression, form);
  }
  return displaced(expression ?? constant(0), register, form);
}

function parseParenthesised(cursor: Cursor): number {
  cursor.expect('(', 'OPRNDSYNX');
  const register = expectRegister(cursor);
  cursor.expect(')', 'OPRNDSYNX');
  return register;
}

interface Form {
  /** The letter before a circumflex. */
  prefix?: string;
  isDeferred: boolean;
  isIndexed: boolean;
}

function absolute(address: Expression): Operand {
  return { mode: MODE.absolute, register: PC, contents: [stored(STORE.long, address)] };
}

/** An address that stands alone. */
function addressed(assembly: Assembly, address: Expression, form: Form): Operand {
  if (form.prefix === 'G') {
    if (form.isDeferred) return relative(assembly, address, { ...form, prefix: 'L' });
    return { mode: MODE.general, register: PC, contents: [stored(STORE.general, address)] };
  }
  const isAbsolute = assembly.enabled.has('ABSOLUTE') && !form.prefix && !form.isDeferred;
  return isAbsolute ? absolute(address) : relative(assembly, address, form);
}

function relative(assembly: Assembly, address: Expression, form: Form): Operand {
  const width = form.prefix
    ? WIDTHS[form.prefix]
    : relativeWidth(assembly, address, form.isIndexed);
  return {
    mode: width.mode + Number(form.isDeferred),
    register: PC,
    contents: [stored(width.fromPc, address)],
  };
}

function relativeWidth(assembly: Assembly, address: Expression, isIndexed: boolean): Width {
  if (absoluteValue(address) !== undefined) return WIDTHS.L;
  const { psect, value: offset } = assembly.output.location;
  const afterSpecifier = offset + (isIndexed ? 2 : 1);
  const suits = ({ fromPc }: Width): boolean =>
    address.kind === 'value' && address.psect === psect
      ? fits(address.value - afterSpecifier - fromPc.size, fromPc)
      : fromPc.size === assembly.defaultDisplacementBytes;
  return Object.values(WIDTHS).find(suits) ?? WIDTHS.L;
}

function displaced(
  displacement: Expression,
  register: number,
  { prefix, isDeferred }: Form,
): Operand {
  const known = absoluteValue(displacement);
  if (known === 0 && !prefix && !isDeferred) {
    return { mode: MODE.registerDeferred, register, contents: [] };
  }
  const smallest =
    known === undefined
      ? undefined
      : Object.values(WIDTHS).find(({ fromRegister }) => fits(known, fromRegister));
  const width = prefix ? WIDTHS[prefix] : (smallest ?? WIDTHS.W);
  return {
    mode: width.mode + Number(isDeferred),
    register,
    contents: [stored(width.fromRegister, displacement)],
  };
}

/** A constant in both its forms. */
interface Constant {
  immediate: Contents[];
  /** Absent if the value cannot be a short literal; not yet a number if that remains to be seen. */
  literal?: Expression;
}

/** What follows `#`: a short literal where the value and the instruction allow one. */
function parseConstant(
  assembly: Assembly,
  cursor: Cursor,
  spec: OperandSpec,
  prefix?: string,
): Operand {
  const { immediate, literal } = parseTypedConstant(assembly, cursor, spec.type);
  const known = literal && absoluteValue(literal);
  const isShort = known !== undefined && fits(known, STORE.shortLiteral) && spec.access === 'r';
  if (prefix === 'I' || (prefix !== 'S' && !isShort)) {
    return { mode: MODE.immediate, register: PC, contents: immediate };
  }
  if (!literal) fail('ILLMODE', 'the value is not a short literal');
  return { mode: MODE.literal, register: 0, contents: [stored(STORE.shortLiteral, literal)] };
}

function parseTypedConstant(assembly: Assembly, cursor: Cursor, type: DataType): Constant {
  const store = INTEGER_STORES[type];
  if (store) {
    const expression = parseExpression(assembly, cursor);
    return { immediate: [stored(store, expression)], literal: expression };
  }
  if (type !== 'q' && type !== 'o') return parseFloatConstant(assembly, cursor, type as FloatType);
  const immediate = parseWide(assembly, cursor, TYPE_BYTES[type]);
  const [first] = immediate;
  if ('expression' in first) return { immediate, literal: first.expression };
  const isSmall = first.bytes.subarray(1).every((byte) => byte === 0);
  return { immediate, literal: isSmall ? constant(first.bytes[0]) : undefined };
}

/** A decimal number is converted; any other expression gives the first 32 bits as they are. */
function parseFloatConstant(assembly: Assembly, cursor: Cursor, type: FloatType): Constant {
  let bytes = loneLiteral(cursor, () => readFloat(assembly, cursor, type));
  if (!bytes) {
    const expression = parseExpression(assembly, cursor);
    const bits = absoluteValue(expression);
    if (bits === undefined) {
      return { immediate: extended(expression, constant(0), TYPE_BYTES[type]) };
    }
    bytes = new ByteWriter().long(bits).padTo(TYPE_BYTES[type]).take();
  }
  const literal = floatShortLiteral(bytes, type);
  return {
    immediate: [{ kind: 'number', bytes }],
    literal: literal === undefined ? undefined : constant(literal),
  };
}
