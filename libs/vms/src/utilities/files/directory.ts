// The DIRECTORY command.
import { type Command, integerIn, matchKeyword, type ParsedCommand } from '../../cli';
import { formatUic, RMS } from '../../defs';
import { fao, type Frame, type Routine } from '../../exec';
import {
  accessLetters,
  blocksOf,
  findFiles,
  formatSpec,
  type FoundFile,
  shownNode,
} from '../../files';
import { explaining, failure } from '../../rtl';
import { display, forEach, OUTPUT_QUALIFIER, parseList } from '../file-access';
import { fullEntry } from './full-entry';
import { selected, SELECTION_QUALIFIERS } from './selection';

const NAME_WIDTH = 19;
const MAX_NAME_WIDTH = 255;
const DEFAULT_COLUMNS = 4;
const MAX_COLUMNS = 12;

/** By qualifier, in the order of their columns. */
const DETAILS: Readonly<Record<string, (file: FoundFile) => string>> = {
  SIZE: ({ sizeBytes }) => fao('!7UL', blocksOf(sizeBytes)),
  DATE: ({ revisionTime }) => fao('  !17%D', revisionTime),
  OWNER: ({ header }) => fao('  !14AS', formatUic(header.owner)),
  PROTECTION: ({ header }) => `  (${accessLetters(header.protection).join()})`,
};
const SECURITY_DETAILS = ['OWNER', 'PROTECTION'];

const nameOf = ({ name, type, version }: FoundFile): string => name + type + version;

/** A name too long for its column takes as many as it needs. */
function inColumns(names: readonly string[], columns: number, width: number): string[] {
  const lines: string[] = [];
  let line = '';
  for (const name of names) {
    const cell = name.padEnd((Math.floor(name.length / width) + 1) * width);
    if (line !== '' && line.length + cell.length > columns * width) {
      lines.push(line.trimEnd());
      line = '';
    }
    line += cell;
  }
  return [...lines, line.trimEnd()];
}

/** The other columns are always wide enough, so their keywords are only checked. */
function nameWidthIn(command: ParsedCommand): number {
  const widths = command.list('WIDTH').map((word) => word.split(/[=:]/));
  const keywords = ['DISPLAY', 'FILENAME', 'OWNER', 'SIZE'];
  const given = widths.filter(([name]) => matchKeyword(name, keywords) === 'FILENAME').at(-1);
  return given ? integerIn(given.at(1) ?? '', 1, MAX_NAME_WIDTH) : NAME_WIDTH;
}

function entries(command: ParsedCommand, files: readonly FoundFile[]): string[] {
  const hasHeading = command.has('HEADING', true);
  const width = nameWidthIn(command) + 1;
  const names = files.map(hasHeading ? nameOf : formatSpec);
  if (command.has('FULL'))
    return files.flatMap((file, index) => [
      ...(index > 0 ? [''] : []),
      ...fullEntry(names[index], file),
    ]);
  const details = Object.entries(DETAILS).filter(
    ([qualifier]) =>
      command.has(qualifier) || (command.has('SECURITY') && SECURITY_DETAILS.includes(qualifier)),
  );
  if (details.length === 0) {
    const columns = integerIn(command.value('COLUMNS') ?? `${DEFAULT_COLUMNS}`, 1, MAX_COLUMNS);
    return inColumns(names, hasHeading ? columns : 1, width);
  }
  return files.flatMap((file, index) => {
    const text = details
      .map(([, detail]) => detail(file))
      .join('')
      .trimEnd();
    const name = names[index];
    const isLong = name.length >= width;
    return [...(isLong ? [name] : []), (isLong ? '' : name).padEnd(width) + text];
  });
}

function totals(command: ParsedCommand, files: readonly FoundFile[]): string {
  const count = fao('!UL file!%S', files.length);
  if (!command.has('SIZE') && !command.has('FULL')) return `${count}.`;
  return fao(
    '!AS, !UL block!%S.',
    count,
    files.reduce((sum, file) => sum + blocksOf(file.sizeBytes), 0),
  );
}

function listing(command: ParsedCommand, files: readonly FoundFile[]): string[] {
  const groups = new Map<string, FoundFile[]>();
  for (const file of files) {
    const directory = shownNode(file) + file.device + file.directory;
    if (!groups.get(directory)?.push(file)) groups.set(directory, [file]);
  }
  const hasTrailing = command.has('TRAILING', true);
  const sections = [...groups].flatMap(([directory, group]) => [
    ...(command.has('HEADING', true) ? ['', `Directory ${directory}`] : []),
    ...(command.has('HEADING', true) && !command.has('TOTAL') ? [''] : []),
    ...(command.has('TOTAL') ? [] : entries(command, group)),
    ...(hasTrailing ? ['', `Total of ${totals(command, group)}`] : []),
  ]);
  const grandTotal = [
    '',
    `Grand total of ${groups.size} director${groups.size === 1 ? 'y' : 'ies'}, ${totals(command, files)}`,
  ];
  if (command.has('GRAND_TOTAL')) return grandTotal;
  return hasTrailing && groups.size > 1 ? sections.concat(grandTotal) : sections;
}

function newestVersions(command: ParsedCommand, files: readonly FoundFile[]): FoundFile[] {
  const versions = command.has('VERSIONS')
    ? integerIn(command.value('VERSIONS') ?? '', 1, 32_767)
    : Infinity;
  const seen = new Map<string, number>();
  return files.filter((file) => {
    const family = file.directory + file.name + file.type;
    const count = (seen.get(family) ?? 0) + 1;
    seen.set(family, count);
    return count <= versions;
  });
}

function* run(frame: Frame, command: ParsedCommand): Routine<number> {
  const texts = command.items(0).length > 0 ? command.texts(0) : [''];
  const found: FoundFile[][] = [];
  const status = yield* forEach(frame, parseList(frame, texts, '*.*;*'), function* (spec) {
    const message = `%DIRECT-E-OPENIN, error opening ${formatSpec(spec)} as input`;
    found.push(yield* explaining(message, findFiles(frame, spec)));
  });
  const files = newestVersions(command, selected(frame, command, found.flat()));
  if (command.has('SIZE') || command.has('FULL'))
    for (const { prepare } of files) yield* prepare?.() ?? [];
  if (files.length > 0)
    yield* display(frame, 'DIRECTORY', command.value('OUTPUT'), listing(command, files));
  else if (found.length > 0) throw failure('%DIRECT-W-NOFILES, no files found', RMS.FNF);
  return status;
}

export const directory: Command = {
  name: 'DIRECTORY',
  help: 'Lists files. The default is *.*;* in the default directory.',
  parameters: [{ name: 'File', form: 'list', isOptional: true }],
  qualifiers: {
    ...SELECTION_QUALIFIERS,
    BRIEF: { help: 'Names alone. This is the default.' },
    COLUMNS: { help: 'How many names go on a line. The default is 4.', value: 'required' },
    DATE: { help: 'Shows when each file was last written.', value: 'optional' },
    FULL: { help: "Shows all that is in each file's header." },
    GRAND_TOTAL: { help: 'Shows only the total of all directories.' },
    HEADING: { help: '/NOHEADING gives full names, one on a line.' },
    OUTPUT: OUTPUT_QUALIFIER,
    OWNER: { help: "Shows the UIC of each file's owner." },
    PROTECTION: { help: 'Shows what the system, the owner, the group and the world may do.' },
    SECURITY: { help: 'The same as /OWNER/PROTECTION.' },
    SIZE: { help: 'Shows sizes, in blocks of 512 bytes.', value: 'optional' },
    TOTAL: { help: 'Shows only the total of each directory.' },
    TRAILING: { help: '/NOTRAILING leaves out the totals.' },
    VERSIONS: { help: 'Shows only so many of the newest versions.', value: 'required' },
    WIDTH: { help: 'FILENAME=n gives names so many columns. The default is 19.', value: 'list' },
  },
  run,
};
