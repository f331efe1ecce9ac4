// SET PASSWORD, for any user, and SET LOGINS, for an operator.
import {
  changeUser,
  findUser,
  hasFlag,
  hasPassword,
  interactiveJobs,
  isPasswordText,
  MAX_PASSWORD_LENGTH,
  storedPassword,
  type User,
  USER_FLAG,
} from '../../authorization';
import { type Command, integerIn, trimBlanks } from '../../cli';
import { LOGIN, PRV, RMS, SS, VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { failure, getRecord, putMessage, standardStream } from '../../rtl';

const MAX_INTERACTIVE_JOBS = 1024;

const refusal = (message: string): Error => failure(`%SET-F-${message}`, SS.BADPARAM);

function* askSecretly(frame: Frame, prompt: string): Routine<string> {
  const input = yield* standardStream(frame, 'SYS$INPUT', 'read');
  const line = yield* getRecord(frame, input, { prompt, echo: false });
  if (line === undefined)
    throw failure('%SET-W-PWDNOTSET, the password has not been changed', RMS.EOF);
  return trimBlanks(line);
}

function checkNewPassword(user: User, password: string): void {
  const { passwordMinimum: least } = user;
  if (password.length < least || password.length > MAX_PASSWORD_LENGTH)
    throw refusal(
      `INVPWDLEN, a password must be ${least} to ${MAX_PASSWORD_LENGTH} characters long`,
    );
  if (!isPasswordText(password))
    throw refusal('PWDSYNTAX, a password has only letters, digits, _ and $');
  if (hasPassword(user, password))
    throw refusal('PWDNOTDIF, new password must be different from current password');
}

export const setPassword: Command = {
  name: 'SET PASSWORD',
  help: 'Changes your password, on every node. It asks for the old one, and twice for the new.',
  *run(frame) {
    const { exec, pcb } = frame;
    const user = yield* findUser(frame, exec.processes.jobOf(pcb).username);
    if (!user) throw new VmsError(LOGIN.NOSUCHUSER);
    if (hasFlag(user, USER_FLAG.LOCKPWD))
      throw refusal('PWDLOCKED, password is locked to prevent change');
    const old = yield* askSecretly(frame, 'Old password: ');
    const wanted = yield* askSecretly(frame, 'New password: ');
    const again = yield* askSecretly(frame, 'Verification: ');
    const stored = storedPassword(exec, wanted);
    // The record is checked as it stands under the lock, since another node may have changed it.
    yield* changeUser(frame, user.username, (current) => {
      if (!hasPassword(current, old)) throw refusal('PWDNOTVAL, old password validation error');
      if (!hasPassword(stored, again)) throw refusal('PWDNOTVER, new password verification error');
      checkNewPassword(current, wanted);
      return { ...stored, flags: current.flags & ~USER_FLAG.PWD_EXPIRED };
    });
  },
};

export const setLogins: Command = {
  name: 'SET LOGINS',
  help: 'Shows or sets how many users may be logged in to this node. Those with OPER always may.',
  qualifiers: { INTERACTIVE: { help: 'The new limit, which needs OPER.', value: 'optional' } },
  run(frame, command) {
    const { exec } = frame;
    const limit = command.value('INTERACTIVE');
    if (limit !== undefined) {
      if (!frame.hasPrivilege(PRV.OPER)) throw new VmsError(SS.NOOPER);
      exec.parameters.IJOBLIM = integerIn(limit, 0, MAX_INTERACTIVE_JOBS);
    }
    return putMessage(frame, [
      `%SET-I-INTSET, login interactive limit = ${exec.parameters.IJOBLIM}, current interactive value = ${interactiveJobs(exec).length}`,
    ]);
  },
};
