// The RENAME command.
import type { Command } from '../../cli';
import { formatSpec, parseSpec, renameFile } from '../../files';
import { explaining } from '../../rtl';
import {
  CONFIRM_QUALIFIER,
  forEach,
  isConfirmed,
  log,
  LOG_QUALIFIER,
  oldestFirst,
  outputFor,
  parseList,
  searchFiles,
} from '../file-access';
import { SELECTION_QUALIFIERS } from './selection';

export const rename: Command = {
  name: 'RENAME',
  help: 'Gives files another name, type, version or directory. What the new name leaves out stays as it is.',
  parameters: [{ name: 'From', form: 'list' }, { name: 'To' }],
  qualifiers: {
    ...SELECTION_QUALIFIERS,
    CONFIRM: CONFIRM_QUALIFIER,
    LOG: LOG_QUALIFIER,
    NEW_VERSION: { help: '/NONEW_VERSION keeps the version number, and fails if that is taken.' },
  },
  run: (frame, command) =>
    forEach(frame, parseList(frame, command.texts(0)), function* (spec) {
      const files = oldestFirst(yield* searchFiles(frame, 'RENAME-E', spec, command));
      return yield* forEach(frame, files, function* (file) {
        const from = formatSpec(file);
        const to = outputFor(
          parseSpec(
            frame,
            command.parameter(1),
            `${file.device}${file.directory}*.*${command.has('NEW_VERSION', true) ? '' : ';*'}`,
          ),
          file,
        );
        if (!(yield* isConfirmed(frame, command, `RENAME ${from}`))) return;
        const message = `%RENAME-E-NOTRENAMED, ${from} not renamed to ${formatSpec(to)}`;
        const renamed = yield* explaining(message, renameFile(frame, file, to));
        yield* log(frame, command, `%RENAME-I-RENAMED, ${from} renamed to ${formatSpec(renamed)}`);
      });
    }),
};
