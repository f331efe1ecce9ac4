// Every SDA command. The parser and HELP know each from its entry here.
import { completions, definitionList, helpText, type ParsedCommand, parseCommand } from '../../cli';
import { upcase } from '../../defs';
import type { SdaCommand } from './command';
import { showCluster, showConnections, showPorts } from './displays/cluster';
import { showCrash, showHeader } from './displays/crash';
import { showDevice } from './displays/devices';
import { showLock, showResource } from './displays/locks';
import { showPageTable } from './displays/page-tables';
import { showPfnData } from './displays/pfn-data';
import { showPool } from './displays/pool';
import { setProcess, showProcess, showSummary } from './displays/processes';
import { setRms, showRms } from './displays/rms';
import { showCallFrame, showStack } from './displays/stacks';
import { examine, search } from './examine';
import { copy, setLog, setNoLog, setOutput } from './file-commands';
import { format } from './format';
import { validateQueue } from './queues';
import { define, evaluateCommand, read, showSymbol } from './symbol-commands';

const EXPRESSIONS = [
  '',
  'EXPRESSIONS',
  '',
  '  Numbers are hexadecimal. Parentheses group, and + and - bind least.',
  '',
  ...definitionList([
    ['@address', 'The longword at the address, as in EXAMINE @EXE$GL_SCB.'],
    ['G45A, H7A4', 'The number plus 80000000, or plus 7FFE0000.'],
    ['.', 'The location last examined or formatted.'],
    ['^H10 ^X10 ^O20 ^D16', 'Sixteen in each radix.'],
    [
      'R0-R11 AP FP SP PC PSL',
      "The registers of SDA's current process. So are KSP, ESP, SSP, USP, P0BR, P0LR, P1BR and P1LR.",
    ],
    ['+ - * /', 'Arithmetic on longwords.'],
    ['# & | \\ @', 'Not, and, or, exclusive or, and shift left (right if the count is negative).'],
  ]),
  '',
];

const help: SdaCommand = {
  name: 'HELP',
  help: 'Describes the commands, as in HELP SHOW PROCESS.',
  parameters: [{ name: 'Topic', isOptional: true, form: 'rest' }],
  show(_, command) {
    const topic = upcase(command.parameter(0)).replaceAll("'", '');
    if (topic.length > 2 && completions(topic, ['EXPRESSIONS', 'OPERATORS']).length > 0)
      return EXPRESSIONS;
    const more = topic === '' ? ['  HELP EXPRESSIONS lists the operators.', ''] : [];
    return [...helpText(command.table, topic), ...more];
  },
};

export const repeat: SdaCommand = {
  name: 'REPEAT',
  help: 'Obeys the last command again. So does keypad 0, after SET TERMINAL/APPLICATION_KEYPAD.',
};
export const exit: SdaCommand = { name: 'EXIT', help: 'Leaves SDA. So does Ctrl/Z.' };

// prettier-ignore
export const COMMANDS: readonly SdaCommand[] = [
  copy, define, evaluateCommand, examine, exit, format, help, read, repeat, search, validateQueue,
  setLog, setNoLog, setOutput, setProcess, setRms,
  showCallFrame, showCluster, showConnections, showCrash, showDevice, showHeader, showLock,
  showPageTable, showPfnData, showPool, showPorts, showProcess, showResource, showRms, showStack,
  showSummary, showSymbol,
];

/**
 * A slash after an expression starts a qualifier, unless what follows could be a divisor. Such
 * qualifiers are moved to the front, where the parser looks for them.
 */
export function withTrailingQualifiers(
  command: ParsedCommand<SdaCommand>,
): ParsedCommand<SdaCommand> {
  const { name, parameters, qualifiers = {} } = command.definition;
  if (parameters?.[0].form !== 'rest') return command;
  const text = command.parameter(0);
  const start = [...text.matchAll(/\/(?:NO)?([A-Z][\w$]*)/gi)].find(
    ([, word]) =>
      !/^[\dA-F]+$/i.test(word) && completions(upcase(word), Object.keys(qualifiers)).length > 0,
  )?.index;
  if (start === undefined) return command;
  const moved = parseCommand(`${name}${text.slice(start)} ${text.slice(0, start)}`, command.table);
  for (const [qualifier, use] of command.uses) moved.uses.set(qualifier, use);
  return moved;
}
