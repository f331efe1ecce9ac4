// SET PROTECTION, SHOW PROTECTION and SET FILE.
import { type Command, type ParsedCommand, syntaxError, uicIn } from '../../cli';
import { CLI, formatUic } from '../../defs';
import type { Frame, Routine } from '../../exec';
import {
  accessLetters,
  CATEGORIES,
  changeSecurity,
  defaultProtection,
  formatSpec,
  type Security,
  withProtectionCode,
} from '../../files';
import { check, explaining, putLines } from '../../rtl';
import {
  CONFIRM_QUALIFIER,
  forEach,
  isConfirmed,
  log,
  LOG_QUALIFIER,
  parseList,
  searchFiles,
} from '../file-access';

export const OWNER_QUALIFIER = { help: 'The owner, such as [200,1].', value: 'required' } as const;
export const PROTECTION_QUALIFIER = {
  help: 'A protection code, such as (S:RWED,O:RWED,G:RE,W).',
  value: 'list',
} as const;

/** Applies a protection code, which the parser has split at its commas. */
export function protectionFrom(parts: readonly string[], protection: number): number {
  const changed = parts.length === 0 ? protection : withProtectionCode(protection, parts.join());
  if (changed === undefined) throw syntaxError(CLI.IVPROT, parts.join());
  return changed;
}

function changeAll(
  frame: Frame,
  command: ParsedCommand,
  texts: readonly string[],
  edit: (security: Security) => Security,
): Routine<number> {
  return forEach(frame, parseList(frame, texts), function* (spec) {
    return yield* forEach(frame, yield* searchFiles(frame, 'SET-E', spec), function* (file) {
      const name = formatSpec(file);
      if (!(yield* isConfirmed(frame, command, `Change ${name}`))) return;
      const { owner, protection } = yield* explaining(
        `%SET-E-PRONOTCHG, ${name} not changed`,
        changeSecurity(frame, file, edit),
      );
      const code = accessLetters(protection).join();
      yield* log(
        frame,
        command,
        `%SET-I-MODIFIED, ${name} now has owner ${formatUic(owner)} and protection (${code})`,
      );
    });
  });
}

export const setProtection: Command = {
  name: 'SET PROTECTION',
  help: `Says who may read, write, execute and delete files, as in SET PROTECTION=(G:RE,W) A.TXT.
The categories are SYSTEM, OWNER, GROUP and WORLD. One that is left out stays as it is. With no code, files get your default protection.`,
  parameters: [
    { name: 'Code', form: 'list' },
    { name: 'File', form: 'list', isOptional: true },
  ],
  qualifiers: {
    CONFIRM: CONFIRM_QUALIFIER,
    DEFAULT: { help: 'Changes the protection that your new files get, until you log out.' },
    LOG: LOG_QUALIFIER,
  },
  *run(frame, command) {
    const [first, second] = [command.texts(0), command.texts(1)];
    const usual = defaultProtection(frame);
    if (command.has('DEFAULT')) {
      if (second.length > 0) throw syntaxError(CLI.MAXPARM, second[0]);
      const word = Uint16Array.of(protectionFrom(first, usual));
      return check(yield* frame.call('SYS$SETDFPROT', new Uint8Array(word.buffer), 0));
    }
    if (second.length === 0)
      return yield* changeAll(frame, command, first, ({ owner }) => ({ owner, protection: usual }));
    protectionFrom(first, usual);
    return yield* changeAll(frame, command, second, ({ owner, protection }) => ({
      owner,
      protection: protectionFrom(first, protection),
    }));
  },
};

export const showProtection: Command = {
  name: 'SHOW PROTECTION',
  help: 'Shows the protection that your new files get.',
  run(frame) {
    const parts = accessLetters(defaultProtection(frame)).map(
      (letters, category) => `${CATEGORIES[category]}=${letters || 'NO ACCESS'}`,
    );
    return putLines(frame, [`  ${parts.join(', ')}`]);
  },
};

export const setFile: Command = {
  name: 'SET FILE',
  help: 'Changes the owner or the protection of files. To give a file away takes SYSPRV or, within your group, GRPPRV.',
  parameters: [{ name: 'File', form: 'list' }],
  qualifiers: {
    CONFIRM: CONFIRM_QUALIFIER,
    LOG: LOG_QUALIFIER,
    OWNER_UIC: OWNER_QUALIFIER,
    PROTECTION: PROTECTION_QUALIFIER,
  },
  run(frame, command) {
    const [newOwner, code] = [uicIn(command, 'OWNER_UIC'), command.list('PROTECTION')];
    protectionFrom(code, 0);
    return changeAll(frame, command, command.texts(0), ({ owner, protection }) => ({
      owner: newOwner ?? owner,
      protection: protectionFrom(code, protection),
    }));
  },
};
