// The TYPE command.
import type { Command } from '../../cli';
import type { Routine } from '../../exec';
import { formatSpec, hasWildcard, type ParsedSpec } from '../../files';
import { linesIn } from '../../rtl';
import { display, forEachFile, OUTPUT_QUALIFIER, parseList, readInput } from '../file-access';

export const type: Command = {
  name: 'TYPE',
  shortForms: ['T'],
  help: 'Shows the contents of files. The default file type is .LIS.',
  parameters: [{ name: 'File', form: 'list' }],
  qualifiers: { OUTPUT: OUTPUT_QUALIFIER },
  *run(frame, command) {
    const specs = parseList(frame, command.texts(0), '.LIS');
    const hasHeadings = specs.length > 1 || hasWildcard(formatSpec(specs[0]));
    const output = command.value('OUTPUT');
    const collected: string[][] = [];
    function* show(spec: ParsedSpec): Routine {
      const { name, bytes } = yield* readInput(frame, 'TYPE-W', spec);
      const lines = (hasHeadings ? ['', name, ''] : []).concat(linesIn(bytes));
      if (output === undefined) yield* display(frame, 'TYPE', undefined, lines);
      else collected.push(lines);
    }
    const status = yield* forEachFile(frame, 'TYPE-W', specs, show);
    if (collected.length > 0) yield* display(frame, 'TYPE', output, collected.flat());
    return status;
  },
};
