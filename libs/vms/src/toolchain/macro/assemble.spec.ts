import fc from 'fast-check';
import { assemble, finish } from '..';
import { assembled, DATE, file, idents, linked } from '../testing/build';

const PROGRAM = `\t.TITLE\tHELLO\tA greeting
\t.IDENT\t/V1/
\t.PSECT\tDATA,NOEXE
TEXT:\t.ASCID\t/Hello there/
\t.PSECT\tCODE,NOWRT
COUNT = 3
\t.ENTRY\tSTART,^M<R2>
10$:\tPUSHAQ\tTEXT\t\t; a comment
\tCALLS\t#1,G^LIB$PUT_OUTPUT
\tSOBGTR\tR2,10$
\t$EXIT_S
\t.END\tSTART
`;

describe('sources', () => {
  const objectOf = (bytes: Uint8Array) => assembled('', { sources: [{ name: 'A.MAR', bytes }] });

  it.each([
    ['CR LF and Ctrl/Z', Buffer.from(`${PROGRAM.replaceAll('\n', '\r\n')}\x1a`)],
    ['UTF-16', Buffer.from(`\ufeff${PROGRAM}`, 'utf16le')],
    [
      'a mark and UTF-8 comments',
      Buffer.from(`\ufeff${PROGRAM.replace('a comment', 'naïve — “so”')}`),
    ],
    [
      'form feeds and no final newline',
      Buffer.from(PROGRAM.replaceAll('\t.PSECT', '\f\t.PSECT').trimEnd()),
    ],
    ['lower case', Buffer.from(PROGRAM.replace(/^[^/]*$/gm, (line) => line.toLowerCase()))],
  ])('give the same object with %s', (_, bytes) => {
    expect(objectOf(bytes)).toEqual({ ...objectOf(Buffer.from(PROGRAM)), diagnostics: [] });
  });

  it('are one module when joined, each with its own line numbers', () => {
    const sources = [
      file('PREFIX.MAR', 'N = 1\n\n'),
      file('MAIN.MAR', '.BYTE N\nBAD\n.END\nignored'),
    ];
    expect(assembled('', { sources }).diagnostics).toMatchObject([{ file: 'MAIN.MAR', line: 2 }]);
  });

  it('draw only a warning without .END', () => {
    const result = assembled('', { sources: [file('A.MAR', 'NOP')] });
    expect(idents(result)).toEqual(['MISSINGEND']);
    expect(idents(linked([{ name: 'A.OBJ', bytes: result.object! }]))).toEqual([
      'WRNERS',
      'USRTFR',
    ]);
  });
});

describe('a listing', () => {
  const lines = (source: string) => assembled(source, { listing: true }).listing!.split('\n');

  it('shows code from right to left, with its location and line', () => {
    expect(lines(PROGRAM).slice(6, 15)).toEqual([
      "  6F 6C 6C 65 48 00000008'010E 000B  0000     4 TEXT:\t.ASCID\t/Hello there/",
      '                  65 72 65 68 74 20  000D',
      '                           00000000  0013     5 \t.PSECT\tCODE,NOWRT',
      '                           00000003  0000     6 COUNT = 3',
      '                               0004  0000     7 \t.ENTRY\tSTART,^M<R2>',
      "                     00000000'EF 7F  0002     8 10$:\tPUSHAQ\tTEXT\t\t; a comment",
      "                  00000000'GF 01 FB  0008     9 \tCALLS\t#1,G^LIB$PUT_OUTPUT",
      '                           F0 52 F5  000F    10 \tSOBGTR\tR2,10$',
      '                                     0012    11 \t$EXIT_S',
    ]);
  });

  it('has the title, the symbols and the psects', () => {
    const listing = lines(PROGRAM).join('\n');
    expect(listing).toMatch(/^HELLO +A greeting +16-SEP-1984 04:00:00 .*Page 1\nV1 +TEST.MAR/);
    expect(listing).toMatch(/COUNT += 00000003\nLIB\$PUT_OUTPUT +\*{8} X\nSTART +00000000 RG +02/);
    expect(listing).toMatch(/CODE +0000001B \( +27\.\) +02 .* EXE +RD +NOWRT/);
  });

  it('leaves out the library symbols that were not used', () => {
    expect(lines('$SSDEF\n.LONG SS$_ABORT').filter((line) => line.startsWith('SS$_'))).toHaveLength(
      1,
    );
  });

  it('shows expansions and skipped text as .SHOW asks', () => {
    const body = '.MACRO M X\nY = X\n.BYTE X\n.ENDM\nM 7\n.IF NE 0\nskipped\n.ENDC';
    const shown = (heading: string) =>
      ['Y = 7', '.BYTE 7', 'M 7', 'Y = X', 'skipped'].filter((text) =>
        lines(`${heading}\n${body}`).some((line) => line.endsWith(text)),
      );
    expect(shown('')).toEqual(['M 7', 'Y = X', 'skipped']);
    expect(shown('.SHOW BINARY\n.NOSHOW CALLS,MD')).toEqual(['.BYTE 7', 'skipped']);
    expect(shown('.SHOW EXPANSIONS\n.NOSHOW CND')).toEqual(['Y = 7', '.BYTE 7', 'M 7', 'Y = X']);
    expect(shown('.NLIST')).toEqual([]);
  });

  it('puts each message under its line', () => {
    expect(lines('NOP\nBAD\nNOP').join('\n')).toMatch(
      /2 BAD\n%MACRO-E-UNRECSTMT.*\n.* 3 NOP[^]*1 error, 0 warnings/,
    );
  });
});

it('lists the statement at fault in an expansion that is not shown', () => {
  const { listing } = assembled('.MACRO M X\nNOP\nCLRL X\nNOP\n.ENDM\nM #1\nRET', {
    listing: true,
  });
  expect(listing).toMatch(
    /6 M #1\n%MACRO-E-ILLMODE.*\n\tat line 6 .*\n\tM #1\n.*: CLRL #1\n.*7 RET/,
  );
});

describe('a runaway source', () => {
  it.each([
    ['.MACRO M\nM\n.ENDM\nM', 'MACTOODEEP'],
    [".MACRO M A\nM A''A\n.ENDM\nM x", 'LINTOOLONG'],
    [`.BYTE ${'1,-\n'.repeat(9000)}1`, 'LINTOOLONG'],
    ['.REPT 2000000000\n\n.ENDR', 'EXPTOOBIG'],
    [`.REPT 2000000000\n;${'x'.repeat(10_000)}\n.ENDR`, 'EXPTOOBIG'],
    ['.BLKQ 1000000000', 'PSECTOOBIG'],
    ['. = .-1', 'PSECTOOBIG'],
    ['.LONG 0[1000000000]', 'MODTOOBIG'],
    [`.LONG ${'<'.repeat(5000)}`, 'TOOMNYTRM'],
    [`.LONG ${'X+'.repeat(5000)}1`, 'TOOMNYTRM'],
    ['.IF EQ 0\n'.repeat(40), 'IFLEVLXCED'],
    ['.REPT 1000\nBAD\n.ENDR', 'TOOMNYERR'],
    ["N = 0\n.REPT 255\n.IRP I,\\N\n.PSECT P'I\n.ENDR\nN = N+1\n.ENDR", 'TOOMNYPSEC'],
  ])('number %# stops at a limit', (source, ident) => {
    const result = assembled(source);
    expect(idents(result).at(-1)).toBe(ident);
    expect(result.object).toBeUndefined();
  });

  it('costs nothing if its block is empty', () => {
    expect(idents(assembled('.REPT 2000000000\n.ENDR'))).toEqual([]);
  });
});

it('yields in proportion to the work', () => {
  const steps = (lines: number) => {
    const sources = [file('A.MAR', `${'\tMOVL\tLATER,4(R1)\n'.repeat(lines)}LATER:\n.END`)];
    return [...assemble({ sources, libraries: [], date: DATE })].length;
  };
  expect(steps(2000)).toBeGreaterThan(10);
  expect(steps(20_000) / steps(2000)).toBeCloseTo(10, -0.5);
});

it('answers any jumble of MACRO-32 with an object that links or with an error', () => {
  const words = `MOVL MOVQ MOVF BRB .BYTE .QUAD .FLOAT .ASCID .ASCIC .BLKB .PSECT .ENTRY .MASK .ALIGN .MACRO .ENDM .IRP .IRPC
    .REPT .ENDR .IF .IIF .IFF .ENDC .MEXIT .NARG .NTYPE .NCHR .SAVE .RESTORE .WEAK .OPDEF .PACKED .IDENT .TITLE .END $QIO_S
    EQ IDN B ABS LONG A A: B:: 10$ 10$: R1 PC . 0 3 1.5 , , , = == # @ ^ ^A ^X ^M ^F G^ S^ ( ) [ ] < > / \\ - + * ' ? ; %LENGTH( \xff`;
  const word = fc.constantFrom(...words.split(/\s+/), ' ', ' ', ' ');
  const line = fc
    .array(word, { maxLength: 7 })
    .map(([first = '', ...rest]) => `${first} ${rest.join('')}`);
  fc.assert(
    fc.property(fc.array(line, { maxLength: 6 }), (lines) => {
      const sources = [file('A.MAR', lines.join('\n'))];
      const { object, diagnostics } = finish(
        assemble({ sources, libraries: [], listing: true, date: DATE }),
      );
      expect(object === undefined).toBe(
        diagnostics.some(({ severity }) => 'EF'.includes(severity)),
      );
      if (object) {
        expect(idents(linked([{ name: 'A.OBJ', bytes: object }]))).not.toContain('BADFORMAT');
      }
    }),
    { seed: 780, numRuns: 3000 },
  );
});
