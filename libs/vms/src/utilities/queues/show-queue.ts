// SHOW QUEUE and SHOW ENTRY.
import type { Command, ParsedCommand } from '../../cli';
import {
  inQuotes,
  JBC,
  matchesWildcard,
  PRV,
  separated,
  succeeded,
  upcase,
  VmsError,
} from '../../defs';
import { formatMessage, type Frame } from '../../exec';
import { hasWildcard } from '../../files';
import type { JobRecord, NodeRecord, QueueRecord } from '../../queue-records';
import {
  blocksIn,
  jobsIn,
  minuteText,
  queueName,
  readQueues,
  stateOf,
  statusText,
} from '../../queues';
import { display, OUTPUT_QUALIFIER } from '../file-access';
import { entryNumbers, OPTIONAL_QUEUE } from './entries';

const NAME_WIDTH = 15;
const STATE_TEXT = { started: '', paused: 'paused', stopping: 'stop pending', stopped: 'stopped' };
const RETENTION_TEXT = { none: '', errors: '/RETAIN=ERROR', all: '/RETAIN' };

type Part = string | false | undefined;
const joined = (parts: readonly Part[], gap = ' '): string => parts.filter(Boolean).join(gap);

function headingOf(queue: QueueRecord, nodes: readonly NodeRecord[]): string {
  const { name, kind, node, device, assignedTo } = queue;
  const state = STATE_TEXT[stateOf(queue, nodes)];
  if (assignedTo !== undefined)
    return joined([`Logical queue ${name}`, state, `assigned to ${assignedTo}`], ', ');
  if (node === undefined)
    return joined([`Generic ${kind === 'batch' ? 'batch' : 'printer'} queue ${name}`, state], ', ');
  const place = `on ${node}::${device === undefined ? '' : `${device}:`}`;
  return joined([`${kind === 'batch' ? 'Batch' : 'Printer'} queue ${name}`, state, place], ', ');
}

function settingsOf(queue: QueueRecord): string {
  const { kind, node, targets, basePriority, jobLimit } = queue;
  const runsBatch = kind === 'batch' && node !== undefined;
  return joined([
    runsBatch && `/BASE_PRIORITY=${basePriority}`,
    node === undefined && (targets ? `/GENERIC=(${targets.join(',')})` : '/GENERIC'),
    runsBatch && `/JOB_LIMIT=${jobLimit}`,
    !queue.takesGenericJobs && '/NOENABLE_GENERIC',
    RETENTION_TEXT[queue.retention],
  ]);
}

function row({ kind }: QueueRecord, [name, user, entry, blocks, status]: string[]): string[] {
  const size = kind === 'print' ? blocks.padStart(8) : '';
  const rest = `${user.padEnd(12)}${entry.padStart(6)}${size}  ${status}`;
  const lead = (text: string): string => `  ${text.padEnd(NAME_WIDTH)} ${rest}`;
  return name.length > NAME_WIDTH ? [`  ${name}`, lead('')] : [lead(name)];
}

function optionsOf(job: JobRecord, { kind }: QueueRecord): string {
  const parameters = job.parameters.map(inQuotes);
  return joined([
    `Submitted ${minuteText(job.submittedMs)}`,
    job.hasFlagPages && '/FLAG',
    job.hasPageHeaders && '/HEADER',
    job.copies > 1 && `/JOB_COUNT=${job.copies}`,
    !job.keepsLog && '/NOKEEP',
    job.log === false ? '/NOLOG' : job.log && `/LOG=${job.log}`,
    job.note && `/NOTE="${job.note}"`,
    job.notifies && '/NOTIFY',
    parameters.length > 0 && `/PARAM=(${parameters.join(',')})`,
    job.logQueue && `/PRINTER=${job.logQueue}`,
    `/PRIORITY=${job.priority}`,
    job.isRestartable ? kind === 'batch' && '/RESTART' : kind === 'print' && '/NORESTART',
    job.restartValue && `/RESTART_VALUE="${job.restartValue}"`,
    RETENTION_TEXT[job.retention],
    job.isDoubleSpaced && '/SPACE',
  ]);
}

const filesOf = ({ files }: JobRecord): string[] =>
  files.map(({ spec, copies, isDeletedAfter }) =>
    joined([`_${spec}`, copies > 1 && `/COPIES=${copies}`, isDeletedAfter && '/DELETE']),
  );

const usernameOf = ({ exec, pcb }: Frame): string => exec.processes.jobOf(pcb).username;

/** The details of another user's job need OPER. */
function jobLines(
  frame: Frame,
  command: ParsedCommand,
  queue: QueueRecord,
  jobs: readonly JobRecord[],
): string[] {
  const headings = ['Jobname', 'Username', 'Entry', 'Blocks', 'Status'];
  const rules = headings.map(({ length }) => '-'.repeat(length));
  const lines = jobs.flatMap((job) => {
    const { name, username, entry, status } = job;
    const isOpen = username === usernameOf(frame) || frame.hasPrivilege(PRV.OPER);
    const isFull = isOpen && command.has('FULL');
    const details = [
      ...(status === undefined || succeeded(status) ? [] : [formatMessage(status)]),
      ...(isFull ? [optionsOf(job, queue)] : []),
      ...(isFull || (isOpen && command.has('FILES')) ? filesOf(job) : []),
    ];
    const cells = [name, username, `${entry}`, `${blocksIn(job)}`, statusText(job, queue)];
    return [...row(queue, cells), ...details.map((line) => `    ${line}`)];
  });
  return jobs.length === 0 ? [] : ['', ...row(queue, headings), ...row(queue, rules), ...lines];
}

const DETAIL_QUALIFIERS = {
  BRIEF: { help: 'One line for each job, which is the default.' },
  FILES: { help: "Adds each job's files." },
  FULL: { help: "Adds the queue's settings, and each job's options and files." },
  OUTPUT: OUTPUT_QUALIFIER,
};

export const showQueue: Command = {
  name: 'SHOW QUEUE',
  help: "Shows the cluster's queues, or those that a name with wildcards matches, and your jobs in them.",
  parameters: [OPTIONAL_QUEUE],
  qualifiers: {
    ALL: { help: "Shows every user's jobs." },
    BATCH: { help: 'Only batch queues.' },
    DEVICE: { help: 'Only print queues.' },
    ...DETAIL_QUALIFIERS,
  },
  *run(frame, command) {
    const given = upcase(command.parameter(0)) || '*';
    const pattern = hasWildcard(given) ? given : queueName(frame, given);
    const { catalog, jobs } = yield* readQueues(frame);
    const isOneKind = command.has('BATCH') !== command.has('DEVICE');
    const queues = catalog.queues
      .filter(({ name }) => matchesWildcard(name, pattern))
      .filter(({ kind }) => !isOneKind || command.has('BATCH') === (kind === 'batch'));
    if (queues.length === 0) throw new VmsError(JBC.NOSUCHQUE);
    const shown = jobs.filter((job) => command.has('ALL') || job.username === usernameOf(frame));
    const groups = queues.map((queue) => [
      headingOf(queue, catalog.nodes),
      ...(command.has('FULL') && settingsOf(queue) ? [`    ${settingsOf(queue)}`] : []),
      ...jobLines(frame, command, queue, jobsIn(shown, queue)),
    ]);
    yield* display(frame, 'SHOW', command.value('OUTPUT'), separated(groups));
  },
};

export const showEntry: Command = {
  name: 'SHOW ENTRY',
  help: 'Shows the jobs that have these entry numbers, or else all of yours.',
  parameters: [{ name: 'Entry', form: 'list', isOptional: true }],
  qualifiers: DETAIL_QUALIFIERS,
  *run(frame, command) {
    const entries = entryNumbers(command.texts(0));
    const { catalog, jobs } = yield* readQueues(frame);
    const shown = jobs.filter(({ entry, username }) =>
      entries.length === 0 ? username === usernameOf(frame) : entries.includes(entry),
    );
    if (shown.length === 0) throw new VmsError(JBC.NOSUCHJOB);
    const groups = catalog.queues
      .filter((queue) => jobsIn(shown, queue).length > 0)
      .map((queue) => [
        headingOf(queue, catalog.nodes),
        ...jobLines(frame, command, queue, jobsIn(shown, queue)),
      ]);
    yield* display(frame, 'SHOW', command.value('OUTPUT'), separated(groups));
  },
};
