import { textOf } from '../defs';
import { CONTROL_P, CURRENT_FILE, MachineRoom } from './testing/machine-room';

const THREE = ['ALPHA', 'BETA', 'GAMMA'];
const SHUTDOWN = '@SYS$SYSROOT:[SYSEXE]SHUTDOWN';
const COMPLETE = 'SYSTEM SHUTDOWN COMPLETE - USE CONSOLE TO HALT SYSTEM';

test('SHUTDOWN asks, warns the users, closes their files, and leaves the console to boot', () => {
  const room = new MachineRoom().boot();
  room.save(['SYSTEM', 'SYSHUTDWN.COM'], '$ write sys$output "site shutdown"');
  const student = room.logIn('ALPHA', 'STUDENT');
  student.command('OPEN/WRITE NOTES NOTES.TXT');
  student.command('WRITE NOTES "kept"');
  const operator = room.logIn();
  operator.command(SHUTDOWN);
  expect(operator.command('soon')).toContain('%SHUTDOWN-E-MINUTES');
  for (const answer of ['2', `Don't "panic"`, '', '', '', 'at noon']) operator.command(answer);
  expect(operator.command('FAST')).toContain('there is no option FAST');
  operator.type('');
  expect(room.wait(119_000)).not.toContain(COMPLETE);
  expect(student.text).toMatch(/in 2 minutes; back up at noon[^]*Don't panic[^]*in 1 minute;/);
  expect(room.wait(5000)).toContain(COMPLETE);
  expect([student.ending, operator.ending, room.state()]).toEqual(['logout', 'hangup', 'halted']);
  expect(operator.text).toContain('site shutdown');
  expect(operator.text).not.toMatch(/%DCL|%SYSTEM/);
  expect(textOf(room.cluster.disk.read(['STUDENT', 'NOTES.TXT']))).toBe('kept\n');

  expect(room.type(CONTROL_P, 'HALT', 'CONTINUE')).toContain('?VMS HAS STOPPED');
  room.type('BOOT');
  expect(room.evaluate('F$GETSYI("IJOBLIM")')).toBe('1024');
});

test('Ctrl/Y, a lack of privilege, or a failed REBOOT_CHECK leaves the node up', () => {
  const room = new MachineRoom().boot();
  const student = room.logIn('ALPHA', 'STUDENT');
  expect(student.command(SHUTDOWN)).toContain('%SHUTDOWN-F-NOPRIV');
  expect(student.command('RUN SYS$SYSTEM:OPCCRASH')).toContain('NOCMKRNL');

  const operator = room.logIn();
  operator.type(`${SHUTDOWN} 1 TEST NO NO LATER NO NONE`);
  room.cluster.run(1000);
  operator.line.type(Uint8Array.of(0x19));
  room.cluster.run(120_000);
  expect(operator.text).toContain('%SHUTDOWN-W-CANCELLED');
  expect(room.evaluate('F$GETSYI("IJOBLIM")')).toBe('1024');

  room.save(CURRENT_FILE, 'VAX/VMS parameters, format 1\nNPAGEDYN 60000000\n');
  expect(operator.command(`${SHUTDOWN} 0 TEST NO NO LATER YES REBOOT_CHECK`)).toMatch(
    /the next boot will fail[^]*CANCELLED/,
  );
});

test('a node can reboot by itself, and REMOVE_NODE leaves the last one its quorum', () => {
  const room = new MachineRoom(['ALPHA', 'BETA']).boot();
  room.logIn().type(`${SHUTDOWN} 0 TEST NO NO LATER YES NONE`);
  expect(room.wait(5000)).toMatch(/SYSTEM SHUTDOWN COMPLETE\n[^]*VAX\/VMS Version/);
  room.logIn().type(`${SHUTDOWN} 0 TEST NO NO LATER NO REMOVE_NODE`);
  expect(room.wait(5000)).toContain(COMPLETE);
  expect(room.cluster.node('BETA').clusterStatus()).toMatchObject({ quorum: 1, hasQuorum: true });
});

test('with CLUSTER_SHUTDOWN nobody leaves until all are ready, and then all do', () => {
  const room = new MachineRoom(THREE).boot();
  for (const node of THREE) {
    expect(THREE.map((name) => room.state(name))).toEqual(['running', 'running', 'running']);
    room.logIn(node).type(`${SHUTDOWN} 0 TEST NO NO LATER NO CLUSTER_SHUTDOWN`);
    room.cluster.run(5000);
  }
  for (const node of THREE) expect(room.take(node)).toContain(COMPLETE);
});

test('OPCCRASH says goodbye, so the others need not wait', () => {
  const room = new MachineRoom(THREE).boot();
  room.logIn().type('RUN SYS$SYSTEM:OPCCRASH');
  expect(room.wait(1000)).toContain(COMPLETE);
  expect(room.cluster.node('BETA').clusterStatus()?.members).toHaveLength(2);
  expect(room.boot().cluster.node('BETA').clusterStatus()?.members).toHaveLength(3);
});
