import { bytesOf } from '../defs';
import { dedent, expectDialogue, expectProcedure, Workstation } from './testing/workstation';

test('parameters are raised to capitals unless quoted', () =>
  expectProcedure(
    '$ write sys$output p1, "|", p2, "|", p3, "|", p4',
    'ONE|Two "2"|A"b"|\n',
    'one "Two ""2""" a"b"',
  ));

test('block IFs nest, and GOTO may leave them', () =>
  expectProcedure(
    `
    $ i = 0
    $ loop: i = i + 1
    $ if i .eq. 1
    $ then write sys$output "one"
    $ else
    $   if i .eq. 2
    $   then
    $     write sys$output "two"
    $     goto loop
    $   else write sys$output "many"
    $   endif
    $   write sys$output "after"
    $ endif
    $ if i .lt. 3 then $ goto loop
    `,
    'one\ntwo\nmany\nafter\n',
  ));

test('GOSUB shares symbols, and CALL has its own, even when recursive', () =>
  expectProcedure(
    `
    $ x = 1
    $ gosub double
    $ call count 2
    $ write sys$output x
    $ exit
    $ double: x = x * 2
    $ return
    $ count: subroutine
    $   x = p1
    $   if x .gt. 0 then call count 'f$integer(x - 1)
    $   write sys$output x, " at depth ", f$environment("depth")
    $ endsubroutine
    `,
    '0 at depth 4\n1 at depth 3\n2 at depth 2\n2\n',
  ));

test('a label that is used twice means the one passed last', () =>
  expectProcedure(
    `
    $ n = 0
    $ again: n = n + 1
    $ if n .lt. 2 then goto again
    $ again: n = n + 10
    $ if n .lt. 20 then goto again
    $ write sys$output n
    `,
    '22\n',
  ));

test('an error ends every procedure, and its message is shown once', () =>
  expectDialogue(
    `
    $ @OUTER
    %SYSTEM-F-ABORT, abort
    $ SHOW SYMBOL $STATUS
      $STATUS == "%X1000002C"
    `,
    { 'outer.com': '$ @inner\n$ write sys$output "no"', 'inner.com': '$ exit 44' },
  ));

test('an ON action is taken once, and SET NOON ignores errors', () =>
  expectProcedure(
    `
    $ set message/notext/nofacility
    $ on warning then goto caught
    $ x = nosuch
    $ caught: write sys$output "severity ", $severity
    $ x = nosuch
    $ set noon
    $ open in nosuch
    $ set on
    $ open in nosuch
    $ write sys$output "no"
    `,
    '%W-UNDSYM\nseverity 0\n%W-UNDSYM\n%E-OPENIN\n-E-FNF\n%E-OPENIN\n-E-FNF\n',
  ));

test('a missing label or ENDIF ends the procedure', () => {
  const rest = '\n$ write sys$output "no"';
  expectProcedure(
    `$ goto x${rest}`,
    '%DCL-W-USGOTO, target of GOTO not found - check spelling and presence of label\n \\X\\\n',
  );
  expectProcedure(
    `$ if 0\n$ then${rest}`,
    '%DCL-E-INVIFNEST, invalid IF-THEN-ELSE nesting structure or data inconsistency\n',
  );
});

test('lines without a dollar sign are data after an image, and otherwise commands', () =>
  expectProcedure(
    `
    $ type sys$input
    plain 'data'
      $ indented
    $ create x.txt
    $ deck
    $ in a deck
    $ eod
    $ type x.txt
    unread
    $ x = 1
    write sys$output "a command"
    `,
    `
    plain 'data'
      $ indented
    $ in a deck
    %DCL-W-SKPDAT, image data (records not beginning with "$") ignored
    a command
    `,
  ));

test('records are written, appended and read back, with labels for the end and for errors', () =>
  expectProcedure(
    `
    $ open/write out data
    $ write out "first ", 1
    $ close out
    $ open/append out data
    $ write out "  Second"
    $ close out
    $ open in data
    $ next: read/end=done in line
    $   write sys$output "[", line, "]"
    $   goto next
    $ done: close in
    $ open/error=missing in nosuch
    $ missing: write sys$output f$message($status), " ", f$search("data.dat")
    $ read in line
    `,
    `
    [first 1]
    [  Second]
    %RMS-E-FNF, file not found DUA0:[SYSTEM]DATA.DAT;1
    %DCL-W-UNDFIL, file has not been opened by DCL - check logical name
    `,
  ));

test('a file left open is written when its process goes, however that happens', () => {
  const user = new Workstation();
  user.command('OPEN/WRITE OUT KEPT.TXT');
  user.command('WRITE OUT "not lost"');
  user.terminal.line.close();
  user.cluster.run(100);
  expect(user.load('KEPT.TXT')).toBe('not lost\n');
});

test('SET VERIFY shows lines after substitution, into the file that /OUTPUT names', () => {
  const user = new Workstation({
    'v.com': `
      $ set verify
      $ ! a comment
      $ write sys$output "''p1'"
      $ v = 'f$verify(0)'
      `,
  });
  expect(user.command('@V/OUTPUT=V.LOG HI')).toBe('');
  expect(user.load('V.LOG')).toBe('$ ! a comment\n$ write sys$output "HI"\nHI\n');
});

test('SET SYMBOL/SCOPE hides symbols until the procedure ends', () =>
  expectDialogue(
    `
    $ X == 1
    $ Y = 2
    $ @HIDE
    []
    $ WRITE SYS$OUTPUT X + Y
    3
    `,
    { 'hide.com': `$ set symbol/scope=(nolocal,noglobal)\n$ write sys$output "[''x'''y']"` },
  ));

test('INQUIRE and READ ask at the terminal', () => {
  const user = new Workstation({
    'ask.com':
      '$ inquire a "Name"\n$ read/prompt="More? " sys$command b\n$ write sys$output a, "/", b',
  });
  expect(user.type('@ASK')).toBe('Name: ');
  expect(user.type(' ada   "King"')).toBe('More? ');
  expect(user.type(' as typed')).toBe('ADA King/ as typed\n$ ');
});

test('WAIT takes as long as it says', () => {
  const user = new Workstation();
  const startUs = user.cluster.nowUs;
  user.command('WAIT 00:00:07.5');
  expect((user.cluster.nowUs - startUs) / 1e6).toBeCloseTo(7.5, 1);
});

test.each([
  ['procedures', '$ @test', 'STKOVF'],
  ['subroutines', '$ again: gosub again', 'GOSUBMAX'],
  ['strings', '$ s = "x"\n$ again: s = s + s\n$ goto again', 'BUFOVF'],
  ['symbols', `$ i = 0\n$ again: i = i + 1\n$ s'i = f$fao("!8000*x")\n$ goto again`, 'SYMOVF'],
  ['continued lines', `$ x = 1 -\n${'+ 1 -\n'.repeat(2000)}+ 1`, 'BUFOVF'],
  ['files', `$!${'x'.repeat(2 ** 20)}`, 'TOOBIG'],
])('endless %s hit a limit', (_, source, ident) => {
  const user = new Workstation({ 'test.com': `$ on warning then stop\n${source}` });
  expect(user.command('@TEST')).toMatch(`-${ident}, `);
  expect(user.command('WRITE SYS$OUTPUT F$ENVIRONMENT("DEPTH")')).toBe('0\n');
});

test('a user who runs out of quota for logical names can still work', () => {
  const source = `$ i = 0\n$ again: i = i + 1\n$ define name'i 'f$fao("!250*x")'\n$ goto again`;
  const user = new Workstation({ 'test.com': source }, { username: 'STUDENT' });
  expect(user.command('@TEST')).toMatch(/^%SYSTEM-F-EX/);
  expect(user.command('DEASSIGN/ALL') + user.command('WRITE SYS$OUTPUT "alive"')).toBe('alive\n');
});

describe('a procedure runs the same however it was saved', () => {
  const source = dedent(`
    $ write sys$output "one", -
        " two"
    $ type sys$input
    data
  `);
  test.each([
    ['with CR LF', bytesOf(source.replaceAll('\n', '\r\n'))],
    ['with a byte-order mark', bytesOf(`\xef\xbb\xbf${source}`)],
    ['as UTF-16', new Uint8Array(Buffer.from(`\ufeff${source}`, 'utf16le'))],
    ['with no last newline', bytesOf(source.trimEnd())],
  ])('%s', (_, bytes) =>
    expect(new Workstation({ 'Test.Com': bytes }).command('@test')).toBe('one two\ndata\n'),
  );
});
