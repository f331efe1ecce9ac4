// The SEARCH command.
import { type Command, integerIn, matchKeyword, type ParsedCommand } from '../../cli';
import { quantity, SS, upcase } from '../../defs';
import { fao, type Frame, type Routine } from '../../exec';
import { formatSpec, hasWildcard } from '../../files';
import { linesIn, putMessage } from '../../rtl';
import { display, forEachFile, log, OUTPUT_QUALIFIER, parseList, readInput } from '../file-access';
import { SELECTION_QUALIFIERS } from './selection';

/** SEARCH$_NOMATCHES, which procedures compare $STATUS with. */
const NO_MATCHES = 0x8d78053;
const MAX_WINDOW = 1000;
const LINES_PER_YIELD = 1024;
const [FILE_RULE, WINDOW_RULE] = ['*'.repeat(30), '*'.repeat(15)];

/** By /MATCH: whether a line is wanted, given how many of all the strings it holds. */
const RULES: Readonly<Record<string, (found: number, all: number) => boolean>> = {
  OR: (found) => found > 0,
  AND: (found, all) => found === all,
  NOR: (found) => found === 0,
  NAND: (found, all) => found < all,
};

function* findMatches(command: ParsedCommand, lines: readonly string[]): Routine<number[]> {
  const fold = command.has('EXACT') ? (text: string): string => text : upcase;
  const strings = command.texts(1).map(fold);
  const rule = RULES[matchKeyword(command.value('MATCH') ?? 'OR', Object.keys(RULES))];
  const matches: number[] = [];
  for (const [index, line] of lines.entries()) {
    const text = fold(line);
    if (rule(strings.filter((string) => text.includes(string)).length, strings.length))
      matches.push(index);
    if ((index + 1) % LINES_PER_YIELD === 0) yield;
  }
  return matches;
}

/** One number is the lines in all, and two are those before and after. Undefined for /WINDOW=0. */
function windowOf(command: ParsedCommand): [before: number, after: number] | undefined {
  if (command.has('REMAINING')) return [0, Infinity];
  const [first = 1, second] = command.list('WINDOW').map((text) => integerIn(text, 0, MAX_WINDOW));
  if (second !== undefined) return [first, second];
  return first === 0 ? undefined : [(first - 1) >> 1, first >> 1];
}

function excerpt(
  command: ParsedCommand,
  lines: readonly string[],
  matches: readonly number[],
  [before, after]: [number, number],
): string[] {
  const shown: string[] = [];
  let next = 0;
  for (const match of matches) {
    if (before + after > 0 && shown.length > 0 && match - before > next) shown.push(WINDOW_RULE);
    for (
      next = Math.max(next, match - before);
      next <= match + after && next < lines.length;
      next++
    ) {
      shown.push((command.has('NUMBERS') ? fao('!6UL\t', next + 1) : '') + lines[next]);
    }
  }
  return shown;
}

function summaryOf(name: string, recordCount: number, matchCount: number): string {
  const records = fao('!AS - !UL record!%S', name, recordCount);
  if (matchCount === 0) return `%SEARCH-S-NOMATCH, ${records}`;
  return `%SEARCH-S-MATCHED, ${records}, ${quantity(matchCount, 'match', 'es')}`;
}

function* run(frame: Frame, command: ParsedCommand): Routine<number> {
  const specs = parseList(frame, command.texts(0));
  const hasHeadings = command.has('HEADING', specs.length > 1 || hasWildcard(formatSpec(specs[0])));
  const window = windowOf(command);
  const sections: string[][] = [];
  let hasSearched = false;
  const status = yield* forEachFile(
    frame,
    'SEARCH-W',
    specs,
    function* (spec) {
      if (spec.type === '.DIR') return;
      const { name, bytes } = yield* readInput(frame, 'SEARCH-W', spec);
      const lines = linesIn(bytes);
      const matches = yield* findMatches(command, lines);
      hasSearched = true;
      yield* log(frame, command, summaryOf(name, lines.length, matches.length));
      if (matches.length === 0) return;
      const heading = hasHeadings ? ['', FILE_RULE, name, ''] : [];
      sections.push(window ? heading.concat(excerpt(command, lines, matches, window)) : [name]);
    },
    command,
  );
  if (command.has('OUTPUT', true))
    yield* display(frame, 'SEARCH', command.value('OUTPUT'), sections.flat());
  if (sections.length > 0 || !hasSearched) return status;
  if (command.has('WARNINGS', true))
    yield* putMessage(frame, ['%SEARCH-I-NOMATCHES, no strings matched']);
  return status === SS.NORMAL ? NO_MATCHES : status;
}

export const search: Command = {
  name: 'SEARCH',
  help: 'Shows the lines of files that hold any of the strings. With no match, $SEVERITY is 3.',
  parameters: [
    { name: 'File', form: 'list' },
    { name: 'String', form: 'list' },
  ],
  qualifiers: {
    ...SELECTION_QUALIFIERS,
    FORMAT: {
      help: 'Lines are always shown as they are, so this changes nothing.',
      value: 'required',
    },
    EXACT: { help: 'Capitals and small letters differ.' },
    HEADING: { help: "Shows each file's name. This is the default for more than one file." },
    LOG: { help: 'Says how many records and matches each file has.' },
    MATCH: { help: 'OR (the default), AND, NOR or NAND.', value: 'required' },
    NUMBERS: { help: 'Shows line numbers.' },
    OUTPUT: OUTPUT_QUALIFIER,
    REMAINING: { help: 'Shows all from the first match to the end of the file.' },
    WARNINGS: { help: '/NOWARNINGS says nothing when there is no match.' },
    WINDOW: {
      help: 'Lines around each match: how many in all, or (before,after). 0 names only the file.',
      value: 'list',
    },
  },
  run,
};
