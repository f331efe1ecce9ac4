// The terminal-independent screen routines, for an ANSI terminal. Lines and columns count from 1.
// A LIB$ routine takes its numbers by reference, and its SCR$ twin by value.
import { LIB, SS } from '../../defs';
import type { Body, Frame, Routine } from '../../exec';
import { putRecords, standardStream } from '../records';
import { type Routines, wordArgument } from './arguments';
import { textArgument } from './descriptors';

const CSI = '\x1b[';
/** For the flags from bit 0 up: bold, reverse, blinking and underlined. */
const RENDITIONS = [1, 7, 5, 4];
const MAX_ADVANCE_LINES = 1000;

/** What to show. A file takes only the text, as a record. */
interface Output {
  readonly before?: string;
  readonly text?: string;
  readonly after?: string;
}

/** Gives an argument as a number, or undefined if it was left off. */
type Numbers = (index: number) => number | undefined;

function moveTo(number: Numbers, index: number): string {
  const [line, column] = [number(index), number(index + 1)];
  return line && column ? `${CSI}${line};${column}H` : '';
}

function rendered(frame: Frame, flags = 0, before = '', after = ''): Output {
  const codes = RENDITIONS.filter((_, bit) => (flags >> bit) & 1).join(';');
  const [on, off] = codes ? [`${CSI}${codes}m`, `${CSI}m`] : ['', ''];
  return { before: before + on, text: textArgument(frame, 0), after: off + after };
}

/** Undefined for a bad argument. */
const OUTPUTS: Readonly<Record<string, (number: Numbers, frame: Frame) => Output | undefined>> = {
  ERASE_PAGE: (number) => ({ before: `${moveTo(number, 0)}${CSI}J` }),
  ERASE_LINE: (number) => ({ before: `${moveTo(number, 0)}${CSI}K` }),
  SET_CURSOR: (number) => (moveTo(number, 0) ? { before: moveTo(number, 0) } : undefined),
  SET_SCROLL: (number) => ({ before: `${CSI}${number(0) ?? ''};${number(1) ?? ''}r` }),
  UP_SCROLL: () => ({ before: '\x1bD' }),
  DOWN_SCROLL: () => ({ before: '\x1bM' }),
  PUT_SCREEN: (number, frame) => rendered(frame, number(3), moveTo(number, 1)),
  PUT_LINE(number, frame) {
    const lines = number(1) ?? 1;
    if (lines > MAX_ADVANCE_LINES) return undefined;
    return rendered(frame, number(2), '', '\r\n'.repeat(lines));
  },
};

function* show(frame: Frame, output: Output | undefined): Routine<number> {
  if (!output) return LIB.INVARG;
  const { before = '', text, after = '' } = output;
  const stream = yield* standardStream(frame, 'SYS$OUTPUT', 'write');
  if (stream.draw) yield* stream.draw(frame, before + (text ?? '') + after);
  else if (text !== undefined) yield* putRecords(frame, stream, [text]);
  return SS.NORMAL;
}

const byReference =
  (frame: Frame): Numbers =>
  (index) =>
    frame.argument(index) === 0 ? undefined : wordArgument(frame, index);

const byValue =
  (frame: Frame): Numbers =>
  (index) =>
    index < frame.argumentCount ? frame.argument(index) & 0xffff : undefined;

export const SCREEN_ROUTINES: Routines = Object.fromEntries(
  Object.entries(OUTPUTS).flatMap(([name, output]): [string, Body<unknown>][] => [
    [`LIB$${name}`, (frame) => show(frame, output(byReference(frame), frame))],
    [`SCR$${name}`, (frame) => show(frame, output(byValue(frame), frame))],
  ]),
);
