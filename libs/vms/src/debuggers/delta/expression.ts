// DELTA's expressions: hexadecimal, and worked out strictly from left to right.
import { OPERATORS } from '../../toolchain';
import { eh } from './host';

/** G and H stand for the start of system space and of the control region's fixed pages. */
const PREFIXES: Readonly<Record<string, number>> = { G: 0x80000000, H: 0x7ffe0000, '': 0 };
const SIGNS = { '+': '+', ' ': '+', '-': '-', '*': '*', '%': '/', '@': '@' } as const;
const TERM = /([-+*%@ ]*)(?:([RX])([\dA-F])|([.Q])|([GH]?)([\dA-F]*))/y;

export interface Names {
  /** `.` */
  readonly location: number;
  /** Q */
  readonly lastValue: number;
  /** X0 to XF. */
  readonly bases: readonly number[];
  /** Rn is the address at which the register is saved. */
  registerAddress(number: number): number;
}

function termOf([, , kind, digit, name, prefix, digits]: RegExpExecArray, names: Names): number {
  if (kind === 'R') return names.registerAddress(parseInt(digit, 16));
  if (kind === 'X') return names.bases[parseInt(digit, 16)];
  if (name) return name === 'Q' ? names.lastValue : names.location;
  return prefix + digits === '' ? eh() : PREFIXES[prefix] + parseInt(`0${digits.slice(-8)}`, 16);
}

/** Unsigned. */
export function evaluate(text: string, names: Names): number {
  let value = 0;
  for (TERM.lastIndex = 0; TERM.lastIndex < text.length;) {
    const isFirst = TERM.lastIndex === 0;
    const match = TERM.exec(text) ?? eh();
    const [, sign, negation] = /^([-+*%@]?)(-?)$/.exec(match[1].replaceAll(' ', '')) ?? eh();
    if (match[1] === '' && !isFirst) eh();
    const term = (negation ? -1 : 1) * termOf(match, names);
    if (sign === '%' && term === 0) eh();
    value = OPERATORS[SIGNS[(sign || ' ') as keyof typeof SIGNS]].apply(value | 0, term | 0);
  }
  return value >>> 0;
}
