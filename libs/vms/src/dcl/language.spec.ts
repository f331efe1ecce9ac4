import { expectDialogue, Workstation } from './testing/workstation';

const station = new Workstation();
const valueOf = (expression: string) => station.command(`WRITE SYS$OUTPUT ${expression}`).trimEnd();

describe('expressions', () => {
  test.each([
    ['1 + 2 * 3', '7'],
    ['(1 + 2) * 3', '9'],
    ['-8 / 3', '-2'],
    ['7 / 0', '2147483647'],
    ['2147483647 + 1', '-2147483648'],
    ['%X10 + %O10 + %D10', '34'],
    ['"abcabc" - "b"', 'acabc'],
    ['"12" + "3"', '123'],
    ['"12" + 3', '15'],
    ['"Yes" + 0', '1'],
    ['"10" .LT. 9', '0'],
    ['"10" .LTS. 9', '1'],
    ['.NOT. 1 .EQ. 0', '-1'],
    ['1.eq.1 .and .not. 2 .or. 4', '5'],
    ['"say ""hi"""', 'say "hi"'],
    ['"no closing mark', 'no closing mark'],
    ['"a", 1, "b" ! comment', 'a1b'],
    ['"héllo à"', 'héllo à'],
  ])('%s is %s', (expression, value) => expect(valueOf(expression)).toBe(value));

  test.each([
    ['1 +', 'EXPSYN'],
    ['1 2', 'EXPSYN'],
    ['(1', 'EXPSYN'],
    ['12AB', 'IVCHAR'],
    ['1 .FOO. 2', 'IVOPER'],
    ['NOSUCH', 'UNDSYM'],
    ['F$NOSUCH(1)', 'IVFNAM'],
    ['F$L("a")', 'ABFNAM'],
    ['F$LENGTH()', 'ARGREQ'],
    ['F$EXTRACT(-1,1,"a")', 'INVRANGE'],
    ['F$CVTIME("30-FEB-1988")', 'IVATIME'],
    ['F$GETJPI("","constructor")', 'IVKEYW'],
    [`${'('.repeat(100)}1`, 'COMPLX'],
    ['F$FAO("!9000*x")', 'BUFOVF'],
  ])('%s is refused with %s', (expression, ident) =>
    expect(valueOf(expression)).toMatch(`%DCL-W-${ident}, `),
  );
});

describe('lexical functions', () => {
  test.each([
    ['F$EDIT("  a  ""b  c""  d ! e", "TRIM,COMPRESS,UPCASE,UNCOMMENT")', 'A "b  c" D'],
    ['F$ELEMENT(1, "/", "a/b"), F$ELEMENT(2, "/", "a/b")', 'b/'],
    ['F$EXTRACT(1, 9, "abc"), F$LOCATE("c", "abc"), F$LOCATE("x", "abc")', 'bc23'],
    ['F$FAO("!3UL file!%S !#*- !AD", 2, 3, 1, "xy")', '  2 files --- x'],
    ['F$CVUI(4, 8, "AB"), " ", F$CVSI(0, 7, "A")', '36 -63'],
    ['F$MESSAGE(%X18292)', '%RMS-E-FNF, file not found'],
    ['F$CVTIME("28-FEB-1988:23:00+1-2:00")', '1988-03-01 01:00:00.00'],
    [
      'F$CVTIME("16-SEP-1984",,"WEEKDAY"), F$CVTIME("1-JAN-2000-1-","ABSOLUTE","DATE")',
      'Sunday31-DEC-1999',
    ],
    ['F$CVTIME("TOMORROW") .GTS. F$CVTIME(F$TIME())', '1'],
    ['F$DELTA_TIME("1-JAN-1990", "2-JAN-1990:3:04")', '   1 03:04:00.00'],
    ['F$PARSE("a", ".b", "[-]c.d;3")', 'DUA0:[000000]A.B;'],
    [
      'F$PARSE("[.nosuch]a"), "|", F$PARSE("[.nosuch]a",,,,"SYNTAX_ONLY")',
      '|DUA0:[SYSTEM.NOSUCH]A.;',
    ],
    ['F$PARSE("sys$system:x.y",,,"DIRECTORY"), F$PARSE("a b")', '[SYSEXE]'],
    [
      'F$SEARCH("sys$library:*.mlb"), F$SEARCH("sys$library:*.mlb"), F$SEARCH("sys$library:*.mlb")',
      'DUA0:[SYSLIB]LIB.MLB;1DUA0:[SYSLIB]STARLET.MLB;1',
    ],
    [
      'F$TRNLNM("sys$login"), F$TRNLNM("SYS$LOGIN", "LNM$SYSTEM"), F$DIRECTORY()',
      'DUA0:[SYSTEM][SYSTEM]',
    ],
    [
      'F$GETSYI("NODENAME"), F$GETSYI("VOTES"), F$GETJPI("", "USERNAME"), F$USER()',
      'ALPHA1SYSTEM      [1,4]',
    ],
    [
      'F$SETPRV("NOWORLD,OPER"), F$PRIVILEGE("NOWORLD,OPER"), F$SETPRV("WORLD")',
      'WORLD,OPERTRUENOWORLD',
    ],
    ['F$GETDVI("TT", "TRM"), F$GETDVI("NOSUCH", "EXISTS"), F$MODE()', 'TRUEFALSEINTERACTIVE'],
  ])('%s', (expression, value) => expect(valueOf(expression)).toBe(value));
});

test('symbols are assigned, overlaid, abbreviated and deleted', () =>
  expectDialogue(`
    $ N = 255
    $ TEXT :=   two   "Small  Words"
    $ TEXT[1,2] := ab
    $ BITS[1,7] = 33
    $ SA*Y == "WRITE SYS$OUTPUT"
    $ SHOW SYMBOL/ALL
      BITS = "B"
      N = 255   Hex = 000000FF  Octal = 00000000377
      TEXT = "TAB Small  Words"
    $ SA F$TYPE(N), F$TYPE(TEXT), F$TYPE(NOSUCH)
    INTEGERSTRING
    $ DELETE/SYMBOL N
    $ SHOW SYMBOL N
    %DCL-W-UNDSYM, undefined symbol - check validity and spelling
    $ SHOW SYMBOL $STATUS
      $STATUS == "%X00038140"
  `));

test('apostrophes and ampersands put values into a command', () =>
  expectDialogue(`
    $ I = 2
    $ NAME_'I = "two"
    $ WRITE SYS$OUTPUT NAME_'I', " it's ''NAME_2' ''F$FAO("!2ZL!!", I)'''NOSUCH'"
    two it's two 02!
    $ WHICH = "I"
    $ WRITE SYS$OUTPUT &WHICH
    2
    $ SELF = "'SELF'"
    $ X = 'SELF'
    %DCL-W-EXPSYN, invalid expression syntax - check operators and operands
  `));

test("a mistyped command gets DCL's message", () =>
  expectDialogue(`
    $ FROB
    %DCL-W-IVVERB, unrecognized command verb - check validity and spelling
     \\FROB\\
    $ DE X
    %DCL-W-ABVERB, ambiguous command verb - supply more characters
     \\DE\\
    $ SHOW OFF
    %DCL-W-IVKEYW, unrecognized keyword - check validity and spelling
     \\OFF\\
    $ DIRECTORY/FROB
    %DCL-W-IVQUAL, unrecognized qualifier - check validity, spelling, and placement
     \\FROB\\
    $ RUN A B
    %DCL-W-MAXPARM, too many parameters - reenter command with fewer parameters
     \\B\\
    $ SET PROCESS/NAME
    %DCL-W-VALREQ, missing qualifier or keyword value - supply all required values
     \\NAME\\
    $ GOTO NOWHERE
    %DCL-E-NOCMDPROC, command is valid only within a command procedure
  `));

test('a missing parameter is asked for, and a hyphen continues a line', () => {
  const user = new Workstation({ 'a.txt': 'hello' });
  expect(user.type('TYPE')).toBe('_File: ');
  expect(user.type('A.-  ! more to come')).toBe('__File: ');
  expect(user.type('TXT')).toBe('hello\n$ ');
});

test('an overlong line is refused whole, and none of it is obeyed', () => {
  expect(station.command(`X = "${'x'.repeat(5000)}" LOGOUT`)).toMatch(/^%DCL-W-BUFOVF, [^\n]*\n$/);
  expect(valueOf('F$TYPE(X)')).toBe('');
});

test('logical names are defined, hidden by user-mode names for one image, and removed', () =>
  expectDialogue(
    `
    $ DEFINE HOME DUA0:[SYSTEM]
    $ DEFINE HERE HOME:
    $ SHOW LOGICAL HERE
       "HERE" = "HOME:" (LNM$PROCESS_TABLE)
    1  "HOME" = "DUA0:[SYSTEM]" (LNM$PROCESS_TABLE)
    $ ASSIGN HERE:A.TXT FILE:
    $ DEFINE/USER FILE B.TXT
    $ TYPE FILE
    b
    $ TYPE FILE
    a
    $ DEFINE FILE FILE
    %DCL-I-SUPERSEDE, previous value of FILE has been superseded
    $ TYPE FILE
    %RMS-F-LNE, logical name translation count exceeded
    $ DEASSIGN FILE
    $ DEASSIGN FILE
    %SYSTEM-F-NOLOGNAM, no logical name match
    `,
    { 'a.txt': 'a', 'b.txt': 'b' },
  ));

test("SYS$OUTPUT can be a file: for good, or for one image and not DCL's own output", () =>
  expectDialogue(`
    $ DEFINE SYS$OUTPUT LOG
    $ WRITE SYS$OUTPUT "from DCL"
    $ SHOW LOGICAL NOSUCH
    $ DEASSIGN SYS$OUTPUT
    $ DEFINE/USER SYS$OUTPUT COPY.TXT
    $ WRITE SYS$OUTPUT "still here"
    still here
    $ TYPE LOG
    $ TYPE COPY.TXT
    from DCL
    %SHOW-S-NOTRAN, no translation for logical name NOSUCH
  `));

test('HELP describes every command that it lists', () => {
  const topics = station.command('HELP').split('available:')[1].trim().split(/\s+/);
  expect(topics).toEqual(expect.arrayContaining(['@', 'MACRO', 'SHOW', 'LEXICALS']));
  for (const topic of topics)
    expect(station.command(`HELP ${topic}`)).toMatch(/Format: |Additional information|F\$TIME/);
  expect(station.command('HELP SH SYS')).toMatch(/^\nSHOW SYSTEM\n[^]*\/OUTPUT=value/);
});

test('a search list finds a file in its first place that has one, and creates in the first', () =>
  expectDialogue(
    `
    $ DEFINE/JOB PLACES SYS$LOGIN,[NOSUCH],SYS$LIBRARY
    $ WRITE SYS$OUTPUT F$TRNLNM("places",,2), F$TRNLNM("PLACES","LNM$JOB",,,,"MAX_INDEX")
    SYS$LIBRARY2
    $ COPY PLACES:LIB.MLB PLACES:MINE
    $ DIRECTORY/NOHEADING/NOTRAILING PLACES:*.MLB
    DUA0:[SYSTEM]MINE.MLB;1
    DUA0:[SYSLIB]LIB.MLB;1
    DUA0:[SYSLIB]STARLET.MLB;1
    $ DEFINE ROOT DUA0:[SYSTEM.]
    $ WRITE SYS$OUTPUT F$PARSE("ROOT:[SUB]X",,,"DIRECTORY")
    [SYSTEM.SUB]
    `,
  ));
