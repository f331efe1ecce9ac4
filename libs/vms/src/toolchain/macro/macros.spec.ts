import { createLibrary, finish, librariesNamedIn, readMacroLibrary, updateLibrary } from '..';
import { assembled, code, file, idents, text } from '../testing/build';

const SHOW = '.MACRO SHOW A,B=two,C\n.ASCII ~A|B|C~\n.ENDM SHOW\n';

describe('macro arguments', () => {
  it.each([
    ['SHOW 1,2,3', '1|2|3'],
    ['show one  Two\tthree ; comment', 'one|Two|three'],
    ['SHOW ,,3', '|two|3'],
    ['SHOW c=3,A = 1', '1|two|3'],
    ['SHOW C=3,1,B=', '1|two|3'],
    ['SHOW D=4', 'D=4|two|'],
    ['SHOW <a, b; c>,<<nested>>', 'a, b; c|<nested>|'],
    ['SHOW ^/a > b/,^%,%', 'a > b|,|'],
    ['SHOW ^X10,#^M<R2,R3>', '^X10|#^M<R2,R3>|'],
    ['N = -12\nSHOW \\N,N', '-12|N|'],
    ['SHOW -\n 1,- ; first\n C=<x,- ; inside\ny>', '1|two|x,y'],
  ])('binds %j', (call, expected) => {
    expect(text(SHOW + call)).toBe(expected);
  });

  it('replaces whole words only, and joins at apostrophes', () => {
    expect(text(".MACRO M A,B\n.ASCII /AB A.B x'A'y A''B it's/\n.ENDM\nM 1,2")).toBe(
      "AB A.B x1y 12 it's",
    );
  });

  it('creates a new label for each call, unless one is given', () => {
    expect(text('.MACRO M ?L\n.ASCII /L /\n.ENDM\nM\nM 5$\nM')).toBe('30000$ 5$ 30001$ ');
    expect(code('.MACRO OK ?L\nBLBS R0,L\nRET\nL: .ENDM OK\nOK\nOK')).toBe(
      'E8 50 01 04 E8 50 01 04',
    );
  });

  it('counts arguments and characters', () => {
    const count = '.MACRO M A,B,C\n.NARG N\n.NCHR L,<A>\n.BYTE N,L\n.ENDM\n';
    expect(code(`${count}M\nM abc,C=1\nM ,,x\nM a,`)).toBe('00 00 01 03 03 00 02 01');
  });

  it.each([
    ['#1', '00 00'],
    ['#100', '1F 00'],
    ['@#1', '2F 00'],
    ['G^X', '3F 00'],
    ['PC', '5F 00'],
    ['-(SP)', '7E 00'],
    ['@4(AP)', 'BC 00'],
    ['(R1)[R4]', '44 61'],
  ])('tells the addressing mode of %s', (operand, bytes) => {
    expect(code(`.NTYPE T,${operand}\n.WORD T`)).toBe(bytes);
  });

  it('applies the lexical functions to an argument as a whole', () => {
    const source = `
      .MACRO M S
      AT = %LOCATE(<,>,S)
      .ASCII /%LENGTH(S) %EXTRACT(AT,3,S) %LOCATE(<z>,S) %LOCATE(<a>,S,1) 100%/
      .ENDM
      M <ab,cda>`;
    expect(text(source)).toBe('6 ,cd 6 5 100%');
  });
});

describe('macros', () => {
  it('may call themselves', () => {
    const source =
      '.MACRO DOWN N\n.IIF EQ N, .MEXIT\n.BYTE N\nM = N-1\nDOWN \\M\n.BYTE N\n.ENDM\nDOWN 2';
    expect(code(source)).toBe('02 01 01 02');
  });

  it('may define macros, and redefine themselves', () => {
    expect(
      text(".MACRO MAKE NAME,P\n.MACRO NAME S\n.ASCII /P''S/\n.ENDM NAME\n.ENDM\nMAKE M,x\nM y"),
    ).toBe('xy');
    expect(code('.MACRO M\n.MACRO M\n.BYTE 2\n.ENDM\n.BYTE 1\n.ENDM\nM\nM')).toBe('01 02');
  });

  it('hide an instruction until they are deleted', () => {
    expect(code('.MACRO NOP\n.BYTE 9\n.ENDM\nNOP\n.MDELETE NOP\nNOP')).toBe('09 01');
  });

  it('leave their conditionals behind at .MEXIT', () => {
    expect(code('.MACRO M\n.IF EQ 0\n.MEXIT\n.ENDC\n.BYTE 1\n.ENDM\nM\n.BYTE 2')).toBe('02');
  });

  it.each([
    [`${SHOW}SHOW 1,2,3,4`, ['TOOMNYARGS']],
    [`${SHOW}SHOW <open`, ['UNTERMARG']],
    ['.MACRO A\n.ENDM B', ['ENDWRNGMAC']],
    ['.MACRO A 1\nnonsense\n.ENDM', ['ILLMACARGN']],
    ['.REPT LATER\nnonsense\n.ENDR', ['RPTCNTNABS']],
    ['.MACRO A\nNOP', ['UNTERMMAC', 'MISSINGEND']],
    ['.ENDM', ['NOTINMACRO']],
    ['.MCALL NOSUCH', ['CANTLOCMAC']],
    ['.LIBRARY /NOSUCH/', ['MLBOPNERR']],
  ])('answer %j with %j', (source, expected) => {
    expect(idents(assembled(source))).toEqual(expected);
  });
});

describe('repeat blocks', () => {
  it.each([
    ['N = 0\n.REPT 3\nN = N+1\n.BYTE N*N\n.ENDR', '01 04 09'],
    ['.REPEAT 0\n.BYTE 1\n.ENDR\n.BYTE 2', '02'],
    ['.IRP X,<1,<2,3> 4,,>\n.BYTE X\n.ENDR', '01 02 03 04 00'],
    ['.IRP X,<>\n.BYTE 1\n.ENDR\n.BYTE 2', '02'],
    ['.IRPC C,<a, >\n.ASCII /C/\n.ENDM', '61 2C 20'],
    ['.IRP X,<1,2>\n.IRP Y,<3,4>\n.BYTE X*Y\n.ENDR\n.ENDR', '03 04 06 08'],
    ['.IRP X,<1,2,3>\n.IIF EQ X-3, .MEXIT\n.BYTE X\n.ENDR', '01 02'],
    ['.MACRO M L\n.IRP X,<L>\n.BYTE %LENGTH(X)\n.ENDR\n.ENDM\nM <ab,cde>', '02 03'],
  ])('expand %j', (source, bytes) => {
    expect(code(source)).toBe(bytes);
  });
});

describe('macro libraries', () => {
  const libraryWith = (name: string, byte: number) => {
    const library = { name: 'L.MLB', bytes: createLibrary('macro') };
    const files = [file('M.MAR', `.MACRO ${name}\n.BYTE ${byte}\n.ENDM`)];
    return readMacroLibrary(finish(updateLibrary({ library, files })).library!);
  };

  it('are searched latest first: .LIBRARY, the command line, STARLET', () => {
    const libraries = [libraryWith('$HIBER_S', 1), libraryWith('$HIBER_S', 2)];
    const openLibrary = (spec: string) =>
      spec === 'mine' ? libraryWith('$HIBER_S', 3) : undefined;
    expect(code('$HIBER_S', { libraries })).toBe('02');
    expect(code('.LIBRARY /mine/\n$HIBER_S', { libraries, openLibrary })).toBe('03');
  });

  it('hide an instruction only after .MCALL', () => {
    expect(code('NOP\n.MCALL NOP\nNOP', { libraries: [libraryWith('NOP', 7)] })).toBe('01 07');
  });

  it('can be found before assembling', () => {
    const source = file(
      'A.MAR',
      '\t.library "SYS$LIBRARY:LIB"\n; .LIBRARY /OLD/\n.LIBRARY\t/MINE.MLB;1/',
    );
    expect(librariesNamedIn([source])).toEqual(['SYS$LIBRARY:LIB', 'MINE.MLB;1']);
  });
});

test('.END with the name of the macro that is being defined ends that macro', () => {
  expect(code('.MACRO M\n.BYTE 1\n.END M\nM\n.END')).toBe('01');
});
