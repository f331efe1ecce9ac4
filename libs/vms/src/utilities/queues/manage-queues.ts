// The operator's commands for queues.
import { type Command, type ParsedCommand, syntaxError } from '../../cli';
import { CLI, type SJC_FUNCTION } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { askJobController, type Items } from '../../queues';
import { forEach } from '../file-access';
import { ALTER_QUALIFIERS, alterEntries, entryNumbers, OPTIONAL_QUEUE } from './entries';
import { choice, number, retentionItems } from './job-qualifiers';

const QUEUE = { name: 'Queue' } as const;

// prettier-ignore
const SETTINGS = {
  BASE_PRIORITY: { help: "The priority of its jobs' processes, from 0 to 15. The default is 4.", value: 'required' },
  ENABLE_GENERIC: { help: 'Takes jobs from generic queues that name no targets, which is the default.' },
  JOB_LIMIT: { help: 'How many batch jobs may execute at once. The default is 1.', value: 'required' },
  RETAIN: { help: 'Keeps the entries of jobs that have ended: ALL, or on ERROR.', value: 'optional' },
} as const;

// prettier-ignore
const PLACE = {
  BATCH: { help: 'It is a batch queue, and not a print queue.' },
  GENERIC: { help: 'It feeds these execution queues or, with none named, any of its kind.', value: 'optional list' },
  ON: { help: 'Where it runs: NODE::, or for a print queue NODE::DEVICE:. The default is this node, and LPA0:.', value: 'required' },
} as const;

function settingItems(command: ParsedCommand): Items {
  return {
    ...retentionItems(command),
    BASE_PRIORITY: number(command, 'BASE_PRIORITY', 0, 15),
    GENERIC_SELECTION: choice(command, 'ENABLE_GENERIC'),
    JOB_LIMIT: number(command, 'JOB_LIMIT', 1, 255),
  };
}

function placeItems(command: ParsedCommand): Items {
  const [device, node] = (command.value('ON') ?? '').split('::').reverse();
  return {
    BATCH: choice(command, 'BATCH'),
    GENERIC_QUEUE: choice(command, 'GENERIC'),
    GENERIC_TARGET: command.list('GENERIC'),
    ...{ SCSNODE_NAME: node, DEVICE_NAME: device || undefined },
  };
}

function queueIn(command: ParsedCommand): string {
  if (command.parameter(0) === '') throw syntaxError(CLI.INSFPRM);
  return command.parameter(0);
}

function* ask(frame: Frame, func: keyof typeof SJC_FUNCTION, items?: Items): Routine {
  yield* askJobController(frame, func, items);
}

const initializeQueue: Command = {
  name: 'INITIALIZE/QUEUE',
  help: 'Creates a queue, or changes one that is stopped. It needs OPER.',
  parameters: [QUEUE],
  qualifiers: { ...SETTINGS, ...PLACE, START: { help: 'Starts it as well.' } },
  run: (frame, command) =>
    ask(frame, 'CREATE_QUEUE', {
      ...{ ...settingItems(command), ...placeItems(command) },
      ...{ QUEUE: command.parameter(0), CREATE_START: command.has('START') },
    }),
};

const startQueue: Command = {
  name: 'START/QUEUE',
  help: "Starts a queue that is stopped or paused. With /ON, moves a dead node's queue to another. It needs OPER.",
  parameters: [OPTIONAL_QUEUE],
  qualifiers: {
    ...{ ...SETTINGS, ...PLACE },
    MANAGER: { help: "Starts this node's job controller, or undoes STOP/QUEUE/MANAGER." },
  },
  run(frame, command) {
    if (command.has('MANAGER')) return ask(frame, 'START_QUEUE_MANAGER');
    const items = { ...settingItems(command), ...placeItems(command), QUEUE: queueIn(command) };
    return ask(frame, 'START_QUEUE', items);
  },
};

function abortJobs(frame: Frame, command: ParsedCommand): Routine<number> {
  const entries = entryNumbers(command.list('ENTRY'));
  const items = {
    QUEUE: entries.length > 0 ? command.parameter(0) || undefined : queueIn(command),
    ...{ REQUEUE: command.has('REQUEUE'), DESTINATION_QUEUE: command.value('REQUEUE') },
    HOLD: command.has('HOLD'),
  };
  return forEach(frame, entries.length > 0 ? entries : [undefined], (ENTRY_NUMBER) =>
    ask(frame, 'ABORT_JOB', { ...items, ENTRY_NUMBER }),
  );
}

// prettier-ignore
const STOP_QUALIFIERS = {
  ABORT: { help: "Aborts a print queue's current job." },
  ENTRY: { help: 'Aborts these jobs, which must be executing.', value: 'list' },
  HOLD: { help: 'With /REQUEUE, holds the job afterwards.' },
  MANAGER: { help: "Resets all of this node's queues, and refuses its requests, until it boots again." },
  NEXT: { help: 'Stops the queue once its current jobs have ended.' },
  REQUEUE: { help: 'Aborts a restartable job and has it wait again, in this queue if one is named.', value: 'optional' },
  RESET: { help: 'Stops the queue now. Restartable jobs wait again, and the others are aborted.' },
} as const;

const stopQueue: Command = {
  name: 'STOP/QUEUE',
  help: 'Pauses a queue and suspends its jobs, until START/QUEUE. It needs OPER, except to abort your own job.',
  parameters: [OPTIONAL_QUEUE],
  qualifiers: STOP_QUALIFIERS,
  run(frame, command) {
    if (command.has('MANAGER')) return ask(frame, 'STOP_QUEUE_MANAGER');
    if (['ABORT', 'ENTRY', 'REQUEUE'].some((name) => command.has(name)))
      return abortJobs(frame, command);
    const gentle = command.has('NEXT') ? 'STOP_QUEUE' : 'PAUSE_QUEUE';
    return ask(frame, command.has('RESET') ? 'RESET_QUEUE' : gentle, { QUEUE: queueIn(command) });
  },
};

/** STOP/ABORT, STOP/ENTRY and STOP/REQUEUE. */
const stopForms = (['ABORT', 'ENTRY', 'REQUEUE'] as const).map((name): Command => ({
  ...stopQueue,
  name: `STOP/${name}`,
  help: `The same as STOP/QUEUE/${name}.`,
}));

const setQueue: Command = {
  name: 'SET QUEUE',
  help: "Changes a queue's settings, which needs OPER. With /ENTRY, changes a job as SET ENTRY does.",
  parameters: [OPTIONAL_QUEUE],
  qualifiers: {
    ...{ ...ALTER_QUALIFIERS, ...SETTINGS },
    ENTRY: { help: 'The job to change.', value: 'list' },
  },
  run(frame, command) {
    const isForJob = command.has('ENTRY');
    const own = isForJob ? { ENTRY: {}, ...ALTER_QUALIFIERS } : SETTINGS;
    const stray = [...command.uses.keys()].find((name) => !(name in own));
    if (stray !== undefined) throw syntaxError(CLI.IVQUAL, stray);
    if (isForJob)
      return alterEntries(frame, command, command.list('ENTRY'), command.parameter(0) || undefined);
    return ask(frame, 'ALTER_QUEUE', { ...settingItems(command), QUEUE: queueIn(command) });
  },
};

/** A command whose first parameter is the destination, if it has two, and whose last is the queue. */
function simple(
  name: string,
  func: keyof typeof SJC_FUNCTION,
  parameters: readonly string[],
  help: string,
): Command {
  return {
    ...{ name, help: `${help} It needs OPER.` },
    parameters: parameters.map((parameter) => ({ name: parameter })),
    run(frame, command) {
      const [queue, destination] = parameters.map((_, at) => command.parameter(at)).reverse();
      return ask(frame, func, { QUEUE: queue, DESTINATION_QUEUE: destination });
    },
  };
}

// prettier-ignore
export const QUEUE_COMMANDS: readonly Command[] = [
  initializeQueue, startQueue, stopQueue, ...stopForms, setQueue,
  simple('DELETE/QUEUE', 'DELETE_QUEUE', ['Queue'], 'Deletes a stopped queue and its jobs.'),
  simple('ASSIGN/QUEUE', 'ASSIGN_QUEUE', ['Queue', 'Logical queue'], "Sends all of the second queue's jobs to the first, from now on."),
  simple('DEASSIGN/QUEUE', 'DEASSIGN_QUEUE', ['Logical queue'], 'Undoes ASSIGN/QUEUE.'),
  simple('ASSIGN/MERGE', 'MERGE_QUEUE', ['To queue', 'From queue'], 'Moves the jobs that wait in the second queue to the first.'),
];
