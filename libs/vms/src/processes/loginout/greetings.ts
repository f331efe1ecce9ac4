// What LOGINOUT says to an interactive user, before the prompts and after them.
import { hasFlag, isPasswordStale, type User, USER_FLAG } from '../../authorization';
import { VMS_VERSION, VmsError } from '../../defs';
import { fao, type Frame, type Routine, weekdayName } from '../../exec';
import { findFile, parseSpec, readFile } from '../../files';
import { linesIn, putLines } from '../../rtl';

/** A system logical name's text or, if that starts with @, the file that it names. */
function* siteText(frame: Frame, name: string): Routine<string[] | undefined> {
  const text = frame.exec.logicalNames.find(name, ['system'])?.entry.translation;
  if (!text?.startsWith('@')) return text === undefined ? undefined : [text];
  try {
    const file = yield* findFile(frame, parseSpec(frame, text.slice(1), '.LIS'));
    return linesIn(yield* readFile(frame, file));
  } catch (error) {
    if (error instanceof VmsError) return undefined;
    throw error;
  }
}

export function* announce(frame: Frame): Routine {
  const lines = yield* siteText(frame, 'SYS$ANNOUNCE');
  if (lines) yield* putLines(frame, lines);
}

function history({ lastInteractiveLogin, lastOtherLogin, failureCount }: User): string[] {
  const last = (kind: string, time: bigint): string[] =>
    time === 0n ? [] : [fao('    Last !AS login on !AS, !17%D', kind, weekdayName(time), time)];
  return [
    ...last('interactive', lastInteractiveLogin),
    ...last('non-interactive', lastOtherLogin),
    ...(failureCount > 0
      ? [fao('\t!UW failure!%S since last successful login', failureCount)]
      : []),
  ];
}

/** Only a user who gave a password is told of the account's history. */
export function* welcome(frame: Frame, user: User, gavePassword: boolean): Routine {
  const { parameters, timers } = frame.exec;
  const standard = [`\tWelcome to VAX/VMS version ${VMS_VERSION} on node ${parameters.SCSNODE}`];
  if (!hasFlag(user, USER_FLAG.DISWELCOM))
    yield* putLines(frame, (yield* siteText(frame, 'SYS$WELCOME')) ?? standard);
  if (!gavePassword) return;
  if (!hasFlag(user, USER_FLAG.DISREPORT)) yield* putLines(frame, history(user));
  if (isPasswordStale(user, timers.now)) {
    yield* putLines(frame, [
      'WARNING - Your password has expired; update immediately with SET PASSWORD!',
    ]);
  }
}
