// CREATE, for a file or a directory.
import { type Command, uicIn } from '../../cli';
import { RMS, VmsError } from '../../defs';
import {
  createDirectory as makeDirectory,
  directoryExists,
  formatSpec,
  parseSpec,
} from '../../files';
import {
  explaining,
  getRecord,
  openStream,
  putMessage,
  putRecords,
  standardStream,
} from '../../rtl';
import { forEach, log, LOG_QUALIFIER, parseList } from '../file-access';
import { OWNER_QUALIFIER, PROTECTION_QUALIFIER, protectionFrom } from './protection';

export const create: Command = {
  name: 'CREATE',
  help: "Makes a text file from what is typed up to Ctrl/Z, or from a procedure's data lines.",
  parameters: [{ name: 'File', form: 'list' }],
  qualifiers: { LOG: LOG_QUALIFIER },
  run: (frame, command) =>
    forEach(frame, parseList(frame, command.texts(0)), function* (spec) {
      const message = `%CREATE-E-OPENOUT, error opening ${formatSpec(spec)} as output`;
      const output = yield* explaining(message, openStream(frame, spec, 'write'));
      const input = yield* standardStream(frame, 'SYS$INPUT', 'read');
      try {
        for (
          let line = yield* getRecord(frame, input);
          line !== undefined;
          line = yield* getRecord(frame, input)
        ) {
          yield* putRecords(frame, output, [line]);
        }
      } finally {
        if (output.close) yield* explaining(message, output.close(frame));
      }
      yield* log(frame, command, `%CREATE-I-CREATED, ${output.name} created`);
    }),
};

export const createDirectory: Command = {
  name: 'CREATE/DIRECTORY',
  help: 'Makes a directory, such as [.WORK], and any that are missing above it.',
  parameters: [{ name: 'Directory', form: 'list' }],
  qualifiers: { LOG: LOG_QUALIFIER, OWNER_UIC: OWNER_QUALIFIER, PROTECTION: PROTECTION_QUALIFIER },
  run: (frame, command) =>
    forEach(frame, command.texts(0), function* (text) {
      const spec = parseSpec(frame, text);
      const name = spec.device + spec.directory;
      if (spec.name + spec.type !== '.') throw new VmsError(RMS.DIR);
      if (yield* directoryExists(frame, spec))
        return yield* putMessage(frame, [`%CREATE-I-EXISTS, ${name} already exists`]);
      yield* explaining(
        `%CREATE-E-DIRNOTCRE, ${name} directory file not created`,
        makeDirectory(frame, spec, {
          owner: uicIn(command, 'OWNER_UIC'),
          protection: (inherited) => protectionFrom(command.list('PROTECTION'), inherited),
        }),
      );
      yield* log(frame, command, `%CREATE-I-CREATED, ${name} created`);
    }),
};
