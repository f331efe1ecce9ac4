// Commands that read and write records. A file that DCL has open is known by a logical name.
import { Mode } from '@vaxcluster/vax';
import {
  integerIn,
  matchKeyword,
  normalize,
  type ParsedCommand,
  type Qualifier,
  syntaxError,
  unquote,
} from '../../cli';
import { CLI, RMS, SS, succeeded, VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { formatSpec, parseSpec, type Sharing } from '../../files';
import {
  type Access,
  directStream,
  explaining,
  getRecord,
  holdStream,
  openStream,
  putRecords,
  readDevice,
  releaseStream,
  requireRoomToHold,
  standardStream,
  type Stream,
} from '../../rtl';
import { evaluateList } from '../expression';
import type { BuiltIn, Context } from '../session';
import { goTo } from './flow';
import { heldTranslation, OUTPUT_NAMES, requireRoomForName } from './logical-names';

const LOGICAL_NAME = { name: 'Log name', form: 'name' } as const;
const SYMBOL = { name: 'Symbol', form: 'name' } as const;
const ERROR: Qualifier = {
  help: 'At an error, goes to this label instead of reporting it.',
  value: 'required',
};

const nameIn = (command: ParsedCommand): string => command.parameter(0).replace(/:$/, '');

/** With /ERROR or /END_OF_FILE, a failure sets $STATUS and jumps, and ON does not see it. */
function withLabels(
  work: (context: Context, command: ParsedCommand) => Routine,
): BuiltIn['perform'] {
  return function* (context, command) {
    try {
      yield* work(context, command);
      return RMS.NORMAL;
    } catch (error) {
      if (!(error instanceof VmsError) || error.status === SS.CONTROLY) throw error;
      const label =
        (error.status === RMS.EOF ? command.value('END_OF_FILE') : undefined) ??
        command.value('ERROR');
      if (label === undefined) throw error;
      goTo(context, label);
      context.session.status = error.status;
      return undefined;
    }
  };
}

function openedStream(frame: Frame, command: ParsedCommand): Stream {
  const stream =
    frame.exec.logicalNames.find(nameIn(command)) && directStream(frame, nameIn(command));
  if (!stream) throw syntaxError(CLI.UNDFIL);
  return stream;
}

function permitted(operation: Routine | undefined): Routine {
  if (!operation) throw new VmsError(RMS.FAC);
  return operation;
}

function accessIn(command: ParsedCommand): Access {
  if (command.has('APPEND')) return 'append';
  if (!command.has('WRITE')) return 'read';
  return command.has('READ') ? 'update' : 'write';
}

function sharingIn(command: ParsedCommand): Sharing {
  if (!command.has('SHARE')) return accessIn(command) === 'read' ? 'read' : 'none';
  return matchKeyword(command.value('SHARE') ?? 'WRITE', ['READ', 'WRITE']) === 'READ'
    ? 'read'
    : 'write';
}

function* openFile({ frame }: Context, command: ParsedCommand): Routine {
  if (command.has('WRITE') && command.has('APPEND')) throw syntaxError(CLI.CONFLICT, 'WRITE');
  if (heldTranslation(frame, nameIn(command)) !== undefined) return;
  requireRoomForName(frame, nameIn(command));
  requireRoomToHold(frame);
  const spec = parseSpec(frame, command.parameter(1), '.DAT');
  const access = accessIn(command);
  const [ident, way] = access === 'write' ? ['OPENOUT', 'output'] : ['OPENIN', 'input'];
  const stream = yield* explaining(
    `%DCL-E-${ident}, error opening ${formatSpec(spec)} as ${way}`,
    openStream(frame, spec, access, sharingIn(command)),
  );

  const translation = holdStream(frame, stream);
  const status = frame.exec.logicalNames.define(
    'process',
    nameIn(command),
    translation,
    Mode.supervisor,
  );
  if (succeeded(status)) return;
  yield* releaseStream(frame, translation);
  throw new VmsError(status);
}

const open: BuiltIn = {
  name: 'OPEN',
  help: 'Opens a file under a logical name, until CLOSE or logout. The default file type is .DAT.',
  parameters: [LOGICAL_NAME, { name: 'File' }],
  qualifiers: {
    APPEND: { help: 'Writes at the end of an existing file.' },
    ERROR,
    READ: { help: 'Reads an existing file. This is the default.' },
    SHARE: {
      help: 'Lets others READ or, by default, WRITE too. Without it, only readers can share a file.',
      value: 'optional',
    },
    WRITE: { help: 'Writes a new version or, with /READ, at the end of the existing one.' },
  },
  keepsStatus: true,
  perform: withLabels(openFile),
};

const close: BuiltIn = {
  name: 'CLOSE',
  help: 'Closes a file that OPEN opened. Unless others may write it, what was written reaches the disk only now.',
  parameters: [LOGICAL_NAME],
  qualifiers: { ERROR, LOG: { help: '/NOLOG says nothing if the file is not open.' } },
  keepsStatus: true,
  perform: withLabels(function* ({ frame }, command) {
    const translation = heldTranslation(frame, nameIn(command));
    if (translation === undefined && command.has('LOG', true)) throw syntaxError(CLI.UNDFIL);
    if (translation === undefined) return;
    frame.exec.logicalNames.remove('process', nameIn(command), Mode.supervisor);
    yield* releaseStream(frame, translation);
  }),
};

const read: BuiltIn = {
  name: 'READ',
  help: 'Reads one record into a local symbol, from an open file, SYS$INPUT or SYS$COMMAND.',
  parameters: [LOGICAL_NAME, SYMBOL],
  qualifiers: {
    DELETE: { help: 'Deletes the record from a relative file, once it is read.' },
    END_OF_FILE: { help: 'At the end of the file, goes to this label.', value: 'required' },
    ERROR,
    LOCK: {
      help: '/NOLOCK reads a record of a shared file without locking it, even if it is locked.',
    },
    PROMPT: { help: 'The prompt on a terminal. The default is "Data: ".', value: 'required' },
    TIME_OUT: { help: 'On a terminal, how many seconds to wait for each key.', value: 'required' },
  },
  keepsStatus: true,
  perform: withLabels(function* ({ frame, session }, command) {
    const stream = openedStream(frame, command);
    const prompt = command.has('PROMPT', true) ? (command.value('PROMPT') ?? 'Data: ') : '';
    const seconds = command.value('TIME_OUT');
    const timeoutSeconds = seconds === undefined ? undefined : integerIn(seconds, 0, 255);
    const record = yield* getRecord(frame, stream, {
      prompt,
      timeoutSeconds,
      locks: command.has('LOCK', true),
    });
    if (record === undefined) throw new VmsError(RMS.EOF);
    session.setSymbol(command.parameter(1), record);
    if (command.has('DELETE')) yield* permitted(stream.remove?.(frame));
  }),
};

const write: BuiltIn = {
  name: 'WRITE',
  help: 'Writes the values of expressions as one record, to an open file, SYS$OUTPUT or SYS$ERROR.',
  parameters: [LOGICAL_NAME, { name: 'Expressions', form: 'rest' }],
  qualifiers: {
    ERROR,
    SYMBOL: { help: 'Any record may be long, so this changes nothing.' },
    UPDATE: {
      help: 'Replaces the record just read. In a sequential file the length must be the same.',
    },
  },
  keepsStatus: true,
  perform: withLabels(function* (context, command) {
    const { frame } = context;
    const name = nameIn(command);
    const record = (yield* evaluateList(context, command.parameter(1))).join('');
    const stream = OUTPUT_NAMES.includes(name)
      ? yield* standardStream(frame, name, 'write')
      : openedStream(frame, command);
    yield* command.has('UPDATE')
      ? permitted(stream.update?.(frame, record))
      : putRecords(frame, stream, [record]);
  }),
};

/** A batch job answers with the next line of its own procedure, or with nothing if that is a command. */
function* answerTo({ frame, session }: Context, prompt: string): Routine<string> {
  if (session.isBatchJob) return session.levels.at(1)?.procedure?.nextDataLine() ?? '';
  const { text, ending } = yield* readDevice(frame, frame.pcb.terminal, { prompt });
  if (ending === 'hang-up' && text === '') throw new VmsError(RMS.EOF);
  return text;
}

const inquire: BuiltIn = {
  name: 'INQUIRE',
  help: 'Asks at the terminal for the value of a symbol. Outside quotation marks the answer is raised to capitals.',
  parameters: [SYMBOL, { name: 'Prompt', isOptional: true }],
  qualifiers: {
    GLOBAL: { help: 'The symbol is global.' },
    LOCAL: { help: 'The symbol is local. This is the default.' },
    PUNCTUATION: { help: '/NOPUNCTUATION puts no colon after the prompt.' },
  },
  *perform(context, command) {
    const [text = command.parameter(0)] = command.texts(1);
    const prompt = text + (command.has('PUNCTUATION', true) ? ': ' : '');
    const answer = yield* answerTo(context, prompt);
    context.session.setSymbol(
      command.parameter(0),
      unquote(normalize(answer)),
      command.has('GLOBAL'),
    );
  },
};

export const RECORD_COMMANDS = [open, close, read, write, inquire];
