import { VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import { bytesOf, SS, succeeded, type TerminalOptions, textOf } from '@vaxcluster/vms';
import { Workstation } from '../../dcl/testing/workstation';

function connect(options: Partial<TerminalOptions>, typed = '') {
  const cluster = new VirtualCluster({ hasCi: false });
  cluster.boot('ALPHA');
  const seen = { text: '', status: undefined as number | undefined };
  const line = cluster.openTerminal('ALPHA', {
    ...options,
    onOutput: (bytes) => (seen.text += textOf(bytes).replaceAll('\r', '')),
    onLogout: (status) => (seen.status = status),
  })!;
  cluster.run(100);
  line.type(bytesOf(typed));
  line.endInput();
  cluster.run(1000);
  return seen;
}

test('a user logs in with a password that is not shown, and out at the end of input', () => {
  const { text, status } = connect({}, 'student\rwrong\rstudent\rstudent\rSHOW DEFAULT\r');
  expect(text).toMatch(
    new RegExp(
      String.raw`^Username: student\nPassword: \nUser authorization failure\nUsername: student\nPassword: \n` +
        String.raw`\tWelcome to VAX/VMS version V4.0 on node ALPHA\n\t1 failure since last successful login\n\$ SHOW DEFAULT\n  DUA0:\[STUDENT\]\n[^]*  STUDENT      logged out at `,
    ),
  );
  expect(succeeded(status!)).toBe(true);
});

test.each([
  ['three wrong passwords', {}, 'system\rx\r'.repeat(3), 3],
  ['an unknown user name from the host', { username: 'NOBODY' }, '', 1],
  ['the end of input', {}, '', 0],
])('the process ends after %s', (_, options, typed, failures) => {
  const { text, status } = connect(options, typed);
  expect(text.split('User authorization failure')).toHaveLength(failures + 1);
  expect(text).not.toMatch('Welcome');
  expect(succeeded(status!)).toBe(false);
});

test("the host's commands show only their own output, and stop at the first error", () => {
  const say = (text: string) => `WRITE SYS$OUTPUT "${text}"`;
  const run = (...commands: string[]) => connect({ username: 'SYSTEM', echo: false, commands });
  expect(run(say('a'), say('b'))).toMatchObject({ text: 'a\nb\n', status: 0x10001 });
  expect(run('FROB', say('after a warning')).text).toMatch(/after a warning\n$/);
  expect(run('DEASSIGN NOSUCH', say('no'))).toEqual({
    text: '%SYSTEM-F-NOLOGNAM, no logical name match\n',
    status: SS.NOLOGNAM,
  });
  expect(succeeded(run('TYPE NOSUCH').status!)).toBe(false);
});

test('LOGIN.COM is run at an interactive login', () => {
  const user = new Workstation({ 'login.com': '$ greeting == "hello"' });
  expect(user.command('WRITE SYS$OUTPUT GREETING')).toBe('hello\n');
});

test("a user's first process has the user's name, and the next its terminal's", () => {
  const user = new Workstation();
  const second = new VirtualTerminal(user.cluster, 'ALPHA');
  expect(second.command('SHOW USERS')).toMatch(
    /SYSTEM +SYSTEM +\w{8} +TTA0:\n +SYSTEM +_TTA1: +\w{8} +TTA1:\n$/,
  );
});
