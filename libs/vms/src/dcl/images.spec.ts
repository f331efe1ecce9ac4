import { VirtualTerminal } from '@vaxcluster/sim';
import { Workstation } from './testing/workstation';

/** Declares an exit handler, then repeats each line that it reads. */
const ECHO = `
        .PSECT  DATA,NOEXE,WRT
BLOCK:  .LONG   0
        .ADDRESS HANDLER
        .LONG   1
        .ADDRESS REASON
REASON: .LONG   0
PROMPT: .ASCID  /say> /
BYE:    .ASCID  /exit handler/
LINE:   .LONG   ^X020E0000,0
        .PSECT  CODE,EXE,NOWRT
        .ENTRY  START,^M<>
        $DCLEXH_S BLOCK
10$:    PUSHAQ  PROMPT
        PUSHAQ  LINE
        CALLS   #2,G^LIB$GET_INPUT
        BLBC    R0,20$
        PUSHAQ  LINE
        CALLS   #1,G^LIB$PUT_OUTPUT
        BRB     10$
20$:    MOVL    #1,R0
        RET
        .ENTRY  HANDLER,^M<>
        PUSHAQ  BYE
        CALLS   #1,G^LIB$PUT_OUTPUT
        RET
        .END    START`.slice(1);

const program = (body: string) => ` .ENTRY START,^M<>\n${body}\n RET\n .END START`;

function interruptedEcho(): Workstation {
  const user = new Workstation({ 'echo.mar': ECHO }).build('ECHO');
  expect(user.type('RUN ECHO')).toBe('say> ');
  expect(user.type('^Y')).toBe('*INTERRUPT*\n$ ');
  return user;
}

describe('after Ctrl/Y', () => {
  test("CONTINUE repeats the image's read, and DCL's own commands do not harm the image", () => {
    const user = interruptedEcho();
    expect(user.command('WRITE SYS$OUTPUT 1')).toBe('1\n');
    expect(user.type('CONTINUE')).toBe('say> ');
    expect(user.type('hello')).toBe('hello\nsay> ');
    expect(user.type('^Z')).toBe('exit handler\n$ ');
  });

  test('EXIT calls the exit handlers, and STOP does not', () => {
    expect(interruptedEcho().command('EXIT')).toBe('exit handler\n');
    expect(interruptedEcho().command('STOP')).toBe('');
  });

  test('another image first ends the interrupted one', () => {
    const user = interruptedEcho();
    expect(user.command('TYPE NL:')).toBe('exit handler\n');
    expect(user.command('CONTINUE')).toBe('');
  });

  test.each([
    ['an endless program', 'RUN SPIN'],
    ['an endless procedure', '@SPIN'],
    ['a WAIT', 'WAIT 1:00'],
    ['an INQUIRE', '@ASK'],
  ])('%s can be stopped, again and again', (_, command) => {
    const files = {
      'spin.mar': program('10$: BRB 10$'),
      'spin.com': '$ again: goto again',
      'ask.com': '$ again: inquire x\n$ goto again',
    };
    const user = new Workstation(files).build('SPIN');
    for (let round = 0; round < 3; round++) {
      user.type(command, 20);
      expect(user.type('^Y', 20)).toMatch(/\*INTERRUPT\*\n\$ $/);
      if (round === 0) user.command('STOP');
    }
    expect(user.command('STOP') + user.command('WRITE SYS$OUTPUT F$ENVIRONMENT("DEPTH")')).toBe(
      '0\n',
    );
  });

  test("ON CONTROL_Y ends the image and takes the procedure's action", () => {
    const user = new Workstation({
      'echo.mar': ECHO,
      'guard.com': `
        $ on control_y then goto tidy
        $ define/user sys$input sys$command
        $ run echo
        $ exit
        $ tidy: write sys$output "tidied"
        `,
    }).build('ECHO');
    user.type('@GUARD');
    expect(user.type('^Y')).toBe('*INTERRUPT*\nexit handler\ntidied\n$ ');
  });
});

test('SET NOCONTROL=Y turns Ctrl/Y off', () => {
  const user = new Workstation();
  user.command('SET NOCONTROL=Y');
  user.type('WAIT 0:01');
  expect(user.type('^Y')).toBe('');
});

test('an endless procedure leaves other users their share', () => {
  const user = new Workstation({ 'spin.com': '$ again: goto again' });
  user.type('@SPIN', 20);
  expect(new VirtualTerminal(user.cluster, 'ALPHA').command('SHOW SYSTEM')).toMatch(/SYSTEM +COM /);
});

test("a program reads a procedure's data lines, up to the next command", () => {
  const user = new Workstation({
    'echo.mar': ECHO,
    'feed.com': '$ run echo\none\ntwo\n$ write sys$output "end"',
  });
  expect(user.build('ECHO').command('@FEED')).toBe('one\ntwo\nexit handler\nend\n');
});

test("a failed image's status is shown unless it says that it has been", () => {
  const user = new Workstation({
    'loud.mar': program(' MOVL #^X24,R0'),
    'quiet.mar': program(' MOVL #^X10000024,R0'),
  });
  user.build('LOUD').build('QUIET').expectDialogue(`
    $ RUN LOUD
    %SYSTEM-F-NOPRIV, no privilege for attempted operation
    $ RUN QUIET
    $ SHOW SYMBOL $STATUS
      $STATUS == "%X10000024"
  `);
});

test('what is not an image is not run', () => {
  const user = new Workstation({ 'text.exe': 'hello', 'bare.mar': ' .LONG 1\n .END' });
  user.command('MACRO BARE');
  user.command('LINK BARE');
  user.expectDialogue(`
    $ RUN NOSUCH
    %DCL-W-ACTIMAGE, error activating image NOSUCH
    -CLI-E-IMAGEFNF, image file not found DUA0:[SYSTEM]NOSUCH.EXE;
    $ RUN TEXT
    %DCL-W-ACTIMAGE, error activating image TEXT
    -CLI-E-IMGNAME, image file DUA0:[SYSTEM]TEXT.EXE;
    -SYSTEM-F-BADIMGHDR, bad image header
    $ RUN BARE
    %DCL-E-NOTFR, no transfer address
  `);
});

test('an image linked against another executive is kept out of kernel mode', () => {
  const user = new Workstation({
    'old.mar': 'SYS$K_VERSION == 2\n .END',
    'kernel.mar': ` .WEAK SYS$K_VERSION\n .LONG SYS$K_VERSION\n${program(' $CMKRNL_S 10$\n RET\n10$: .WORD 0\n MOVL #1,R0')}`,
  });
  user.command('MACRO OLD,KERNEL');
  user.command('LINK KERNEL,OLD');
  expect(user.command('RUN KERNEL')).toMatch(/^%SYSTEM-W-SYSVERDIF, .*\n%SYSTEM-F-NO(PRIV|CMKRNL)/);
  user.command('LINK KERNEL,SYS$SYSTEM:SYS.STB/SELECTIVE_SEARCH');
  expect(user.command('RUN KERNEL')).toBe('');
});
