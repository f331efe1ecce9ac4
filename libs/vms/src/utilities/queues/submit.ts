// SUBMIT and PRINT. The files that one command names make one job.
import type { Command, ParsedCommand } from '../../cli';
import { RMS, SYMBOL_TABLE, VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { findFiles, formatSpec, isDiskFile, type ParsedSpec } from '../../files';
import { askJobController, type Items, type Receipt } from '../../queues';
import { explaining, putLines } from '../../rtl';
import { parseList } from '../file-access';
import { BATCH_QUALIFIERS, batchItems, jobItems, PRINT_QUALIFIERS } from './job-qualifiers';

export function* setGlobalSymbol(frame: Frame, name: string, value: string): Routine {
  const table = new Uint8Array(Uint32Array.of(SYMBOL_TABLE.GLOBAL_SYM).buffer);
  yield* frame.call('LIB$SET_SYMBOL', name, value, table);
}

function* namesOf(frame: Frame, spec: ParsedSpec): Routine<string[]> {
  if (!isDiskFile(spec)) throw new VmsError(RMS.DEV);
  const files = yield* findFiles(frame, { ...spec, version: spec.version || ';' });
  if (files.length === 0) throw new VmsError(RMS.FNF);
  return files.map(formatSpec);
}

function* enter(frame: Frame, items: Items, files: readonly string[]): Routine<Receipt> {
  if (files.length === 1)
    return yield* askJobController(frame, 'ENTER_FILE', { ...items, FILE_SPECIFICATION: files[0] });
  yield* askJobController(frame, 'CREATE_JOB', items);
  for (const FILE_SPECIFICATION of files)
    yield* askJobController(frame, 'ADD_FILE', { FILE_SPECIFICATION });
  return yield* askJobController(frame, 'CLOSE_JOB');
}

function* queueJob(frame: Frame, command: ParsedCommand, type: string, items: Items): Routine {
  const { name: verb } = command.definition;
  const files: string[] = [];
  for (const spec of parseList(frame, command.texts(0), type)) {
    const message = `%${verb}-F-OPENIN, error opening ${formatSpec(spec)} as input`;
    files.push(...(yield* explaining(message, namesOf(frame, spec))));
  }
  const message = `%${verb}-F-CREJOB, error creating job`;
  const { entry, text } = yield* explaining(message, enter(frame, items, files));
  yield* setGlobalSymbol(frame, '$ENTRY', `${entry}`);
  if (command.has('IDENTIFY', true)) yield* putLines(frame, [text]);
}

export const submit: Command = {
  name: 'SUBMIT',
  shortForms: ['SU', 'SUB'],
  help: `Queues command procedures to run as a batch job. The default file type is .COM.
The symbol $ENTRY gets the job's entry number.`,
  parameters: [{ name: 'File', form: 'list' }],
  qualifiers: BATCH_QUALIFIERS,
  run: (frame, command) => queueJob(frame, command, '.COM', batchItems(frame, command)),
};

export const print: Command = {
  name: 'PRINT',
  help: `Queues files for printing. The default file type is .LIS.
What a node's printer prints is in [SYSPRINT], in a file such as ALPHA_LPA0_1.LIS.`,
  parameters: [{ name: 'File', form: 'list' }],
  qualifiers: PRINT_QUALIFIERS,
  run(frame, command) {
    const place = { BATCH: false, QUEUE: command.value('QUEUE') ?? 'SYS$PRINT' };
    return queueJob(frame, command, '.LIS', { ...jobItems(frame, command), ...place });
  },
};
