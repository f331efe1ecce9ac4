import { MAX_LOG_BYTES } from '../files';
import { Site } from '../processes/testing/site';
import { MacroNode } from '../testing/macro-node';

const site = new Site('ALPHA', 'BETA');
const manager = site.terminal('ALPHA');
const rows = (line: string) => manager.command(line).trim().split('\n').slice(2);
const FILE = ['SYS_ALPHA', 'SYSMGR', 'ACCOUNTNG.DAT'];

beforeAll(() => {
  site.dialIn(
    'ALPHA',
    'MYSECRET',
    'X',
    'STUDENT',
    'X',
    'STUDENT',
    'STUDENT',
    'SPAWN SHOW TIME',
    'LOGOUT',
  );
  site.dialIn('BETA', 'STUDENT', 'STUDENT', 'LOGOUT');
});

test('each process and failed login leaves a record, without a name that may be a password', () => {
  const kinds = rows('ACCOUNTING/USER=("-",SYSTEM)').map((row) =>
    row.slice(21, 53).split(/ +/).join(' '),
  );
  expect(kinds).toEqual([
    'LOGFAIL <login> ',
    'LOGFAIL STUDENT ',
    'PROCESS SUBPROCESS STUDENT ',
    'PROCESS INTERACTIVE STUDENT ',
  ]);
  expect(manager.command('ACCOUNTING/FULL/TYPE=LOGFAIL/USER=STUDENT')).toMatch(
    'Final status text: %LOGIN-F-INVPWD, invalid password',
  );
});

test.each([
  ['/PROCESS=SUB', 1],
  ['/ACCOUNT=CLASS', 2],
  ['/UIC=[200,*]/SINCE', 2],
  ['/ACCOUNT=CLASS [SYS_*.SYSMGR]', 3],
  ['/SINCE=TOMORROW', 0],
  ['/BEFORE=TODAY', 0],
])('%s selects %i', (selection, count) => {
  expect(rows(`ACCOUNTING${selection}`)).toHaveLength(count);
});

test('/SUMMARY adds up, and /SORT orders', () => {
  expect(manager.command('ACCOUNTING/SUMMARY=(USER,TYPE)/USER=STUDENT')).toMatch(
    /STUDENT +LOGFAIL +1\nSTUDENT +PROCESS +2\n/,
  );
  expect(rows('ACCOUNTING/USER=STUDENT/SORT=-PROCESS')[0]).toMatch('SUBPROCESS');
});

test('only the system reads the file or says what goes in it', () => {
  const student = site.terminal('ALPHA', 'STUDENT');
  expect(student.command('ACCOUNTING')).toMatch('RMS-E-PRV');
  expect(student.command('SET ACCOUNTING/DISABLE')).toMatch('NOOPER');
  manager.command('SET ACCOUNTING/NEW_FILE/DISABLE=SUBPROCESS');
  expect(manager.command('SHOW ACCOUNTING')).toMatch(/INTERACTIVE\n +DETACHED/);
  site.type(student, 'SPAWN SHOW TIME', 'LOGOUT');
  expect(rows('ACCOUNTING')).toEqual([expect.stringMatching('INTERACTIVE')]);
  expect(rows('ACCOUNTING/USER=STUDENT SYS$MANAGER:ACCOUNTNG.DAT;*')).toHaveLength(4);
});

test('a file of format 1 is read', () => {
  site.save(
    ['SYSTEM', 'OLD.DAT'],
    'ACCOUNTNG format 1\n{"type":"PRINT","username":"A","endTime":"40483908082600000","pages":3,"queue":"Q"}\n',
  );
  expect(manager.command('ACCOUNTING/FULL OLD')).toMatch(
    /2-MAR-1987 09:00:08.26[^]*Pages printed: +3/,
  );
});

test.each([
  ['of a later format', 'ACCOUNTNG format 2\n'],
  ['that is full', `ACCOUNTNG format 1\n${'\n'.repeat(MAX_LOG_BYTES)}`],
])('a file %s is kept, and followed by a new version', (_, contents) => {
  site.save(FILE, contents);
  site.dialIn('ALPHA', 'STUDENT', 'STUDENT', 'LOGOUT');
  expect(rows('ACCOUNTING')).toHaveLength(1);
  expect(
    manager.command('WRITE SYS$OUTPUT F$FILE("SYS$MANAGER:ACCOUNTNG.DAT;-1","EOF")').trim(),
  ).toBe(`${Math.ceil(contents.length / 512)}`);
});

test('the record has the account name that a program put in P1 space', () => {
  const node = new MacroNode();
  node.run(`
      $CMKRNL_S CHANGE
      RET
      .ENTRY CHANGE,^M<>
      MOVQ NAME,@#CTL$T_ACCOUNT
      MOVL #1,R0
      RET
NAME: .ASCII /MINE    /`);
  node.command('LOGOUT');
  expect(node.logIn().command('ACCOUNTING/FULL/ACCOUNT=MINE')).toMatch(/Account: +MINE /);
});
