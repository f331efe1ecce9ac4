// SET PROCESS, by the services that any program could call.
import { type Command, integerIn, matchNegatable } from '../../cli';
import { SS, succeeded, VmsError } from '../../defs';
import { changePrivileges, failure, pidArgument, PRIVILEGE_NAMES } from '../../rtl';

const HIGHEST_PRIORITY = 31;

function require(status: number, what: string): void {
  if (!succeeded(status))
    throw failure(`%SET-E-NOTSET, error modifying ${what}`, new VmsError(status));
}

export const setProcess: Command = {
  name: 'SET PROCESS',
  help: "Changes your process's name, priority or privileges, or suspends, resumes or reprioritizes any process.",
  parameters: [{ name: 'Process', isOptional: true }],
  qualifiers: {
    IDENTIFICATION: { help: 'Names the other process by its PID.', value: 'required' },
    NAME: { help: 'A name of up to 15 characters.', value: 'required' },
    PRIORITY: { help: 'The base priority. Raising it needs ALTPRI.', value: 'required' },
    PRIVILEGES: { help: 'Privileges to enable or, with NO in front, to disable.', value: 'list' },
    RESUME: { help: 'Lets a suspended process go on.' },
    SUSPEND: { help: 'Stops the process until another resumes it. /NOSUSPEND resumes it.' },
    SWAPPING: { help: '/NOSWAPPING keeps your process in memory. Either needs PSWAPM.' },
  },
  *run(frame, command) {
    const [target, pid] = [command.parameter(0), command.value('IDENTIFICATION')];
    const [name, priority] = [command.value('NAME'), command.value('PRIORITY')];
    const changes = command.list('PRIVILEGES').map((word) => matchNegatable(word, PRIVILEGE_NAMES));
    const setsSwapping = command.uses.has('SWAPPING');
    const isPersonal = name !== undefined || changes.length > 0 || setsSwapping;
    if ((target !== '' || pid !== undefined) && isPersonal) {
      throw failure(
        '%SET-E-OWNPROC, only your own name, privileges and swap mode can be changed',
        SS.BADPARAM,
      );
    }
    const isAllowed = yield* changePrivileges(frame, changes);
    if (name !== undefined) require(yield* frame.call('SYS$SETPRN', name), 'process name');
    if (setsSwapping)
      require(yield* frame.call('SYS$SETSWM', Number(!command.has('SWAPPING'))), 'swap mode');
    if (priority !== undefined) {
      const level = integerIn(priority, 0, HIGHEST_PRIORITY);
      require(yield* frame.call('SYS$SETPRI', pidArgument(pid), target || 0, level, 0), 'priority');
    }
    if (command.uses.has('SUSPEND') || command.has('RESUME')) {
      const service = command.has('SUSPEND') ? 'SYS$SUSPND' : 'SYS$RESUME';
      require(yield* frame.call(service, pidArgument(pid), target || 0), target ||
        pid ||
        'process');
    }
    if (!isAllowed) throw new VmsError(SS.NOTALLPRIV & ~1);
  },
};
