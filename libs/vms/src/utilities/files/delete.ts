// DELETE and PURGE.
import { type Command, integerIn, type ParsedCommand } from '../../cli';
import { RMS } from '../../defs';
import { fao, type Frame, type Routine } from '../../exec';
import {
  blocksOf,
  deleteFile,
  findFiles,
  formatSpec,
  type FoundFile,
  MAX_VERSION,
  translateSpec,
} from '../../files';
import { explaining, failure } from '../../rtl';
import {
  CONFIRM_QUALIFIER,
  forEach,
  isConfirmed,
  log,
  LOG_QUALIFIER,
  oldestFirst,
  parseList,
  searchFiles,
} from '../file-access';
import { selected, SELECTION_QUALIFIERS } from './selection';

const QUALIFIERS = { ...SELECTION_QUALIFIERS, CONFIRM: CONFIRM_QUALIFIER, LOG: LOG_QUALIFIER };

/** Directories go last, and the deepest first, so that one command can clear a tree. */
function deleteAll(
  frame: Frame,
  command: ParsedCommand,
  files: readonly FoundFile[],
  logIdent: string,
): Routine<number> {
  const { name: facility } = command.definition;
  const directories = files.filter(({ isDirectory }) => isDirectory).reverse();
  const ordered = oldestFirst(files.filter(({ isDirectory }) => !isDirectory)).concat(directories);
  return forEach(frame, ordered, function* (file) {
    const name = formatSpec(file);
    if (!(yield* isConfirmed(frame, command, `DELETE ${name}`))) return;
    yield* explaining(`%${facility}-W-FILNOTDEL, error deleting ${name}`, deleteFile(frame, file));
    yield* log(
      frame,
      command,
      fao(
        '%!AS-I-!AS, !AS deleted (!UL block!%S)',
        facility,
        logIdent,
        name,
        blocksOf(file.sizeBytes),
      ),
    );
  });
}

export const deleteCommand: Command = {
  name: 'DELETE',
  help: 'Deletes files. Each needs a version: a number, ;* for all, or ; alone for the newest.',
  parameters: [{ name: 'File', form: 'list' }],
  qualifiers: QUALIFIERS,
  run(frame, command) {
    const texts = command.texts(0);
    if (texts.some((text) => translateSpec(frame, text).version === '')) {
      throw failure('%DELETE-E-DELVER, explicit version number or wild card required', RMS.VER);
    }
    return forEach(frame, parseList(frame, texts), function* (spec) {
      return yield* deleteAll(
        frame,
        command,
        yield* searchFiles(frame, 'DELETE-W', spec, command),
        'FILDEL',
      );
    });
  },
};

export const purge: Command = {
  name: 'PURGE',
  help: 'Deletes all but the newest version of files. The default is *.* in the default directory.',
  parameters: [{ name: 'File', form: 'list', isOptional: true }],
  qualifiers: {
    ...QUALIFIERS,
    KEEP: { help: 'How many versions to keep. The default is 1.', value: 'required' },
  },
  run(frame, command) {
    const keep = integerIn(command.value('KEEP') ?? '1', 1, MAX_VERSION);
    const texts = command.items(0).length > 0 ? command.texts(0) : [''];
    if (texts.some((text) => translateSpec(frame, text).version !== '')) {
      throw failure('%PURGE-E-PURGEVER, version numbers not permitted', RMS.VER);
    }
    return forEach(frame, parseList(frame, texts, '*.*;*'), function* (spec) {
      const message = `%PURGE-W-SEARCHFAIL, error searching for ${formatSpec(spec)}`;
      const files = yield* explaining(message, findFiles(frame, spec));
      const familyOf = (file: FoundFile): string => formatSpec({ ...file, version: '' });
      const old = files.filter(
        (file, index) => index >= keep && familyOf(files[index - keep]) === familyOf(file),
      );
      return yield* deleteAll(frame, command, selected(frame, command, old), 'FILPURG');
    });
  },
};
