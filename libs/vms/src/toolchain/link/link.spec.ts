import {
  createLibrary,
  finish,
  parseLinkOptions,
  readImage,
  readObjectLibrary,
  symbolTableFile,
  updateLibrary,
} from '..';
import type { LinkInput, LinkRequest } from '..';
import { file, hexOf, idents, linked, messages, object } from '../testing/build';

const main = (body = '') =>
  object('MAIN', `.PSECT CODE,NOWRT\n.ENTRY START,0\n${body}\nRET\n.END START`);
const addresses = (inputs: LinkInput[], request?: Partial<LinkRequest>) => {
  const result = linked(inputs, request);
  expect(messages(result)).toEqual([]);
  return Object.fromEntries(result.symbols);
};
const sections = (inputs: LinkInput[], request?: Partial<LinkRequest>) =>
  readImage(linked(inputs, request).image!).sections.map(
    ({ address, pageCount, writable, bytes }) =>
      `${address.toString(16)} ${pageCount} ${writable ? 'write' : 'read'}${bytes ? '' : ' zero'}`,
  );
const options = (text: string) => ({ options: [parseLinkOptions(file('A.OPT', text))] });
const library = (...files: LinkInput[]): LinkInput => {
  const empty = { name: 'L.OLB', bytes: createLibrary('object') };
  return { name: 'L.OLB', bytes: finish(updateLibrary({ library: empty, files })).library! };
};

describe('layout', () => {
  it('orders sections by protection, and psects by name', () => {
    const psects = {
      A: 'EXE,WRT',
      B: 'EXE,NOWRT',
      D: 'NOEXE,WRT,LONG',
      C: 'NOEXE,WRT',
      E: 'NOEXE,NOWRT',
      F: 'VEC,NOEXE,NOWRT',
    };
    const source = Object.entries(psects).map(
      ([name, attributes]) => `.PSECT ${name},${attributes}\n${name}:: .BYTE 1`,
    );
    expect(addresses([object('M', `${source.join('\n')}\n.END B`)])).toEqual({
      E: 0x200,
      C: 0x400,
      D: 0x404,
      B: 0x600,
      A: 0x800,
      F: 0xa00,
    });
  });

  it('concatenates contributions, or overlays them', () => {
    const part = (name: string, size: number) =>
      object(
        name,
        `.PSECT P,NOEXE,LONG\n${name}1:: .BLKB ${size}\n.PSECT Q,NOEXE,OVR\n${name}2:: .BLKB ${size}\n.PSECT R,NOEXE\n${name}3::`,
      );
    expect(addresses([part('A', 5), part('B', 2), main()])).toMatchObject({
      A1: 0x200,
      B1: 0x208,
      A2: 0x20a,
      B2: 0x20a,
      A3: 0x20f,
    });
  });

  it('makes demand-zero sections of five empty pages or more', () => {
    const data = (pages: number) =>
      object('DATA', `.PSECT D,NOEXE\n.BYTE 1\n.BLKB 512*${pages + 1}-1\n.BYTE 1`);
    expect(sections([data(4), main()])).toEqual(['200 6 write', 'e00 1 read']);
    expect(sections([data(5), main()])).toEqual([
      '200 1 write',
      '400 5 write zero',
      'e00 1 write',
      '1000 1 read',
    ]);
    expect(sections([object('DATA', '.PSECT D,NOEXE\n.BLKB 9'), main()])).toEqual([
      '200 1 write zero',
      '400 1 read',
    ]);
  });

  it('refuses an image beyond the limit', () => {
    const big = (name: string) => object(name, '.BLKB 30000000');
    expect(linked([big('A'), big('B'), main()])).toMatchObject({
      image: undefined,
      diagnostics: [{ ident: 'IMGTOOBIG' }],
    });
  });

  it('builds a system image of raw bytes, in name order whatever the protection', () => {
    const source =
      '.PSECT B,NOEXE,NOWRT,LONG\nB:: .ADDRESS A\n.PSECT A\nA:: JMP G^B\n.PSECT C\n.BLKB 2';
    const result = linked([object('SYS', source)], { systemBase: 0x80000000 });
    expect(messages(result)).toEqual([]);
    expect(hexOf(result.image)).toBe('17 EF 02 00 00 00 00 00 00 00 00 80 00 00');
    expect(result.symbols.get('B')).toBe(0x80000008);
  });
});

describe('symbols', () => {
  it('join modules', () => {
    const { image } = linked([
      main('CALLS #SIZE,G^SUB\n.MASK SUB'),
      object('SUB', '.PSECT CODE,NOWRT\nSIZE == 2\n.ENTRY SUB,^M<R2>'),
    ]);
    expect(hexOf(readImage(image!).sections[0].bytes!.subarray(0, 18))).toBe(
      '00 00 FB 8F 02 00 00 00 EF 03 00 00 00 04 00 04 04 00',
    );
  });

  it('that are undefined are listed, with each use, and the image is still made', () => {
    const result = linked([main('BSBB B\nJSB G^A')]);
    expect(result.image).toBeDefined();
    expect(messages(result)).toEqual([
      '%LINK-W-NUDFSYMS, 2 undefined symbols:',
      '%LINK-I-UDFSYM, \tA',
      '%LINK-I-UDFSYM, \tB',
      '%LINK-W-USEUNDEF, undefined symbol B referenced',
      '\tin psect CODE offset %X00000003',
      '\tin module MAIN file MAIN.OBJ',
      '%LINK-W-USEUNDEF, undefined symbol A referenced',
      '\tin psect CODE offset %X00000005',
      '\tin module MAIN file MAIN.OBJ',
    ]);
  });

  it('that are defined twice keep their first value, and equal constants do not clash', () => {
    const result = linked([main(), object('A', 'X == 1\nY == 1'), object('B', 'X == 2\nY == 1')]);
    expect(messages(result)).toEqual([
      '%LINK-W-MULDEF, symbol X multiply defined',
      '\tin module B file B.OBJ',
    ]);
    expect(result.symbols.get('X')).toBe(1);
  });

  it('that are weak may be missing or overridden', () => {
    const inputs = [
      main('.WEAK MAYBE\n.LONG MAYBE'),
      object('A', '.WEAK X\nX = 1'),
      object('B', 'X == 2'),
    ];
    expect(
      addresses([...inputs, { ...library(object('C', 'MAYBE == 3')), library: true }]),
    ).toEqual({ START: 0x200, X: 2 });
  });

  it("of the program's own take the place of the system library's", () => {
    const inputs = [
      main('.LONG LIB$PUT_OUTPUT,SYS$QIOW,SS$_ABORT'),
      object('A', 'LIB$PUT_OUTPUT == 5'),
    ];
    expect(addresses(inputs)).toMatchObject({
      LIB$PUT_OUTPUT: 5,
      SYS$QIOW: 0x7ffede00,
      SS$_ABORT: 0x2c,
    });
  });

  it.each([
    ['TRUNC', () => [main('.BYTE FAR'), object('A', 'FAR == 1000')]],
    ['USRTFR', () => [object('A', 'NOP')]],
    ['MULTFR', () => [main(), object('A', 'A:\n.END A')]],
    ['MULPSC', () => [main(), object('A', '.PSECT CODE,WRT')]],
    ['NOSUCHMOD', () => [main(), { ...library(), include: ['X'] }]],
    ['BADFORMAT', () => [file('A.OBJ', 'This is text.\n')]],
    ['BADFORMAT', () => [{ ...main(), library: true }]],
  ])('can draw %s', (ident, inputs) => {
    expect(idents(linked(inputs()))).toEqual([ident]);
  });

  it('stop drawing warnings after a hundred, but an error still shows', () => {
    const result = linked([main('.LONG MISSING[500]\n.BYTE FAR'), object('A', 'FAR == 1000')]);
    expect(idents(result).slice(99)).toEqual(['USEUNDEF', 'TOOMANY', 'TRUNC']);
    expect(result.image).toBeUndefined();
  });
});

describe('libraries and symbol tables', () => {
  const routines = () =>
    library(object('A', 'A:: .LONG B'), object('B', 'B:: .LONG 0'), object('C', 'C:: .LONG 0'));
  const system = {
    name: 'SYS.STB',
    bytes: symbolTableFile('SYS', { SYS$K_VERSION: 0x30342e56, EXE$GL_X: 0x80002000, START: 1 }),
    selective: true,
  };

  it('give the modules that are needed, and those that these need', () => {
    expect(Object.keys(addresses([main('.LONG A'), { ...routines(), library: true }]))).toEqual([
      'A',
      'B',
      'START',
    ]);
    expect(Object.keys(addresses([main(), { ...routines(), include: ['C'] }]))).toEqual([
      'C',
      'START',
    ]);
  });

  it('draw an error if a module in them is damaged', () => {
    const { bytes } = routines();
    const structureLevel = Buffer.from(bytes).indexOf('16-SEP') - 7;
    bytes[structureLevel] = 0xff;
    const systemLibrary = readObjectLibrary(bytes);
    expect(idents(linked([main('.LONG A')], { systemLibrary }))).toEqual(['BADFORMAT']);
  });

  it('serve only the files before them', () => {
    expect(idents(linked([{ ...routines(), library: true }, main('.LONG A')]))).toContain(
      'NUDFSYMS',
    );
  });

  it('give only the wanted symbols when searched selectively', () => {
    expect(addresses([main('TSTL G^EXE$GL_X'), system])).toEqual({
      EXE$GL_X: 0x80002000,
      START: 0x200,
    });
  });

  it("mark an image with the system's version only if it uses the system's symbols", () => {
    expect(readImage(linked([main('TSTL G^EXE$GL_X'), system]).image!).systemVersion).toBe(
      0x30342e56,
    );
    expect(readImage(linked([main(), system]).image!).systemVersion).toBe(0);
  });

  it('can be the output of an earlier link', () => {
    const { symbolTable } = linked([object('SYS', '.BLKB 6\nCELL:: .LONG')], {
      systemBase: 0x80000000,
    });
    const { image } = linked([main('TSTL G^CELL'), { name: 'SYS.STB', bytes: symbolTable }]);
    expect(hexOf(readImage(image!).sections[0].bytes!.subarray(2, 8))).toBe('D5 9F 06 00 00 80');
  });
});

describe('options', () => {
  const routine = (name: string, psect: string) =>
    object(name, `.PSECT ${psect},NOWRT\n${name}:: RSB`);

  it('are read with comments, continuation and qualifiers', () => {
    const text =
      '! files\nA,[.B]C/lib/INCLUDE=(X,y), -\n  D.STB/SEL ! why\nCLUSTER = one,%X1000,8,E\nstack=40\nIDENT="V1!a"';
    expect(parseLinkOptions(file('A.OPT', text))).toMatchObject({
      files: [
        { spec: 'A' },
        { spec: '[.B]C', library: true, include: ['X', 'Y'] },
        { spec: 'D.STB', selective: true },
        { spec: 'E', cluster: 'ONE' },
      ],
      clusters: [{ name: 'ONE', base: 0x1000, pageFaultCluster: 8 }],
      stackPages: 40,
      identification: 'V1!a',
      diagnostics: [],
    });
  });

  it('put named clusters first, which keeps related routines together', () => {
    const files = {
      FORM1: routine('FORM1', 'FORMS'),
      WORK1: routine('WORK1', 'WORK'),
      FORM2: routine('FORM2', 'FORMS'),
      WORK2: routine('WORK2', 'WORK'),
    };
    expect(addresses([main(), ...Object.values(files)])).toEqual({
      START: 0x200,
      FORM1: 0x203,
      FORM2: 0x204,
      WORK1: 0x205,
      WORK2: 0x206,
    });
    const request = options('CLUSTER=ONE,,,FORM1,WORK1\nCLUSTER=TWO,%X1000,,FORM2,WORK2');
    const clustered = request.options[0].files.map(({ spec, cluster }) => ({
      ...files[spec as 'FORM1'],
      cluster,
    }));
    expect(addresses([main(), ...clustered], request)).toEqual({
      FORM1: 0x200,
      WORK1: 0x201,
      FORM2: 0x1000,
      WORK2: 0x1001,
      START: 0x1200,
    });
  });

  it('collect psects, change their attributes and define symbols', () => {
    const inputs = [main('.LONG N'), routine('A', 'P'), routine('B', 'Q')];
    const request = options('COLLECT=FIRST,Q\nPSECT_ATTR=P,WRT,PAGE\nSYMBOL=N,%O17');
    expect(addresses(inputs, request)).toEqual({ B: 0x200, START: 0x400, A: 0x600, N: 15 });
    expect(sections(inputs, request)).toEqual(['200 1 read', '400 1 read', '600 1 write']);
  });

  it('may make more sections than one header block describes', () => {
    const names = Array.from({ length: 60 }, (_, index) => `P${index}`);
    const inputs = [main(), ...names.map((name) => routine(name, name))];
    const { sections: all } = readImage(
      linked(inputs, options(names.map((name) => `COLLECT=${name},${name}`).join('\n'))).image!,
    );
    expect(all.map(({ bytes }) => bytes![0])).toEqual([...names.map(() => 0x05), 0]);
  });

  it.each([
    ['COLOUR=RED', 'option "COLOUR" is unknown'],
    ['STACK=many', '"many" is not a number from 1 to 65535'],
    ['PSECT_ATTR=A,FAST', '"FAST" is not a psect attribute'],
    ['GSMATCH=SOMETIMES,1,0', 'match control "SOMETIMES" is unknown'],
    ['IOSEGMENT=1', 'the IOSEGMENT option is not implemented'],
  ])('refuse %s', (line, text) => {
    const request = options(`\n${line}`);
    expect(request.options[0].diagnostics).toMatchObject([
      { severity: 'E', text, file: 'A.OPT', line: 2 },
    ]);
    expect(linked([main()], request).image).toBeUndefined();
  });
});

describe('a map', () => {
  const mapOf = (request: Partial<LinkRequest>) =>
    linked([main('JSB G^SUB'), object('OTHER', '.PSECT CODE,NOWRT\nNOP\nSUB:: HALT')], request)
      .map!;
  const titles = (request: Partial<LinkRequest>) =>
    [...mapOf(request).matchAll(/! (.*) !/g)].map(([, title]) => title);

  it('has the sections of its form', () => {
    const [modules, psects, ...last] = [
      'Object Module Synopsis',
      'Program Section Synopsis',
      'Image Synopsis',
      'Link Run Statistics',
    ];
    expect(titles({ map: 'brief' })).toEqual([modules, ...last]);
    expect(titles({ map: 'default' })).toEqual([modules, psects, 'Symbols By Name', ...last]);
    expect(titles({ map: 'full', crossReference: true })).toEqual([
      modules,
      'Image Section Synopsis',
      psects,
      'Symbol Cross Reference',
      'Symbols By Value',
      ...last,
    ]);
  });

  it('leads from an address to a module and an offset in its listing', () => {
    const map = mapOf({ map: 'full', crossReference: true });
    expect(map).toMatch(
      /CODE +00000200 0000020A .*NOWRT.*\n +MAIN +00000200 00000208 .*\n +OTHER +00000209 0000020A /,
    );
    expect(map).toMatch(/SUB +0000020A-R +OTHER +MAIN\n/);
    expect(map).toMatch(/0000020A +R-SUB\n/);
    expect(map).toMatch(/User transfer address: +00000200\n/);
  });
});
