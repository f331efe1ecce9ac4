import { disassemble, OPCODES } from '@vaxcluster/vax';
import { assembled, code, idents, linked, object } from '../testing/build';

describe('addressing modes', () => {
  it.each([
    ['R5', '55'],
    ['ap', '5C'],
    ['(R1)', '61'],
    ['-(SP)', '7E'],
    ['(R1)+', '81'],
    ['@(R1)+', '91'],
    ['@(R1)', 'B1 00'],
    ['0(R1)', '61'],
    ['B^0(R1)', 'A1 00'],
    ['-128(FP)', 'AD 80'],
    ['128(FP)', 'CD 80 00'],
    ['32768(R2)', 'E2 00 80 00 00'],
    ['@4(AP)', 'BC 04'],
    ['W^4(R1)', 'C1 04 00'],
    ['@L^4(R1)', 'F1 04 00 00 00'],
    ['#63', '3F'],
    ['#64', '8F 40 00 00 00'],
    ['#-1', '8F FF FF FF FF'],
    ['I^#1', '8F 01 00 00 00'],
    ['@#^X200', '9F 00 02 00 00'],
    ['(R1)[R3]', '43 61'],
    ['@4(R1) [R3]', '43 B1 04'],
    ['-(R1)[R3]', '43 71'],
    ['G^SYS$QIOW', '9F 00 DE FE 7F'],
    ['G^SYS$QIOW[R2]', '42 9F 00 DE FE 7F'],
    ['2(PC)', 'AF 02'],
    ['.', 'AF FE'],
  ])('encodes %s', (operand, bytes) => {
    expect(code(`TSTL ${operand}`)).toBe(`D5 ${bytes}`);
  });

  it.each([
    ['#LATER', '8F 05 00 00 00'],
    ['S^#LATER', '05'],
    ['LATER(R1)', 'C1 05 00'],
    ['B^LATER(R1)', 'A1 05'],
  ])('sizes %s without knowing the symbol', (operand, bytes) => {
    expect(code(`TSTL ${operand}\nLATER = 5`)).toBe(`D5 ${bytes}`);
  });

  it('reaches back within the psect by the smallest displacement', () => {
    const tail = (gap: number, operand = 'A') =>
      code(`A: .BLKB ${gap}\nTSTL ${operand}`).slice(3 * gap);
    expect(tail(125)).toBe('D5 AF 80');
    expect(tail(126)).toBe('D5 CF 7E FF');
    expect(tail(125, 'A[R1]')).toBe('D5 41 CF 7E FF');
    expect(tail(32765)).toBe('D5 EF FD 7F FF FF');
    expect(tail(0, '@A')).toBe('D5 BF FD');
  });

  it('reaches forward or into another psect by a longword, unless told otherwise', () => {
    expect(code('TSTL A\nA:')).toBe('D5 EF 00 00 00 00');
    expect(code('.PSECT A\nX: .BYTE 0\n.PSECT B\nTSTL X')).toBe('00 D5 EF F9 FF FF FF');
    expect(code('TSTL B^A\nA:')).toBe('D5 AF 00');
    expect(code('.DEFAULT DISPLACEMENT,WORD\nTSTL A\nA:')).toBe('D5 CF 00 00');
    expect(code('.ENABLE ABSOLUTE\nA: TSTL A')).toBe('D5 9F 00 10 00 00');
  });

  it('makes G^ relative for an address within the image', () => {
    expect(code('A: JSB G^A')).toBe('16 EF FA FF FF FF');
  });
});

describe('instructions', () => {
  it.each([
    ['MOVB #200,R0', '90 8F C8 50'],
    ['BICW #^C^XF000,R0', 'AA 8F FF 0F 50'],
    ['MOVQ #1,R0', '7D 01 50'],
    ['MOVQ #-2,R0', '7D 8F FE FF FF FF FF FF FF FF 50'],
    ['MOVQ #^X1122334455667788,R0', '7D 8F 88 77 66 55 44 33 22 11 50'],
    ['MOVF #1.5,R0', '50 0C 50'],
    ['MOVF #1,R0', '50 08 50'],
    ['MOVF #0,R0', '50 8F 00 00 00 00 50'],
    ['MOVF #123.456,R0', '50 8F F6 43 79 E9 50'],
    ['HALF = ^F0.5\nMOVF #HALF,R0', '50 00 50'],
    ['MOVD #-1.0,R0', '70 8F 80 C0 00 00 00 00 00 00 50'],
    ['PUSHAL #1', 'DF 8F 01 00 00 00'],
    ['CLRO -(SP)', 'FD 7C 7E'],
    ['ADDL #1,R0', 'C0 01 50'],
    ['MOVC #1,(R0),(R1)', '28 01 60 61'],
    ['POPL R2', 'D0 8E 52'],
    ['PUSHR #^M<R0,R7,AP>', 'BB 8F 81 10'],
    ['A: BNEQU A\nBRW A\nBCS .+3', '12 FE 31 FB FF 1F 02'],
    ['BBSS #1,R0,.+1', 'E2 01 50 00'],
    ['MOVL R1,-  ; why\n\tR2', 'D0 51 52'],
    ['.OPDEF CALL ^X10,BB\nA: CALL A', '10 FE'],
    ['.OPDEF WIDE ^X01FC,RW,WL\nWIDE #100,R0', 'FC 01 8F 64 00 50'],
    ['.REF2 #100', '8F 64 00'],
  ])('assembles %j', (source, bytes) => {
    expect(code(source)).toBe(bytes);
  });

  it('assembles every opcode into what the disassembler reads back', () => {
    const operandFor = { r: '#100', w: '(R1)+', m: '4(R2)', a: 'L^START[R3]', v: 'R4', b: '.' };
    const source = OPCODES.map(
      ({ mnemonic, operands }) => `${mnemonic} ${operands.map(({ access }) => operandFor[access])}`,
    );
    const labelled = source.map((line, index) => `L${index}:: ${line}`).join('\n');
    const { image, symbols } = linked([object('ALL', `START:\n${labelled}\nL${source.length}::`)], {
      systemBase: 0,
    });
    OPCODES.forEach(({ mnemonic }, index) => {
      const [address, next] = [symbols.get(`L${index}`)!, symbols.get(`L${index + 1}`)!];
      expect(disassemble((at) => image![at], address)).toMatchObject({
        mnemonic,
        length: next - address,
      });
    });
  });

  it.each([
    ['MOVL R0', 'NOTENUFOPR'],
    ['MOVL R0,R1,R2', 'TOOMNYOPND'],
    ['RET R0', 'TOOMNYOPND'],
    ['MOVL R0 R1', 'OPRNDSYNX'],
    ['MOVL R0,#1', 'ILLMODE'],
    ['MOVAL R0,R1', 'ILLMODE'],
    ['MOVF S^#0.1,R0', 'ILLMODE'],
    ['CLRL PC', 'ILLREGHERE'],
    ['CLRL #R1', 'ILLREGHERE'],
    ['CLRL (X)', 'REGOPSYNX'],
    ['CLRL R1[R2]', 'MAYNOTINDX'],
    ['CLRL (R1)+[R1]', 'ILLINDXREG'],
    ['BRB (R1)', 'ILLBRDEST'],
    ['BRB A\n.BLKB 128\nA:', 'BRDESTRANG'],
    ['MOVB #256,R0', 'DATATRUNC'],
    ['PUSHL S^#64', 'DATATRUNC'],
    ['MOVF #1E50,R0', 'FLTPNTSYNX'],
    ['MOVE R0,R1', 'UNRECSTMT'],
  ])('answers %j with %s', (source, ident) => {
    expect(idents(assembled(source))).toEqual([ident]);
  });
});
