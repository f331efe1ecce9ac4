// The commands that act on jobs that are in a queue already.
import {
  type Command,
  integerIn,
  normalize,
  type ParsedCommand,
  parseDeltaTime,
  syntaxError,
  unquote,
} from '../../cli';
import { CLI, JBC, VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { askJobController, type Items } from '../../queues';
import { directStream, explaining } from '../../rtl';
import { forEach } from '../file-access';
import { choice, ENTRY_QUALIFIERS, jobItems } from './job-qualifiers';
import { setGlobalSymbol } from './submit';

export const OPTIONAL_QUEUE = { name: 'Queue', isOptional: true } as const;

export const ALTER_QUALIFIERS = {
  ...ENTRY_QUALIFIERS,
  CHECKPOINT: { help: '/NOCHECKPOINT erases the restart value, so that the job starts over.' },
  RELEASE: { help: 'Releases a job that is held, or that is waiting for its time.' },
  REQUEUE: { help: 'Moves the job to another queue.', value: 'required' },
} as const;

export const entryNumbers = (texts: readonly string[]): number[] =>
  texts.map((text) => integerIn(text, 0, 0x7fffffff));

export function alterEntries(
  frame: Frame,
  command: ParsedCommand,
  entries: readonly string[],
  queue?: string,
): Routine<number> {
  const given = jobItems(frame, command);
  const items: Items = {
    ...given,
    ...(command.has('RELEASE') && { HOLD: false, AFTER_TIME: given.AFTER_TIME ?? false }),
    ...(choice(command, 'CHECKPOINT') === false && { CHECKPOINT_DATA: false }),
    ...{ QUEUE: queue, DESTINATION_QUEUE: command.value('REQUEUE') },
  };
  return forEach(frame, entryNumbers(entries), function* (ENTRY_NUMBER) {
    yield* explaining(
      `%SET-E-NOTSET, error modifying entry ${ENTRY_NUMBER}`,
      askJobController(frame, 'ALTER_JOB', { ...items, ENTRY_NUMBER }),
    );
  });
}

const setEntry: Command = {
  name: 'SET ENTRY',
  help: "Changes a job that is not executing. Another user's needs OPER.",
  parameters: [{ name: 'Entry', form: 'list' }],
  qualifiers: ALTER_QUALIFIERS,
  run: (frame, command) => alterEntries(frame, command, command.texts(0)),
};

const deleteEntry: Command = {
  name: 'DELETE/ENTRY',
  help: "Deletes jobs, and aborts any that is executing. Another user's needs OPER.",
  parameters: [OPTIONAL_QUEUE],
  qualifiers: { ENTRY: { help: 'Their entry numbers.', value: 'list' } },
  run(frame, command) {
    const QUEUE = command.parameter(0) || undefined;
    return forEach(frame, entryNumbers(command.list('ENTRY')), function* (ENTRY_NUMBER) {
      yield* explaining(
        `%DELETE-E-NOTDELETED, error deleting ${ENTRY_NUMBER}`,
        askJobController(frame, 'DELETE_JOB', { QUEUE, ENTRY_NUMBER }),
      );
    });
  },
};

const synchronize: Command = {
  name: 'SYNCHRONIZE',
  help: "Waits until a job has ended, on any node. $STATUS is then the job's final status.",
  parameters: [{ name: 'Job name', isOptional: true }],
  qualifiers: {
    ENTRY: { help: 'Names the job by its entry number.', value: 'required' },
    QUEUE: { help: 'The queue that it is in.', value: 'required' },
  },
  *run(frame, command) {
    const [ENTRY_NUMBER] = entryNumbers(command.list('ENTRY'));
    const JOB_NAME = command.parameter(0) || undefined;
    if ((JOB_NAME ?? ENTRY_NUMBER) === undefined) throw syntaxError(CLI.INSFPRM);
    const items = { ENTRY_NUMBER, JOB_NAME, QUEUE: command.value('QUEUE') };
    return (yield* askJobController(frame, 'SYNCHRONIZE_JOB', items)).status;
  },
};

const setRestartValue: Command = {
  name: 'SET RESTART_VALUE',
  help: `With =text, marks how far a batch job has got. If the job is restarted, $RESTART is TRUE and BATCH$RESTART has the text.
Outside a batch job it does nothing.`,
  parameters: [{ name: 'Value', form: 'rest' }],
  *run(frame, command) {
    const CHECKPOINT_DATA = unquote(normalize(command.parameter(0)));
    try {
      yield* askJobController(frame, 'BATCH_CHECKPOINT', { CHECKPOINT_DATA });
    } catch (error) {
      if (error instanceof VmsError && error.status === JBC.NOSUCHJOB) return;
      throw error;
    }
    yield* setGlobalSymbol(frame, 'BATCH$RESTART', CHECKPOINT_DATA);
  },
};

const setOutputRate: Command = {
  name: 'SET OUTPUT_RATE',
  help: `Puts what a batch job has written in its log on the disk now.
An interval, as in =0:0:30, changes nothing: a log is written out every second anyway.`,
  parameters: [{ name: 'Interval', isOptional: true }],
  *run(frame, command) {
    parseDeltaTime(command.parameter(0));
    const output = directStream(frame, 'SYS$OUTPUT');
    if (output?.flush) yield* output.flush(frame);
  },
};

export const ENTRY_COMMANDS = [setEntry, deleteEntry, synchronize, setRestartValue, setOutputRate];
