// The DIFFERENCES command. Where two files part, it looks for the nearest place at which several lines
// in a row agree again, and shows what each has in between.
import { type Command, integerIn, matchKeyword, type ParsedCommand, trimBlanks } from '../../cli';
import { upcase } from '../../defs';
import { fao, type Frame, type Routine } from '../../exec';
import { formatSpec, parseSpec } from '../../files';
import { linesIn } from '../../rtl';
import { display, OUTPUT_QUALIFIER, readInput } from '../file-access';

/** DIF$_SAMEFILE is a success, and DIF$_FILAREDIF informational. */
const [SAME, DIFFERENT] = [0x6c8009, 0x6c8013];
const MAX_MATCH = 100;
const LINES_PER_YIELD = 512;

/** What /IGNORE makes of a line before it is compared. */
const IGNORED: Readonly<Record<string, (line: string) => string>> = {
  CASE: upcase,
  COMMENTS: (line) => line.split('!')[0],
  FORM_FEEDS: (line) => line.replaceAll('\f', ''),
  SPACING: (line) => line.replace(/[ \t]+/g, ' '),
  TRAILING_SPACES: (line) =>
    line.slice(0, line.length - line.trimStart().length) + trimBlanks(line),
};

type Pair<Item> = readonly [Item, Item];
type Section = Pair<Pair<number>>;

/** Moves on in both files at once, until one reaches a run of lines that the other has already passed. */
function* resynchronize(
  files: Pair<string[]>,
  from: Pair<number>,
  match: number,
): Routine<Pair<number>> {
  const seen = [new Map<string, number>(), new Map<string, number>()];
  for (let step = 0; ; step++) {
    for (const side of [0, 1]) {
      const at = Math.min(from[side] + step, files[side].length);
      const run = JSON.stringify(files[side].slice(at, at + match));
      const other = seen[1 - side].get(run);
      if (other !== undefined) return side === 0 ? [at, other] : [other, at];
      if (!seen[side].has(run)) seen[side].set(run, at);
    }
    if ((step + 1) % LINES_PER_YIELD === 0) yield;
  }
}

function* compare(files: Pair<string[]>, match: number): Routine<Section[]> {
  const sections: Section[] = [];
  for (let [one, other] = [0, 0]; one < files[0].length || other < files[1].length;) {
    if (files[0][one] === files[1][other]) [one, other] = [one + 1, other + 1];
    else {
      const ends = yield* resynchronize(files, [one, other], match);
      sections.push([
        [one, ends[0]],
        [other, ends[1]],
      ]);
      [one, other] = ends;
      yield;
    }
  }
  return sections;
}

interface Line {
  readonly number: number;
  readonly text: string;
  readonly compared: string;
}

function significantLines(command: ParsedCommand, texts: readonly string[]): Line[] {
  const names = ['BLANK_LINES', ...Object.keys(IGNORED)];
  const ignored = command.list('IGNORE').map((word) => matchKeyword(word, names));
  const edits = Object.keys(IGNORED).filter((name) => ignored.includes(name));
  const lines = texts.map((text, index) => {
    return {
      number: index + 1,
      text,
      compared: edits.reduce((line, name) => IGNORED[name](line), text),
    };
  });
  return ignored.includes('BLANK_LINES')
    ? lines.filter(({ compared }) => trimBlanks(compared) !== '')
    : lines;
}

function* run(frame: Frame, command: ParsedCommand): Routine<number> {
  const spec = parseSpec(frame, command.parameter(0));
  const master = yield* readInput(frame, 'DIFF-F', spec);
  const version = Number(master.name.split(';')[1]);
  const earlier = version > 1 && spec.version.length > 1 ? `;${version - 1}` : ';-1';
  const otherSpec = parseSpec(
    frame,
    command.parameter(1) || earlier,
    formatSpec({ ...spec, version: '' }),
  );
  const revision = yield* readInput(frame, 'DIFF-F', otherSpec);
  const names = [master.name, revision.name];
  const files = [master, revision].map(({ bytes }) => significantLines(command, linesIn(bytes)));
  const [one, other] = files.map((lines) => lines.map(({ compared }) => compared));
  const sections = yield* compare(
    [one, other],
    integerIn(command.value('MATCH') ?? '3', 1, MAX_MATCH),
  );

  // Each side ends with the first line on which the two agree again.
  const show = (side: number, [start, end]: Pair<number>): string[] =>
    [`File ${names[side]}`].concat(
      files[side].slice(start, end + 1).map(({ number, text }) => fao('!5UL   ', number) + text),
    );
  const records = sections.reduce(
    (sum, sides) => sum + Math.max(...sides.map(([start, end]) => end - start)),
    0,
  );
  const lines = sections
    .flatMap(([left, right]) => [
      '*'.repeat(12),
      ...show(0, left),
      '*'.repeat(6),
      ...show(1, right),
      '*'.repeat(12),
    ])
    .concat(sections.length > 0 ? [''] : [], [
      `Number of difference sections found: ${sections.length}`,
      `Number of difference records found: ${records}`,
    ]);
  yield* display(frame, 'DIFFERENCES', command.value('OUTPUT'), lines);
  return sections.length === 0 ? SAME : DIFFERENT;
}

export const differences: Command = {
  name: 'DIFFERENCES',
  help: 'Compares two text files, or one with its previous version. If they differ, $SEVERITY is 3.',
  parameters: [{ name: 'File' }, { name: 'Other file', isOptional: true }],
  qualifiers: {
    IGNORE: { help: `Any of BLANK_LINES, ${Object.keys(IGNORED).join(', ')}.`, value: 'list' },
    MATCH: {
      help: 'How many equal lines in a row end a difference. The default is 3.',
      value: 'required',
    },
    OUTPUT: OUTPUT_QUALIFIER,
  },
  run,
};
