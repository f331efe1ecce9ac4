import { DEFINITION_MODULES, VECTOR_ADDRESSES } from '../../defs';
import { readMacroLibrary, readObjectLibrary, systemLibraries } from '..';
import { assembled, code, idents, linked, messages, object } from '../testing/build';
import { SERVICE_PARAMETERS } from './service-parameters';

const expectSameCode = (macro: string, expansion: string) => {
  const prelude = '$IODEF\n$PRVDEF\nA: .BLKQ\nB: .BLKQ\n';
  expect(code(prelude + macro)).toBe(code(prelude + expansion.replaceAll(' | ', '\n')));
};

test('no two tables define the same $xxxDEF macro', () => {
  const names = DEFINITION_MODULES.map(({ name }) => name);
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});

describe('service macros', () => {
  it.each([
    ['$CMKRNL_S ROUTIN = A', 'PUSHL #0 | PUSHAL A | CALLS #2,G^SYS$CMKRNL'],
    ['$EXIT_S', 'PUSHL #1 | CALLS #1,G^SYS$EXIT'],
    ['$exit_s r0', 'PUSHL R0 | CALLS #1,G^SYS$EXIT'],
    ['$HIBER_S', 'CALLS #0,G^SYS$HIBER'],
    ['$ASSIGN_S A[R1],B', 'CLRQ -(SP) | PUSHAW B | PUSHAQ A[R1] | CALLS #4,G^SYS$ASSIGN'],
    [
      '$ENQW_S LKMODE=#5,LKSB=A,RESNAM=B,BLKAST=(R2)',
      'CLRQ -(SP) | PUSHAL (R2) | PUSHL #0 | CLRQ -(SP) | PUSHAQ B | PUSHL #0 | PUSHAQ A | PUSHL #5 | PUSHL #0 | CALLS #11,G^SYS$ENQW',
    ],
    [
      '$OUTPUT CHAN=A,LENGTH=#3,BUFFER=B',
      'CLRQ -(SP) | PUSHL #32 | PUSHL #0 | PUSHL #3 | PUSHAL B | CLRQ -(SP) | PUSHL #0 | MOVZWL #IO$_WRITEVBLK,-(SP) | MOVZWL A,-(SP) | PUSHL #0 | CALLS #12,G^SYS$QIOW',
    ],
    ['$FAO_S A,,B', 'PUSHAQ B | PUSHL #0 | PUSHAQ A | CALLS #3,G^SYS$FAO'],
    [
      '$FAO_S A,,B,P1=R1,P3=#3',
      'PUSHL #3 | PUSHL #0 | PUSHL R1 | PUSHAQ B | PUSHL #0 | PUSHAQ A | CALLS #6,G^SYS$FAO',
    ],
    ['$QIO_G A', 'CALLG A,G^SYS$QIO'],
    ['$DEQ LKID=7,VALBLK=A\n.BYTE DEQ$_FLAGS,DEQ$_NARGS', '.LONG 4,7,A,0,0 | .BYTE 16,4'],
    ['$FAO A,OUTBUF=B,P2=9', '.LONG 5,A,0,B,0,9'],
  ])('expand %j', expectSameCode);

  it('assemble in every form for every service', () => {
    const services = Object.keys(SERVICE_PARAMETERS).flatMap((names) => names.split(' '));
    const source = services
      .map((name) => `$${name}_S\n$${name}_G (R1)\n$${name}\n$${name}DEF`)
      .join('\n');
    expect(messages(assembled(source))).toEqual([]);
  });
});

it.each([
  ['EO$FLOAT 2\nEO$END_FLOAT\nEO$MOVE 15\nEO$FILL 16\nEO$END', '.BYTE ^XA2,1,^X9F,^X8F,^X81,0'],
  ['EO$INSERT <,>\nEO$INSERT /\nEO$LOAD_FILL < >', '.ASCII |D,D/@ |'],
  ['EO$LOAD_SIGN <^A/$/>\nEO$LOAD_PLUS 43\nEO$BLANK_ZERO 3', '.ASCII /A$B+E/<3>'],
  ['$PUSHTWO #0,#0\n$PUSHTWO R1,#0', 'CLRQ -(SP) | PUSHL R1 | PUSHL #0'],
  ['.DISABLE GLOBAL\n$LIB$ROUTINESDEF\n.LONG LIB$WAIT', '.LONG LIB$WAIT'],
])('the helper macros expand %j', expectSameCode);

describe('definitions', () => {
  it('each have a macro that gives their values, globally if asked', () => {
    for (const { name, symbols } of DEFINITION_MODULES) {
      const defined = linked([object('A', `$${name}DEF GLOBAL\n$${name}DEF`)]).symbols;
      expect(defined).toEqual(
        new Map(Object.entries(symbols).map(([symbol, value]) => [symbol, value >>> 0])),
      );
    }
  });

  it("are local otherwise, and the executive's need LIB.MLB", () => {
    expect(linked([object('A', '$SSDEF\n.LONG SS$_NORMAL')]).symbols.size).toBe(0);
    expect(idents(assembled('$PCBDEF', { libraries: [] }))).toEqual(['UNRECSTMT']);
  });

  it("can be made for a program's own structures", () => {
    const source = `
      $DEFINI NODE,GLOBAL
      $DEF NODE_L_NEXT .BLKL 1
      $DEF NODE_W_SIZE .BLKW
      $EQU NODE_K_SIZE .
      $VIELD NODE,1,<-
        <BUSY,,M>,- ; a flag
        ,-
        <KIND,3,M>,-
        >
      $DEFEND NODE
      $NODEDEF
      $EQULST C_,GLOBAL,10,2,<RED,<BLUE,7>,GREEN>
      $OFFSET 0,NEGATIVE,<COUNT,<TEXT,8>>
      .GLOBAL COUNT,TEXT`;
    expect(
      Object.fromEntries(
        [...linked([object('A', source)]).symbols].map(([name, value]) => [name, value | 0]),
      ),
    ).toEqual({
      ...{ NODE_L_NEXT: 0, NODE_W_SIZE: 4, NODE_K_SIZE: 6, NODE$V_BUSY: 1, NODE$M_BUSY: 2 },
      ...{
        NODE$V_KIND: 3,
        NODE$S_KIND: 3,
        NODE$M_KIND: 0x38,
        C_RED: 10,
        C_BLUE: 7,
        C_GREEN: 12,
        COUNT: -4,
        TEXT: -12,
      },
    });
  });

  it('can be checked with ASSUME', () => {
    expect(messages(assembled('A: .BLKB 4\nASSUME .-A LE 4\nASSUME <1 + 1> EQ 3'))[0]).toBe(
      '%MACRO-E-GENERR, Generated ERROR: the assumption 1 + 1 EQ 3 is false',
    );
  });
});

describe('kernel-mode macros', () => {
  it.each([
    ['SETIPL #8', 'MTPR #8,#18'],
    ['DSBINT', 'MFPR #18,-(SP) | MTPR #31,#18'],
    ['DSBINT #8,R2\nENBINT R2\nENBINT', 'MFPR #18,R2 | MTPR #8,#18 | MTPR R2,#18 | MTPR (SP)+,#18'],
    ['SOFTINT #3', 'MTPR #3,#20'],
    ['IFNPRIV WORLD,A', 'BBC #PRV$V_WORLD,^X84(R4),A'],
    ['IFPRIV R1,A,R5', 'BBS R1,^X84(R5),A'],
    ['IFNORD #4,(R1),A', 'PROBER #0,#4,(R1) | BEQL A'],
    ['IFWRT #4,(R1),A,R2', 'PROBEW R2,#4,(R1) | BNEQ A'],
    ['BUG$_X = 8\nBUG_CHECK X,FATAL\nBUG_CHECK X', '.WORD ^XFEFF,12,^XFEFF,8'],
    ['CASE R0,<A,B>,TYPE=B,LIMIT=#1', 'CASEB R0,#1,#1 | T: .WORD A-T,B-T'],
  ])('expand %j', expectSameCode);

  it('refuse a privilege that does not exist', () => {
    expect(idents(assembled('IFPRIV WIZARD,.'))).toEqual(['GENERR']);
  });
});

it('the library files hold what the libraries do', () => {
  for (const { library, bytes } of [systemLibraries.starletMlb, systemLibraries.libMlb]) {
    const read = readMacroLibrary(bytes);
    expect(read.moduleNames().map(read.module)).toEqual(library.moduleNames().map(library.module));
  }
  const systemLibrary = readObjectLibrary(systemLibraries.starletOlb.bytes);
  const { symbols } = linked(
    [object('A', `.EXTERNAL SS$_NORMAL,${Object.keys(VECTOR_ADDRESSES).join('\n.EXTERNAL ')}`)],
    { systemLibrary },
  );
  expect(Object.fromEntries(symbols)).toEqual({ ...VECTOR_ADDRESSES, SS$_NORMAL: 1 });
});
