// Register names, alone and in a mask.
import { AP, FP, PC, SP } from '@vaxcluster/vax';
import type { Cursor } from './cursor';
import { fail } from './messages';

const REGISTER = /(?:R(?:1[0-5]|\d)|AP|FP|SP|PC)(?![\w$.])/iy;
const NAMED_REGISTERS: Readonly<Record<string, number>> = { AP, FP, SP, PC };
/** In an entry mask these enable the integer and decimal overflow traps. */
const TRAP_BITS: Readonly<Record<string, number>> = { IV: 14, DV: 15 };

export function readRegister(cursor: Cursor): number | undefined {
  const name = cursor.match(REGISTER);
  return name === undefined ? undefined : (NAMED_REGISTERS[name] ?? Number(name.slice(1)));
}

export function expectRegister(cursor: Cursor): number {
  return readRegister(cursor) ?? fail('REGOPSYNX', `expected a register ${cursor.whereabouts()}`);
}

/** What follows ^M: `<R2,R3,IV>`, or one name. */
export function readRegisterMask(cursor: Cursor): number {
  if (!cursor.accept('<')) return readMaskBit(cursor);
  let mask = 0;
  while (!cursor.accept('>')) {
    mask |= readMaskBit(cursor);
    cursor.accept(',');
  }
  return mask;
}

function readMaskBit(cursor: Cursor): number {
  const trap = cursor.match(/[ID]V\b/iy);
  return 1 << (trap === undefined ? expectRegister(cursor) : TRAP_BITS[trap]);
}
