// A DCL value is a string or a signed longword, and each becomes the other when it must.
import { parseInteger, syntaxError, trimBlanks } from '../cli';
import { CLI } from '../defs';
import { MAX_STRING_LENGTH } from './limits';

export type Value = string | number;

/** A string that is not a number is 1 if it starts with T or Y, and otherwise 0. */
export function integerOf(value: Value): number {
  if (typeof value === 'number') return value;
  return parseInteger(trimBlanks(value)) ?? Number(/^[TY]/i.test(value));
}

export const isTrue = (value: Value): boolean => (integerOf(value) & 1) === 1;
export const truthText = (truth: boolean): string => (truth ? 'TRUE' : 'FALSE');

export function checkedValue(value: Value): Value {
  if (typeof value === 'number') return value | 0;
  if (value.length > MAX_STRING_LENGTH) throw syntaxError(CLI.BUFOVF);
  return value;
}
