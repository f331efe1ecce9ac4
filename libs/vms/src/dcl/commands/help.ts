// HELP, from the definitions of the commands and the lexical functions.
import { type Command, definitionList, helpText, Scanner } from '../../cli';
import { putLines } from '../../rtl';
import { LEXICAL_FUNCTIONS } from '../lexicals';

const LEXICALS = 'LEXICALS';

function lexicalHelp(prefix: string): string[] {
  return Object.entries(LEXICAL_FUNCTIONS)
    .filter(([name]) => name.startsWith(prefix))
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .flatMap(([name, { parameters, help }]) => [
      '',
      `  ${name}(${parameters.join(', ')})`,
      ...definitionList([['', help]]),
    ]);
}

export const help: Command = {
  name: 'HELP',
  shortForms: ['H'],
  help: 'Describes a command, as in HELP SHOW SYSTEM. HELP LEXICALS describes the lexical functions.',
  parameters: [{ name: 'Topic', form: 'rest', isOptional: true }],
  run(frame, command) {
    const scanner = new Scanner(command.parameter(0));
    const word = scanner.word();
    const isLexical = word.startsWith('F$') || (word.length > 1 && LEXICALS.startsWith(word));
    const functions = isLexical ? lexicalHelp(word.startsWith('F$') ? word : scanner.word()) : [];
    const topics = [
      ...command.table,
      { name: LEXICALS, help: 'HELP LEXICALS lists the lexical functions.' },
    ];
    return putLines(
      frame,
      functions.length > 0 ? [...functions, ''] : helpText(topics, command.parameter(0)),
    );
  },
};
