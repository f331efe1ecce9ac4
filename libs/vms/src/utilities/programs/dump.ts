// DUMP: a file's bytes as numbers and as text. As in memory, the numbers read from right to left.
import { boundsIn, type Command, type ParsedCommand } from '../../cli';
import { bytesOf, hex, printable, textOf } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { blocksOf } from '../../files';
import { checkTextSize, linesIn, putLines, quadOf } from '../../rtl';
import { display, forEachFile, OUTPUT_QUALIFIER, parseList, readInput } from '../file-access';

const BLOCK_BYTES = 512;
const BYTES_PER_LINE = 16;
const UNITS_PER_YIELD = 8;
const LINE_BYTES = 100;
const SIZES = { BYTE: 1, WORD: 2, LONGWORD: 4 };
const RADIXES = { DECIMAL: 10, OCTAL: 8, HEXADECIMAL: 16 };

interface Format {
  readonly sizeBytes: number;
  readonly radix: number;
}

function formatOf(command: ParsedCommand): Format {
  const chosen = (table: Record<string, number>): number | undefined =>
    Object.entries(table).find(([name]) => command.has(name))?.[1];
  return {
    sizeBytes: chosen(SIZES) ?? SIZES.LONGWORD,
    radix: chosen(RADIXES) ?? RADIXES.HEXADECIMAL,
  };
}

function line(bytes: Uint8Array, offset: number, { sizeBytes, radix }: Format): string {
  const digits = (2 ** (8 * sizeBytes) - 1).toString(radix).length;
  const fields = Array.from({ length: Math.ceil(bytes.length / sizeBytes) }, (_, index) => {
    const value = quadOf(bytes.subarray(index * sizeBytes, (index + 1) * sizeBytes));
    return value
      .toString(radix)
      .toUpperCase()
      .padStart(digits, radix === RADIXES.DECIMAL ? ' ' : '0');
  });
  const numbers = fields
    .reverse()
    .join(' ')
    .padStart((BYTES_PER_LINE / sizeBytes) * (digits + 1));
  return `${numbers} ${printable(textOf(bytes)).padEnd(BYTES_PER_LINE)} ${hex(offset, 6)}`;
}

/** From `(START:2,COUNT:1)` or `END:n`. Blocks count from 1. */
function rangeIn(values: readonly string[], total: number): [first: number, last: number] {
  const range = boundsIn(values, { START: 1, END: total, COUNT: total });
  return [range.START, Math.min(range.END, range.START + range.COUNT - 1, total)];
}

/** Each block or record, under its heading. */
function* dumpOf(bytes: Uint8Array, command: ParsedCommand): Generator<string[]> {
  const format = formatOf(command);
  const records = command.has('RECORDS') ? linesIn(bytes) : undefined;
  const [first, last] = rangeIn(
    records ? [] : command.list('BLOCKS'),
    records?.length ?? blocksOf(bytes.length),
  );
  for (let number = first; number <= last; number++) {
    const unit = records
      ? bytesOf(records[number - 1])
      : bytes.subarray((number - 1) * BLOCK_BYTES, number * BLOCK_BYTES);
    const lines = [
      '',
      `${records ? 'Record' : 'Virtual block'} number ${number} (${hex(number)}), ${unit.length} (${hex(unit.length, 4)}) bytes`,
      '',
    ];
    for (let offset = 0; offset < unit.length; offset += BYTES_PER_LINE) {
      lines.push(line(unit.subarray(offset, offset + BYTES_PER_LINE), offset, format));
    }
    yield lines;
  }
}

function* run(frame: Frame, command: ParsedCommand): Routine<number> {
  const output = command.value('OUTPUT');
  const kept: string[][] = [];
  let lineCount = 0;
  function* emit(lines: string[]): Routine {
    if (output === undefined) return yield* putLines(frame, lines);
    checkTextSize((lineCount += lines.length) * LINE_BYTES);
    if (kept.push(lines) % UNITS_PER_YIELD === 0) yield;
  }
  const status = yield* forEachFile(
    frame,
    'DUMP-E',
    parseList(frame, command.texts(0), '.DAT'),
    function* (spec) {
      const { name, bytes } = yield* readInput(frame, 'DUMP-E', spec);
      yield* emit(['', `Dump of file ${name}`, `End of file block ${blocksOf(bytes.length)}`]);
      for (const lines of dumpOf(bytes, command)) yield* emit(lines);
    },
  );
  if (output !== undefined) yield* display(frame, 'DUMP', output, kept.flat());
  return status;
}

export const dump: Command = {
  name: 'DUMP',
  help: "Shows a file's blocks as hexadecimal longwords, from right to left, and as text.",
  parameters: [{ name: 'File', form: 'list' }],
  qualifiers: {
    BLOCKS: { help: 'Only these: (START:n,END:n) or (START:n,COUNT:n).', value: 'list' },
    RECORDS: { help: 'Shows the lines of a text file, in place of its blocks.' },
    ...Object.fromEntries(
      Object.keys(SIZES).map((name) => [
        name,
        { help: `A number for each ${name.toLowerCase()}.` },
      ]),
    ),
    ...Object.fromEntries(
      Object.keys(RADIXES).map((name) => [name, { help: `Numbers are ${name.toLowerCase()}.` }]),
    ),
    OUTPUT: OUTPUT_QUALIFIER,
  },
  run,
};
