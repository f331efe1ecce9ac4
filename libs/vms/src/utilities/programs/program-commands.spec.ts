import { Workstation } from '../../dcl/testing/workstation';

const FILES = {
  'main.mar': ' .TITLE MAIN\n .ENTRY START,^M<>\n GREET\n RET\n .END START',
  'macros.mar': ' .MACRO GREET\n CALLS #0,HELLO\n .ENDM',
  'hello.mar':
    ' .TITLE HELLO\nTEXT: .ASCID /hello/\n .ENTRY HELLO,^M<>\n PUSHAQ TEXT\n CALLS #1,G^LIB$PUT_OUTPUT\n RET\n .END',
};

test('a program is built from macro and object libraries', () => {
  const user = new Workstation(FILES);
  user.expectDialogue(`
    $ LIBRARY/CREATE/MACRO MINE MACROS
    $ MACRO/LIST MAIN+MINE/LIB,HELLO
    $ LIBRARY/CREATE MINE
    $ LIBRARY/LOG MINE HELLO
    %LIBRAR-S-INSERTED, module HELLO inserted in DUA0:[SYSTEM]MINE.OLB;1
    $ LINK/MAP/EXECUTABLE=GREETER MAIN,MINE/LIBRARY
    $ RUN GREETER
    hello
    $ LIBRARY/EXTRACT=HELLO/DELETE=HELLO/OUTPUT=TAKEN MINE
    $ LINK MAIN,TAKEN
  `);
  expect(user.command('LINK MAIN,MINE/LIBRARY')).toMatch(/^%LINK-W-NUDFSYMS[^]*HELLO/);
  expect(user.load('MAIN.LIS')).toMatch('GREET');
  expect(user.load('MAIN.MAP')).toMatch('HELLO');
});

test("link options come from a procedure's data lines", () => {
  const build =
    '$ macro macros+main/object=main\n$ macro hello\n$ link main,sys$input/options\nhello\n$ run main';
  expect(new Workstation({ ...FILES, 'build.com': build }).command('@BUILD')).toBe('hello\n');
});

test('an assembly error names its file and line, writes no object and stops a procedure', () => {
  const user = new Workstation({
    'bad.mar': ' NOP\n FROB R0\n .END',
    'build.com': '$ macro bad\n$ write sys$output "went on"',
  });
  const shown = user.command('@BUILD');
  expect(shown).toMatch(/^%MACRO-E-[^]*at line 2 in file DUA0:\[SYSTEM\]BAD.MAR;1/);
  expect(shown).not.toMatch('went on');
  user.expectDialogue(`
    $ LINK BAD
    %LINK-F-OPENIN, error opening DUA0:[SYSTEM]BAD.OBJ; as input
    -RMS-E-FNF, file not found
  `);
  expect(user.command('MACRO BAD+BAD.MAR/LIBRARY')).toMatch(/^%MACRO-F-BADLIB, /);
});

test("MACRO's qualifiers choose options, and what the listing shows", () => {
  const source =
    'A = 1\nB = A\nC = 3\n .NOCROSS B\n .LONG A,B\n .NOCROSS\n .LONG C\n .CROSS\n $EXIT_S #A\n .END';
  const user = new Workstation({ 'test.mar': source });
  expect(user.command('MACRO/LIST/CROSS/SHOW=MEB TEST')).toBe('');
  expect(user.load('TEST.LIS')).toMatch(
    /PUSHL\t#A[^]*cross reference[^]*\nA +#1 +2 +5 +9\nB +#2\nC +#3\n/,
  );
  expect(user.command('MACRO/DISABLE=(GLOBAL,TRACEBACK) TEST')).toMatch(
    /^%MACRO-E-UNDEFSYM.*SYS\$EXIT/,
  );
  expect(user.command('MACRO/ENABLE=FROB TEST')).toMatch(/^%MACRO-E-NOTENABOPT.*FROB/);
});

test('an error within a library macro shows the line that the user wrote', () => {
  const user = new Workstation({ 'test.mar': ' $GETTIM_S R2\n .END' });
  expect(user.command('MACRO TEST')).toMatch(
    /line 1 .*\n\s+\$GETTIM_S R2\n\s+which expands to: .*PUSHAQ R2\n$/,
  );
});
