// The MONITOR command, and the commands at its own prompt.
import {
  type Command,
  commandLoop,
  helpText,
  ParsedCommand,
  type Qualifier,
  type Syntax,
  valued,
} from '../../cli';
import type { Frame, Routine } from '../../exec';
import { putLines } from '../../rtl';
import { carryOut } from './request';
import { CLASS_NAMES } from './screens';

const ofClass = (help: string): Qualifier => ({ help, isPositional: true });

const REQUEST = {
  parameters: [{ name: 'Class', form: 'list', isOptional: true }],
  qualifiers: {
    ALL: ofClass('After a class: a table of all four statistics.'),
    AVERAGE: ofClass('After a class: a bar graph of the averages.'),
    BEGINNING: valued('When to start. The default is now.'),
    COMMENT: valued('Text to go beneath each screen that is written to a file.'),
    CURRENT: ofClass('After a class: a bar graph of the last interval.'),
    DISPLAY: { help: 'Writes the screens to a file. /NODISPLAY shows none.', value: 'optional' },
    ENDING: valued('When to stop, such as "+0:0:30".'),
    INPUT: { help: 'Recordings are not available.', value: 'optional' },
    INTERVAL: valued(
      'Seconds between readings. The default is 3, or 6 with SYSTEM or ALL_CLASSES.',
    ),
    ITEM: {
      ...ofClass(
        'After SCS: M_SEND (the default), M_RECEIVE, KB_SEND, KB_RECEIVE, SEND_CREDIT or ALL.',
      ),
      value: 'list',
    },
    MAXIMUM: ofClass('After a class: a bar graph of the greatest values.'),
    MINIMUM: ofClass('After a class: a bar graph of the least values.'),
    NODE: { help: 'Not available. Use SET HOST.', value: 'list' },
    PERCENT: ofClass('After STATES: percentages of all processes. MODES is always in percentages.'),
    RECORD: { help: 'Recordings are not available.', value: 'optional' },
    SUMMARY: {
      help: 'At the end, writes all statistics to a file, by default MONITOR.SUM.',
      value: 'optional',
    },
    TOPBIO: ofClass('After PROCESSES: those that do most buffered I/O.'),
    TOPCPU: ofClass('After PROCESSES: those that use most of the processor.'),
    TOPDIO: ofClass('After PROCESSES: those that do most direct I/O.'),
    TOPFAULT: ofClass('After PROCESSES: those that have most page faults.'),
    VIEWING_TIME: valued(
      'Seconds for which a video terminal shows each class. The default is the interval.',
    ),
  },
} as const satisfies Partial<Syntax>;

const REQUEST_HELP = `Shows what this node is doing, again after each interval.
The classes are ${[...CLASS_NAMES].sort().join(', ')} and ALL_CLASSES.
Ctrl/C goes to the MONITOR> prompt, and Ctrl/Z back to DCL.`;

const COMMANDS: readonly Syntax[] = [
  { name: 'MONITOR', help: REQUEST_HELP, ...REQUEST },
  {
    name: 'SET DEFAULT',
    help: 'Gives classes and qualifiers for the MONITOR commands that follow.',
    ...REQUEST,
  },
  { name: 'SHOW DEFAULT', help: 'Shows what SET DEFAULT has set.' },
  { name: 'INITIALIZE', help: 'Undoes SET DEFAULT.' },
  {
    name: 'HELP',
    help: 'Describes the commands.',
    parameters: [{ name: 'Topic', isOptional: true, form: 'rest' }],
  },
  { name: 'EXIT', help: 'Leaves MONITOR. So does Ctrl/Z.' },
];

function withDefaults(command: ParsedCommand, defaults: ParsedCommand | undefined): ParsedCommand {
  const whole = new ParsedCommand(command.definition, command.table, command.line);
  for (const [name, use] of [...(defaults?.uses ?? []), ...command.uses]) whole.uses.set(name, use);
  whole.parameters.push(command.parameters.at(0) ?? defaults?.parameters.at(0) ?? []);
  return whole;
}

function describe(defaults: ParsedCommand | undefined): string[] {
  const qualifiers = ({ uses }: Pick<ParsedCommand, 'uses'>): string[] =>
    [...uses].map(([name, { isNegated, values }]) => {
      return `/${isNegated ? 'NO' : ''}${name}${values.length > 0 ? ` = ${values.join(', ')}` : ''}`;
    });
  const classes = (defaults?.items(0) ?? []).map((item) => item.text + qualifiers(item).join(''));
  return [...(defaults ? qualifiers(defaults) : []), `Classes: ${classes.join(', ') || 'none'}`];
}

function converse(frame: Frame, given: ParsedCommand | undefined): Routine {
  let defaults = given;
  return commandLoop(frame, 'MONITOR> ', COMMANDS, function* (command) {
    const { name } = command.definition;
    if (name === 'SET DEFAULT') defaults = withDefaults(command, defaults);
    else if (name === 'INITIALIZE') defaults = undefined;
    else if (name === 'SHOW DEFAULT') yield* putLines(frame, describe(defaults));
    else if (name === 'HELP') yield* putLines(frame, helpText(COMMANDS, command.parameter(0)));
    else if (name === 'EXIT') return 'exit';
    else if ((yield* carryOut(frame, withDefaults(command, defaults))) === 'control-z')
      return 'exit';
    return undefined;
  });
}

export const monitor: Command = {
  name: 'MONITOR',
  help: `${REQUEST_HELP}\nWith no class, it starts at that prompt, where it has a HELP of its own.`,
  ...REQUEST,
  *run(frame, command) {
    if (command.items(0).length === 0) yield* converse(frame, command);
    else if ((yield* carryOut(frame, command)) === 'control-c') yield* converse(frame, undefined);
  },
};
