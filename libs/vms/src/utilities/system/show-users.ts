// SHOW USERS: the processes of this node that have a terminal.
import type { Command } from '../../cli';
import { fao, hasTerminal } from '../../exec';
import { display, OUTPUT_QUALIFIER } from '../file-access';

export const showUsers: Command = {
  name: 'SHOW USERS',
  help: 'Lists the users who are logged in to this node, or those whose names start as given.',
  parameters: [{ name: 'Username', isOptional: true }],
  qualifiers: { OUTPUT: OUTPUT_QUALIFIER },
  run(frame, command) {
    const { processes, timers } = frame.exec;
    const users = processes
      .all()
      .filter(hasTerminal)
      .map((pcb) => ({ pcb, username: processes.jobOf(pcb).username }));
    const rows = users
      .filter(({ username }) => username.startsWith(command.parameter(0)))
      .map(({ pcb, username }) =>
        fao('  !12AS  !15AF  !XL  !AS', username, pcb.name, pcb.extendedPid, pcb.terminal),
      );
    return display(frame, 'SHOW', command.value('OUTPUT'), [
      '          VAX/VMS Interactive Users',
      fao('           !%D', timers.now),
      `    Total number of interactive users = ${users.length}`,
      '',
      '  Username      Process Name       PID     Terminal',
      ...rows.sort(),
    ]);
  },
};
