// Lexical functions that work on strings and numbers alone.
import {
  matchKeyword,
  outsideQuotes,
  parseInteger,
  syntaxError,
  trimBlanks,
  withoutComment,
} from '../../cli';
import { CLI, matchesWildcard, upcase } from '../../defs';
import { formatFrom, messageControl } from '../../exec';
import { MESSAGE_QUALIFIERS } from '../message-qualifiers';
import { truthText } from '../values';
import type { Arguments, Lexicals } from './lexical';

const PART_NAMES = Object.keys(MESSAGE_QUALIFIERS) as (keyof typeof MESSAGE_QUALIFIERS)[];

const downcase = (text: string): string =>
  text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

/** In the order in which they are applied. Text in quotation marks is never changed. */
const EDITS: Readonly<Record<string, (text: string) => string>> = {
  UNCOMMENT: withoutComment,
  COLLAPSE: (text) => outsideQuotes(text, (part) => part.replace(/[ \t]+/g, '')),
  COMPRESS: (text) => outsideQuotes(text, (part) => part.replace(/[ \t]+/g, ' ')),
  TRIM: trimBlanks,
  LOWERCASE: (text) => outsideQuotes(text, downcase),
  UPCASE: (text) => outsideQuotes(text, upcase),
};

function edit(args: Arguments): string {
  const names = Object.keys(EDITS);
  const wanted = args
    .word(1)
    .split(',')
    .map((word) => matchKeyword(trimBlanks(word), names));
  return names
    .filter((name) => wanted.includes(name))
    .reduce((text, name) => EDITS[name](text), args.text(0));
}

function bitField(args: Arguments, extend: (bits: number, value: bigint) => bigint): number {
  const [offset, size, text] = [args.count(0), args.count(1), args.text(2)];
  if (size > 32 || offset + size > 8 * text.length) throw syntaxError(CLI.INVRANGE);
  const bytes = [...text.slice(offset >> 3, (offset >> 3) + 5)];
  const value = bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte.charCodeAt(0)), 0n);
  return Number(extend(size, value >> BigInt(offset & 7)));
}

export const STRING_LEXICALS: Lexicals = {
  F$CVSI: {
    parameters: ['bit', 'width', 'string'],
    help: 'A signed bit field of a string.',
    evaluate: (args) => bitField(args, (bits, value) => BigInt.asIntN(bits, value)),
  },
  F$CVUI: {
    parameters: ['bit', 'width', 'string'],
    help: 'An unsigned bit field of a string.',
    evaluate: (args) => bitField(args, (bits, value) => BigInt.asUintN(bits, value)),
  },
  F$EDIT: {
    parameters: ['string', 'edits'],
    help: `The string after any of ${Object.keys(EDITS).join(', ')}.`,
    evaluate: edit,
  },
  F$ELEMENT: {
    parameters: ['number', 'delimiter', 'string'],
    help: 'One element of a list, counting from 0, or the delimiter if there is none.',
    evaluate(args) {
      const delimiter = args.text(1);
      if (delimiter.length !== 1) throw syntaxError(CLI.IVVALU, delimiter);
      return args.text(2).split(delimiter)[args.count(0)] ?? delimiter;
    },
  },
  F$EXTRACT: {
    parameters: ['offset', 'length', 'string'],
    help: 'Part of a string.',
    evaluate: (args) => args.text(2).slice(args.count(0), args.count(0) + args.count(1)),
  },
  F$FAO: {
    parameters: ['control', '[argument...]'],
    help: 'Text formatted as by $FAO.',
    evaluate: (args, { frame }) =>
      formatFrom(args.text(0), {
        number: (index) => args.integer(index + 1) >>> 0,
        text: (index, form) =>
          'DF'.includes(form)
            ? [args.text(index + 2).slice(0, args.count(index + 1)), 2]
            : [args.text(index + 1), 1],
        time: () => frame.exec.timers.now,
      }),
  },
  F$INTEGER: {
    parameters: ['expression'],
    help: 'The value as an integer.',
    evaluate: (args) => args.integer(0),
  },
  F$LENGTH: {
    parameters: ['string'],
    help: 'The length of a string.',
    evaluate: (args) => args.text(0).length,
  },
  F$LOCATE: {
    parameters: ['substring', 'string'],
    help: "The offset of a substring, or the string's length if it is not there.",
    evaluate: (args) =>
      args.text(1).includes(args.text(0))
        ? args.text(1).indexOf(args.text(0))
        : args.text(1).length,
  },
  F$MATCH_WILD: {
    parameters: ['string', 'pattern'],
    help: 'TRUE if the string matches a pattern with * and %.',
    evaluate: (args) => truthText(matchesWildcard(args.text(0), args.text(1))),
  },
  F$MESSAGE: {
    parameters: ['status', '[parts]'],
    help: 'The message for a status, or any of its FACILITY, SEVERITY, IDENT and TEXT.',
    evaluate(args) {
      const words = args
        .word(1)
        .split(',')
        .filter((word) => word !== '');
      const parts = words.map(
        (word) => MESSAGE_QUALIFIERS[matchKeyword(trimBlanks(word), PART_NAMES)],
      );
      return messageControl(
        args.integer(0),
        parts.reduce((sum, part) => sum | part, 0) || undefined,
      );
    },
  },
  F$STRING: {
    parameters: ['expression'],
    help: 'The value as a string.',
    evaluate: (args) => args.text(0),
  },
  F$TYPE: {
    parameters: ['symbol'],
    help: 'INTEGER or STRING, or an empty string if the symbol is undefined.',
    takesSymbolName: true,
    evaluate(args, { session }) {
      const value = session.findSymbol(args.text(0))?.value;
      if (value === undefined) return '';
      return parseInteger(trimBlanks(`${value}`)) === undefined ? 'STRING' : 'INTEGER';
    },
  },
};
