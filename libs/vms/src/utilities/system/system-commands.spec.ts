import { VirtualTerminal } from '@vaxcluster/sim';
import { afterReturn, Workstation } from '../../dcl/testing/workstation';

test('SET PROCESS changes what SHOW SYSTEM and SHOW PROCESS read', () => {
  const user = new Workstation();
  expect(user.command('SET PROCESS/NAME="Gonzo"/PRIORITY=7/PRIVILEGES=(NOALL,CMK,ALTPRI)')).toBe(
    '',
  );
  expect(user.command('SHOW SYSTEM')).toMatch(
    /^VAX\/VMS V4.0 +on node ALPHA [^]*\n\w{8} Gonzo +CUR /,
  );
  expect(user.command('SHOW PROCESS')).toMatch(/Proc. name: Gonzo [^]*Priority: +7 /);
  expect(user.command('SHOW PROCESS/PRIVILEGES')).toMatch(
    /Process privileges:\n ALTPRI +CMKRNL\n$/,
  );
});

test("STUDENT can neither take privileges nor touch SYSTEM's process, but SYSTEM can stop STUDENT's", () => {
  const student = new Workstation({}, { username: 'STUDENT' });
  const system = new VirtualTerminal(student.cluster, 'ALPHA');
  const pidOf = (user: { command(line: string): string }) =>
    user.command('WRITE SYS$OUTPUT F$GETJPI("","PID")').trim();
  expect(student.command('SET PROCESS/PRIVILEGES=CMKRNL')).toMatch('%SYSTEM-W-NOTALLPRIV');
  for (const command of [
    `STOP/ID=${pidOf(system)}`,
    `SHOW PROCESS/ID=${pidOf(system)}`,
    'DEFINE/SYSTEM A B',
  ]) {
    expect(student.command(command)).toMatch('%SYSTEM-F-NO');
  }
  expect(afterReturn(system.command(`STOP/ID=${pidOf(student)}`))).toBe('');
  student.cluster.run(100);
  expect(student.terminal.ending).toBe('logout');
});

test('SHOW MEMORY counts the slot that another login takes', () => {
  const user = new Workstation();
  const slotsInUse = () =>
    Number(/Process Entry Slots +\d+ +\d+ +(\d+)/.exec(user.command('SHOW MEMORY'))![1]);
  const before = slotsInUse();
  new VirtualTerminal(user.cluster, 'ALPHA');
  expect(slotsInUse()).toBe(before + 1);
});

test('SET TIME moves the clock, with privilege, and alone puts it back', () => {
  const user = new Workstation();
  expect(user.command('SET TIME=25-DEC-1990:17:30')).toBe('');
  expect(user.command('SHOW TIME')).toMatch('25-DEC-1990 17:30');
  expect(user.command('SET TIME')).toBe('');
  expect(user.command('SHOW TIME')).toMatch('2-MAR-1987 09:00');
  user.command('SET PROCESS/PRIVILEGES=NOOPER');
  expect(user.command('SET TIME=12:00')).toMatch('-SYSTEM-F-NOPRIV');
});

test("a search list as the default finds the node's log, until the default is changed", () => {
  new Workstation({ 'mine.txt': 'mine' }).expectDialogue(`
    $ SET DEFAULT SYS$MANAGER
    $ SHOW DEFAULT
      DUA0:[SYSTEM]
      =   DUA0:[SYS_ALPHA.SYSMGR]
    $ SPAWN/NOLOG WRITE SYS$OUTPUT F$SEARCH("OPERATOR.LOG")
    DUA0:[SYS_ALPHA.SYSMGR]OPERATOR.LOG;1
    $ WRITE SYS$OUTPUT F$SEARCH("SYS$DISK:[]MINE.TXT"), " ", F$SEARCH("[]OPERATOR.LOG"), "."
    DUA0:[SYSTEM]MINE.TXT;1 .
    $ SET DEFAULT [SYSTEM]
    $ SHOW DEFAULT
      DUA0:[SYSTEM]`);
});
