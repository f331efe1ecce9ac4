import { bytesOf } from '../defs';
import { Site } from '../processes/testing/site';
import { MacroNode } from '../testing/macro-node';
import { hashPassword } from './passwords';

const site = new Site('ALPHA', 'BETA');
const manager = site.terminal('ALPHA');
const authorize = (line: string) => manager.command(`AUTHORIZE ${line}`).trim();
const REFUSED = 'User authorization failure';
const FILE = ['SYSEXE', 'SYSUAF.DAT'];

test('a user who is added on one node logs in on another, as the record says', () => {
  expect(
    authorize(
      'ADD SMITH/PASS=SECRET/UIC=[300,7]/PRIO=6/DEFPRIV=(OPER,NONETMBX)/PRIV=OPER/ENQLM=77',
    ),
  ).toMatch('%UAF-I-ADDMSG');
  const show = ['UIC', 'PRIB', 'CURPRIV', 'ENQLM'].map((item) => `F$GETJPI("","${item}")`);
  const shown = site.dialIn(
    'BETA',
    'smith',
    'secret',
    `WRITE SYS$OUTPUT ${show.join('," ",')}`,
    'SHOW DEFAULT',
  );
  expect(shown).toMatch('[300,7] 6 TMPMBX,OPER 77\n');
  expect(shown).toMatch('DUA0:[SMITH]');
  expect(site.dialIn('ALPHA', 'smith', 'secret')).toMatch('Last interactive login on Monday');
});

test('two nodes that change the file at once lose nothing', () => {
  const other = site.terminal('BETA');
  for (const index of [1, 2, 3, 4, 5]) {
    manager.type(`AUTHORIZE ADD TWIN_A${index}`);
    other.type(`AUTHORIZE ADD TWIN_B${index}`);
  }
  site.cluster.run(1000);
  expect(authorize('SHOW TWIN*/BRIEF').match(/ TWIN_/g)).toHaveLength(10);
});

test('the file is for the system alone, and has no password in it', () => {
  authorize('ADD ONE/PASSWORD=XYZZY');
  authorize('ADD TWO/PASSWORD=XYZZY');
  const hashes = site
    .load(...FILE)
    .match(/"(?:ONE|TWO)".*/g)!
    .map((line) => /Hash":"\d+/.exec(line)![0]);
  expect(new Set(hashes).size).toBe(2);
  expect(site.load(...FILE)).not.toMatch(/XYZZY/i);
  const student = site.terminal('BETA', 'STUDENT');
  for (const line of [
    'TYPE SYS$SYSTEM:SYSUAF.DAT',
    'MCR AUTHORIZE ADD ME',
    'DELETE SYS$SYSTEM:SYSUAF.DAT;*',
  ])
    expect(student.command(line)).toMatch('-RMS-E-PRV');
  student.command('LOGOUT');
});

test('SET PASSWORD needs the old one and the same new one twice', () => {
  authorize('ADD JONES/PASSWORD=FIRST1');
  const change = (...typed: string[]) =>
    site.dialIn('BETA', 'JONES', 'FIRST1', 'SET PASSWORD', ...typed);
  expect(change('WRONG', 'SECOND', 'SECOND')).toMatch('PWDNOTVAL');
  expect(change('FIRST1', 'SECOND', 'SECOMD')).toMatch('PWDNOTVER');
  expect(change('FIRST1', 'AB', 'AB')).toMatch('INVPWDLEN');
  expect(change('FIRST1', 'FIRST1', 'FIRST1')).toMatch('PWDNOTDIF');
  expect(change('first1', 'second', 'SECOND')).not.toMatch(/%SET|second/i);
  expect(site.dialIn('ALPHA', 'JONES', 'FIRST1', 'JONES', 'SECOND')).toMatch(
    /authorization failure[^]*Welcome.*\n.*Last.*\n\t1 failure since/,
  );
});

test.each([
  ['/FLAGS=DISUSER', REFUSED],
  ['/EXPIRATION=YESTERDAY', 'Your account has expired'],
  ['/NOINTERACTIVE', 'from this source'],
  ['/LOCAL=(PRIMARY,22-6)', 'at this time'],
  ['/LOCAL=(PRIMARY,22-6)/PRIMEDAYS=NOMONDAY', 'Welcome'],
  ['/LOCAL=9/NOBATCH', 'Welcome'],
])('a login under %s is told "%s"', (qualifiers, answer) => {
  authorize(`ADD GUEST${qualifiers}`);
  expect(site.dialIn('BETA', 'GUEST', 'USER')).toMatch(answer);
  expect(authorize('REMOVE GUEST')).toMatch('REMMSG');
});

test('an expired password is good for one login', () => {
  authorize('ADD STALE/PWDEXPIRED');
  expect(site.dialIn('BETA', 'STALE', 'USER')).toMatch('update immediately');
  expect(site.dialIn('BETA', 'STALE', 'USER')).toMatch('Your password has expired - contact');
  authorize('MODIFY STALE/NOPASSWORD');
  expect(site.dialIn('BETA', 'STALE')).toMatch(/STALE\n\tWelcome/);
});

test('MAXJOBS and SET LOGINS keep users out, but not an operator', () => {
  authorize('ADD SOLO/MAXJOBS=1');
  const first = site.terminal('ALPHA', 'SOLO');
  expect(site.dialIn('ALPHA', 'SOLO', 'USER')).toMatch('maximum allowed processes for your user');
  expect(first.command('SET LOGINS/INTERACTIVE=9')).toMatch('NOOPER');
  expect(manager.command('SET LOGINS/INTERACTIVE=2')).toMatch(
    'limit = 2, current interactive value = 2',
  );
  expect(site.dialIn('ALPHA', 'STUDENT', 'STUDENT')).toMatch('Maximum number of users');
  expect(site.dialIn('ALPHA', 'SYSTEM', 'MANAGER')).toMatch('Welcome');
  manager.command('SET LOGINS/INTERACTIVE=64');
});

test('SYLOGIN runs before the login procedure, and a captive user never gets a prompt', () => {
  site.save(['SYSTEM', 'SYLOGIN.COM'], '$ WRITE SYS$OUTPUT "site"\n');
  site.save(['KIOSK', 'MENU.COM'], '$ WRITE SYS$OUTPUT "menu"\n');
  authorize('ADD KIOSK/LGICMD=MENU');
  expect(site.dialIn('BETA', 'KIOSK/NOCOMMAND', 'USER')).toMatch(/\nsite\n\$ $/);
  authorize('MODIFY KIOSK/FLAGS=CAPTIVE');
  expect(site.dialIn('BETA', 'KIOSK/NOCOMMAND', 'USER')).toMatch(
    /\nsite\nmenu\n +KIOSK +logged out/,
  );
  manager.command('DELETE SYS$MANAGER:SYLOGIN.COM;*');
});

test('a detached job logs in only with /AUTHORIZE', () => {
  authorize('ADD WORKER/NOPASSWORD');
  site.save(['WORKER', 'LOGIN.COM'], '$ GREETING == "logged in"\n');
  site.save(['WORKER', 'JOB.COM'], `$ WRITE SYS$OUTPUT "[''GREETING']"\n`);
  const run = (log: string) => `RUN/DETACHED/INPUT=JOB.COM/OUTPUT=${log} SYS$SYSTEM:LOGINOUT`;
  site.dialIn('BETA', 'WORKER', run('PLAIN'), run('FULL/AUTHORIZE'));
  expect(site.load('WORKER', 'PLAIN.LOG') + site.load('WORKER', 'FULL.LOG')).toBe(
    '[]\n[logged in]\n',
  );
});

test('a disabled SYSTEM still gets in on OPA0', () => {
  authorize('MODIFY SYSTEM/FLAGS=DISUSER');
  expect(site.dialIn('BETA', 'SYSTEM', 'MANAGER')).toMatch(REFUSED);
  site.cluster.node('BETA').console.type(bytesOf('\rSYSTEM\rMANAGER\r'));
  site.cluster.run(200);
  expect(site.consoles.BETA).toMatch('Welcome');
  authorize('MODIFY SYSTEM/FLAGS=NODISUSER');
});

test('DEFAULT, COPY, RENAME and LIST', () => {
  const shown = site.type(
    manager,
    'RUN SYS$SYSTEM:AUTHORIZE',
    'DEFAULT/ACCOUNT=LAB',
    'ADD OLD/OWNER="Old"',
  );
  expect(shown).toMatch('ADDMSG');
  expect(site.type(manager, 'COPY OLD TWIN/UIC=[7,7]', 'RENAME OLD NEW', 'LIST', 'EXIT')).toMatch(
    'DONEMSG',
  );
  expect(site.load('SYSTEM', 'SYSUAF.LIS')).toMatch(
    /Old +NEW +\[200,200\] +LAB +Normal +4 DUA0:\[OLD\]/,
  );
  expect(authorize('SHOW [7,*]')).toMatch(/Username: TWIN .*Old\nAccount: +LAB/);
  expect(site.dialIn('BETA', 'DEFAULT', 'USER', 'OLD', 'USER', 'NEW', 'USER')).toMatch(
    /failure[^]*failure[^]*Welcome/,
  );
});

test.each([
  ['ADD SYSTEM', 'UAEERR'],
  ['ADD THIRTEENCHARS', 'INVUSERNAME'],
  ['ADD X/UIC=[8,1]', 'UICERR'],
  ['ADD X/PASSWORD="a b"', 'PWDSYNTAX'],
  ['ADD X/PRIORITY=32', 'IVVALU'],
  ['ADD X/DIRECTORY=[*]', 'IVVALU'],
  ['ADD X/NOUIC', 'IVQUAL'],
  ['MODIFY */FLAGS=FROB', 'IVKEYW'],
  ['MODIFY NOBODY/PRIORITY=1', 'BADSPC'],
  ['REMOVE SYSTEM', 'REMERR'],
])('%s is refused with %s, and changes nothing', (line, ident) => {
  authorize('SHOW SYSTEM');
  const before = site.load(...FILE);
  expect(authorize(line)).toMatch(`-${ident},`);
  expect(site.load(...FILE)).toBe(before);
});

describe('a stored file', () => {
  const FORMAT_1 =
    'SYSUAF format 1\r\n{"username":"OLD","uic":8388609,"salt":6519,"passwordHash":"1930519218088710435",' +
    '"passwordTime":"1","priority":3,"privileges":"32768","quotas":{"ASTLM":25}}';
  const alone = new Site('ALPHA');

  test('of format 1 is read', () => {
    alone.save(FILE, FORMAT_1);
    expect(alone.dialIn('ALPHA', 'OLD', 'USER', 'WRITE SYS$OUTPUT F$GETJPI("","ASTLM")')).toMatch(
      '\n25\n',
    );
  });

  test.each([
    ['SYSUAF format 2\n', 'has format 2'],
    [`${FORMAT_1}\n{"uic":"x"}`, 'line 3 of the file is damaged'],
  ])('that cannot be read lets in only the host, as SYSTEM', (contents, reason) => {
    alone.save(FILE, contents);
    const shown = alone.dialIn('ALPHA', 'SYSTEM', 'MANAGER');
    expect(shown).toMatch(reason);
    expect(shown).not.toMatch('Welcome');
    expect(alone.terminal('ALPHA').command('AUTHORIZE ADD X')).toMatch(reason);
    expect(alone.load(...FILE)).toBe(contents);
  });
});

test('the hash depends on the salt and on every character, but not on case', () => {
  const variants = [
    ['abcdefghi', 1],
    ['abcdefghi', 2],
    ['ibcdefgha', 1],
    ['abcdefgh', 1],
  ] as const;
  expect(new Set(variants.map(([text, salt]) => hashPassword(text, salt))).size).toBe(4);
  expect(hashPassword('abc', 1)).toBe(hashPassword('ABC', 1));
});

test("$GETUAI gives a user's own record, and nobody else's", () => {
  expect(
    new MacroNode({ username: 'STUDENT' }).run(`
      $UAIDEF
      $GETUAI_S USRNAM=OWN,ITMLST=ITEMS
      MOVAB DIR,R2
      SAY <!XL !AC>,UIC,R2
      $GETUAI_S USRNAM=OTHER,ITMLST=ITEMS
      STATUS
      MOVL #1,R0
      RET
OWN:  .ASCID /student/
OTHER: .ASCID /SYSTEM/
UIC:  .LONG 0
DIR:  .BLKB 64
ITEMS: ITEM 4,UAI$_UIC,UIC
      ITEM 64,UAI$_DEFDIR,DIR
      .LONG 0`),
  ).toEqual(['00800001 [STUDENT]', 'NOPRIV']);
});
