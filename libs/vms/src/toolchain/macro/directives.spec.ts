import { assembled, code, idents, linked, messages, object, text } from '../testing/build';

const valueOf = (expression: string) =>
  linked([object('A', `X == ${expression}`)]).symbols.get('X')! | 0;

describe('expressions', () => {
  it.each([
    ['1+2*3', 9],
    ['1+<2*3>', 7],
    ['-7/2', -3],
    ['2*-3', -6],
    ['1@4', 16],
    ['-16@-2', -4],
    ['1@32', 0],
    ['^X10!3', 19],
    ['12&6\\1', 5],
    ['^C1+1', -1],
    ['^B101 + ^O17 + ^D9', 29],
    ['^X<10+0F+A>', 41],
    ['^xffffffff', -1],
    ['^A/ab/', 0x6261],
    ['^A";"', 0x3b],
    ['^M<R2,R11,IV,DV>', 0xc804],
    ['^F1.0', 0x4080],
    ['1 + -\n2', 3],
  ])('%j is %d', (expression, value) => {
    expect(valueOf(expression)).toBe(value);
  });

  it('uses the value that a symbol has at the time, and its last value before it has one', () => {
    expect(code('.BYTE N\nN = 1\n.BYTE N\nN = 2\n.BYTE n')).toBe('02 01 02');
  });

  it('takes the distance between two labels as a number', () => {
    expect(code('A: .WORD B-A\nB: .BLKB B-A\nPUSHL #B-A')).toBe('02 00 00 00 DD 02');
  });

  it('leaves arithmetic on addresses to the linker', () => {
    expect(code('.PSECT P\nA: .WORD A@-4,B-A\n.PSECT Q\nB:')).toBe('00 01 04 00');
  });

  it('rounds the location counter with a mask', () => {
    expect(code('.BYTE 1\n. = <.+3>&^C3\n.BYTE 2')).toBe('01 00 00 00 02');
  });
});

describe('data', () => {
  it.each([
    ['.BYTE 1,,-1,255', '01 00 FF FF'],
    ['.WORD 7[2],1', '07 00 07 00 01 00'],
    ['.LONG', '00 00 00 00'],
    ['A: .ADDRESS A,.', '00 10 00 00 04 10 00 00'],
    ['.QUAD ^X0123456789ABCDEF', 'EF CD AB 89 67 45 23 01'],
    ['.QUAD -10*10', '9C FF FF FF FF FF FF FF'],
    ['.QUAD ^A/ABCDEFGH/', '41 42 43 44 45 46 47 48'],
    ['.QUAD LATER\nLATER = -2', 'FE FF FF FF FF FF FF FF'],
    ['.OCTA 7', `07${' 00'.repeat(15)}`],
    ['.FLOAT 1.5,-2.25', 'C0 40 00 00 10 C1 00 00'],
    ['.DOUBLE 3.14159265358979', '49 41 DA 0F 21 A2 88 68'],
    ['.G_FLOATING 2.5', '24 40 00 00 00 00 00 00'],
    ['.FLOAT 0.1\n.ENABLE TRUNCATION\n.FLOAT 0.1', 'CC 3E CD CC CC 3E CC CC'],
    ['.PACKED -12345,N\n.PACKED 12\n.BYTE N', '12 34 5D 01 2C 05'],
    ['.ASCIZ /a/', '61 00'],
    ['.ASCIC /a/<13>', '02 61 0D'],
    ['.ASCID /a/', '01 00 0E 01 08 10 00 00 61'],
    ['.BLKW\n.BLKB 2\n.BYTE 1', '00 00 00 00 01'],
    ['.PSECT A,LONG\n.BYTE 1\n.ALIGN LONG,9\n.ALIGN 2\n.ODD\n.BYTE 2\n.EVEN', '01 09 09 09 00 02'],
    ['A: .LONG -1\n. = A+1\n.BYTE 0', 'FF 00 FF FF'],
    ['.ENTRY A,^M<R2>\n.MASK A,^M<R3>\n.MASK B\n.ENTRY B ^M<R4>', '04 00 0C 00 10 00 10 00'],
  ])('stores %j', (source, bytes) => {
    expect(code(source)).toBe(bytes);
  });

  it.each([
    ['.ASCII /Hi; there -/ ; comment', 'Hi; there -'],
    ['.ASCII "a/b"<13><10>*c*', 'a/b\r\nc'],
    ['.ASCII :colons:', 'colons'],
    ['.ASCII /one /- ; more\n\t/two/', 'one two'],
    ['.ASCII /one-\ntwo/', 'onetwo'],
    ['.ASCII /caf\xe9 \xc3\xa9/', 'caf\xe9 \xc3\xa9'],
  ])('stores the string %j', (source, expected) => {
    expect(text(source)).toBe(expected);
  });
});

describe('local labels', () => {
  it('last until the next ordinary label', () => {
    expect(code('A: BRB 10$\n10$: NOP\nB: BRB 10$\nNOP\n10$:')).toBe('11 00 01 11 01 01');
  });

  it.each(['B:', '.ENTRY B,0', '.PSECT B'])('do not outlast %s', (statement) => {
    expect(idents(assembled(`10$: NOP\n${statement}\nBRW 10$`))).toEqual(['UNDEFSYM']);
  });

  it.each([
    '.ENABLE LSB\n10$:\nB:\n.DISABLE LSB\nBRB 10$',
    '10$:\n.SAVE_PSECT LOCAL_BLOCK\n.PSECT B\nB:\n.RESTORE_PSECT\nBRB 10$',
    '10$:\n$SSDEF\nN = 1\nBRB 10$',
  ])('survive in %j', (source) => {
    expect(code(source)).toBe('11 FE');
  });
});

describe('psects', () => {
  it('are resumed where they left off', () => {
    expect(code('.PSECT A\n.BYTE 1\n.PSECT B\n.BYTE 2\n.PSECT A\n.BYTE 3')).toBe('01 03 02');
  });

  it('give plain offsets when absolute', () => {
    expect(code('.PSECT S,ABS\n.BLKL\nFIELD: .BLKW\n.PSECT\nCLRW FIELD(R1)')).toBe('B4 A1 04');
  });
});

describe('conditions', () => {
  it.each([
    ['EQ 0', 'NE 0'],
    ['GT,1', 'LE,1'],
    ['LESS_THAN -1', 'GREATER_EQUAL -1'],
    ['DF KNOWN', 'NDF KNOWN'],
    ['NDF UNKNOWN', 'DEFINED UNKNOWN'],
    ['B <>', 'NB <>'],
    ['NOT_BLANK x', 'BLANK x'],
    ['IDN abc,ABC', 'DIF abc,ABC'],
    ['DIF <abc> <ABC>', 'IDN <abc> <ABC>'],
  ])('%s holds and %s does not', (holds, fails) => {
    expect(text(`KNOWN = 1\n.IIF ${holds}, .ASCII /yes/\n.IIF ${fails}, .ASCII /no/`)).toBe('yes');
  });

  it('choose among the parts of nested blocks', () => {
    const source = `
      .IF NE 0
        .ASCII /a/
        .IF EQ UNDEFINED
        .IFF
          not even a statement
        .IFTF
          .ASCII /b/
        .ENDC
      .IF_FALSE
        .ASCII /c/
      .IFT
        .ASCII /d/
      .IFTF
        .ASCII /e/
      .ENDC`;
    expect(text(source)).toBe('ce');
  });

  it('skip the continuation lines of a false .IIF', () => {
    expect(code('.IIF NE 0, .BYTE 1,-\n2\n.BYTE 3')).toBe('03');
  });
});

describe('errors', () => {
  it('name file and line, several to a run and in order, and leave no object', () => {
    const result = assembled('BRB 10$\nNOP\n\tMOVL R0\n.MACRO M X\nCLRL X\n.ENDM\nM #1');
    expect(result.object).toBeUndefined();
    expect(messages(result)).toEqual([
      '%MACRO-E-UNDEFSYM, Undefined symbol: 10$ is not in this block of local labels',
      '\tat line 1 in file TEST.MAR',
      '\tBRB 10$',
      '%MACRO-E-NOTENUFOPR, Not enough operands supplied: it takes 2 operands',
      '\tat line 3 in file TEST.MAR',
      '\tMOVL R0',
      '%MACRO-E-ILLMODE, Illegal mode: a constant cannot be written',
      '\tat line 7 in file TEST.MAR',
      '\tM #1',
      '\twhich expands to: CLRL #1',
    ]);
  });

  it.each([
    ['A:\nA:', 'MULDEFLBL'],
    ['A:\nA = 1', 'MULDEFLBL'],
    ['A = LATER\nLATER = 1', 'ASGNMNTSYN'],
    ['A:\nB = A*2', 'ASGNMNTSYN'],
    ['A: .BLKB A', 'BLKEXPNABS'],
    ['.LONG 1/0', 'DIVBYZERO'],
    ['.LONG 1/LATER\nLATER = 0', 'DIVBYZERO'],
    ['.LONG (1+2)', 'ILLEXPR'],
    ['.LONG 1.5', 'ILLEXPR'],
    ['.LONG 4294967296', 'EXPOVR32'],
    ['.LONG ^A/toolong/', 'ASCTOOLONG'],
    ['.SIGNED_BYTE 128', 'DATATRUNC'],
    ['.BYTE 1 2,-\n3', 'DIRSYNX'],
    ['.ASCII /open', 'UNTERMARG'],
    ['.ASCII \xe2\x80\x9cquoted\xe2\x80\x9d', 'ILLCHR'],
    ['\xe2\x80\x9cNOP', 'ILLCHR'],
    [`${'A'.repeat(32)}:`, 'ILLSYMLEN'],
    ['.ALIGN LONG', 'ALIGNXCEED'],
    ['.PSECT A,FAST', 'NOTPSECOPT'],
    ['.PSECT A,NOWRT\n.PSECT A,WRT', 'PSECOPCNFL'],
    ['.PSECT A,ABS\n.BYTE 1', 'ABSDATA'],
    ['.RESTORE', 'PSECBUFUND'],
    ['.ENTRY A,^M<FP>', 'ILLMASKBIT'],
    ['.DISABLE GLOBAL\n.EXTRN A\n.LONG A,B', 'UNDEFSYM'],
    ['.ENABLE MAGIC', 'NOTENABOPT'],
    ['.IF EQ LATER\n.BYTE X,\n.ENDC', 'IFEXPRNABS'],
    ['.IF MAYBE 1\n.ENDC', 'ILLIFCOND'],
    ['.IF EQ 0', 'UNTERMCOND'],
    ['.ENDC', 'NOTINANIF'],
    ['.END NOWHERE', 'UNDEFXFRAD'],
    ['.LINK "X"/NONSENSE', 'DIRSYNX'],
  ])('answer %j with %s', (source, ident) => {
    expect(idents(assembled(source))).toEqual([ident]);
  });

  it('include those that the program generates', () => {
    const { diagnostics } = assembled('.PRINT 2+3 ; items\n.WARN ;Careful;\n.ERROR ; Stop');
    expect(diagnostics.map(({ severity, text }) => `${severity} ${text}`)).toEqual([
      'I Generated INFO: 5 items',
      'W Generated WARNING: Careful',
      'E Generated ERROR: Stop',
    ]);
  });
});
