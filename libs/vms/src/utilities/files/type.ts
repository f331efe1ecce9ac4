// The TYPE command.
import type { Command } from '../../cli';
import { DVI } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { formatSpec, hasWildcard, type ParsedSpec } from '../../files';
import { askDevice, linesIn, longOf, putRecords, readDevice, standardStream } from '../../rtl';
import { display, forEachFile, OUTPUT_QUALIFIER, parseList, readInput } from '../file-access';
import { SELECTION_QUALIFIERS } from './selection';

function* showInPages(frame: Frame, lines: readonly string[]): Routine {
  const stream = yield* standardStream(frame, 'SYS$OUTPUT', 'write');
  const pageLength = stream.draw
    ? longOf(yield* askDevice(frame, DVI.TT_PAGE, `_${stream.name}`))
    : 0;
  const room = pageLength > 2 ? pageLength - 2 : Infinity;
  for (let at = 0; at < lines.length; at += room) {
    const prompt = 'Press RETURN to continue';
    if (at > 0 && (yield* readDevice(frame, stream.name, { prompt })).ending === 'control-z')
      return;
    yield* putRecords(frame, stream, lines.slice(at, at + room));
  }
}

export const type: Command = {
  name: 'TYPE',
  shortForms: ['T'],
  help: 'Shows the contents of files. The default file type is .LIS.',
  parameters: [{ name: 'File', form: 'list' }],
  qualifiers: {
    ...SELECTION_QUALIFIERS,
    HEADER: { help: "Shows each file's name. This is the default for more than one file." },
    OUTPUT: OUTPUT_QUALIFIER,
    PAGE: { help: 'On a terminal, waits for Return after each screenful. Ctrl/Z stops.' },
  },
  *run(frame, command) {
    const specs = parseList(frame, command.texts(0), '.LIS');
    const hasHeadings = command.has(
      'HEADER',
      specs.length > 1 || hasWildcard(formatSpec(specs[0])),
    );
    const output = command.value('OUTPUT');
    const collected: string[][] = [];
    function* show(spec: ParsedSpec): Routine {
      const { name, bytes } = yield* readInput(frame, 'TYPE-W', spec);
      const lines = (hasHeadings ? ['', name, ''] : []).concat(linesIn(bytes));
      if (output !== undefined) collected.push(lines);
      else if (command.has('PAGE')) yield* showInPages(frame, lines);
      else yield* display(frame, 'TYPE', undefined, lines);
    }
    const status = yield* forEachFile(frame, 'TYPE-W', specs, show, command);
    if (collected.length > 0) yield* display(frame, 'TYPE', output, collected.flat());
    return status;
  },
};
