// SORT and MERGE, on whole records or on fields of characters or decimal digits. Records with equal keys
// stay in the order in which they came.
import { type Command, integerIn, matchKeyword, type ParsedCommand, syntaxError } from '../../cli';
import { CLI, SS } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { checkTextSize, MAX_RECORD_BYTES, parseSpec } from '../../files';
import { encodeText, failure, linesIn } from '../../rtl';
import { parseList, readInput, writeOutput } from '../file-access';

const RECORDS_PER_YIELD = 512;
const KEY_WORDS = [
  'POSITION',
  'SIZE',
  'NUMBER',
  'ASCENDING',
  'DESCENDING',
  'CHARACTER',
  'DECIMAL',
] as const;

interface Key {
  readonly offset: number;
  readonly size: number;
  readonly rank: number;
  readonly direction: 1 | -1;
  readonly isDecimal: boolean;
}

const WHOLE_RECORD: Key = { offset: 0, size: Infinity, rank: 0, direction: 1, isDecimal: false };

function keyFrom(words: readonly string[], index: number): Key {
  const given = new Map(
    words.map((word) => {
      const [name, value = ''] = word.split(/[:=]/);
      return [matchKeyword(name, KEY_WORDS), value];
    }),
  );
  const numberOf = (name: (typeof KEY_WORDS)[number], byDefault?: number): number => {
    const text = given.get(name) ?? byDefault;
    if (text === undefined) throw syntaxError(CLI.VALREQ, name);
    return integerIn(`${text}`, 1, MAX_RECORD_BYTES);
  };
  return {
    offset: numberOf('POSITION') - 1,
    size: numberOf('SIZE'),
    rank: numberOf('NUMBER', index + 1),
    direction: given.has('DESCENDING') ? -1 : 1,
    isDecimal: given.has('DECIMAL'),
  };
}

function comparerFor(command: ParsedCommand): (one: string, other: string) => number {
  const keys = command
    .lists('KEY')
    .map(keyFrom)
    .sort((a, b) => a.rank - b.rank);
  const fieldOf = (record: string, { offset, size, isDecimal }: Key): string | number => {
    const text = record.slice(offset, offset + size);
    return isDecimal ? parseInt(text, 10) || 0 : text;
  };
  return (one, other) => {
    for (const key of keys.length > 0 ? keys : [WHOLE_RECORD]) {
      const [a, b] = [fieldOf(one, key), fieldOf(other, key)];
      if (a !== b) return a < b ? -key.direction : key.direction;
    }
    return 0;
  };
}

function* run(frame: Frame, command: ParsedCommand): Routine {
  const { name: verb } = command.definition;
  const compare = comparerFor(command);
  const specs = parseList(frame, command.texts(0), '.DAT');
  const inputs: string[][] = [];
  let sizeBytes = 0;
  for (const spec of specs) {
    const { name, bytes } = yield* readInput(frame, 'SORT-F', spec);
    checkTextSize((sizeBytes += bytes.length));
    const lines = linesIn(bytes);
    const isInOrder = (): boolean =>
      lines.every((line, at) => at === 0 || compare(lines[at - 1], line) <= 0);
    if (verb === 'MERGE' && command.has('CHECK_SEQUENCE', true) && !isInOrder())
      throw failure(`%SORT-E-BAD_ORDER, merge input file ${name} is out of order`, SS.BADPARAM);
    inputs.push(lines);
  }
  const records = inputs.flat().sort(compare);
  for (let count = 0; count < records.length; count += RECORDS_PER_YIELD) yield;
  const kept = command.has('DUPLICATES', true)
    ? records
    : records.filter((record, at) => at === 0 || compare(records[at - 1], record) !== 0);
  const output = parseSpec(frame, command.parameter(1), specs[0].type);
  yield* writeOutput(frame, 'SORT-F', output, encodeText(kept));
}

const SHARED = {
  parameters: [{ name: 'Input', form: 'list' }, { name: 'Output' }],
  qualifiers: {
    DUPLICATES: { help: '/NODUPLICATES keeps only the first of the records with equal keys.' },
    KEY: {
      help: '(POSITION:n,SIZE:n), perhaps with DESCENDING, DECIMAL or NUMBER:n. Give it once for each field.',
      value: 'list',
    },
    STABLE: { help: 'Records with equal keys keep their order, as they always do.' },
  },
  run,
} as const;

export const sort: Command = {
  ...SHARED,
  name: 'SORT',
  help: 'Puts the records of files in order. The default key is the whole record, and the default type .DAT.',
};

export const merge: Command = {
  ...SHARED,
  name: 'MERGE',
  help: 'Joins files that are each in order already.',
  qualifiers: {
    ...SHARED.qualifiers,
    CHECK_SEQUENCE: { help: '/NOCHECK_SEQUENCE takes files that are out of order.' },
  },
};
