import { disassemble, opcodeNamed, OPCODES } from '..';
import { assemble } from '../testing/assemble';

const ORIGIN = 0x80001000;
const show = (bytes: number[], symbolize?) =>
  disassemble((va) => bytes[va - ORIGIN], ORIGIN, symbolize);

it.each([
  ['RET', 'RET'],
  ['MOVL 4(AP),R2', 'MOVL    04(AP),R2'],
  ['ADDL3 #63,(R1)+,-(SP)', 'ADDL3   #3F,(R1)+,-(SP)'],
  ['MOVW #0xfffe,@-8(FP)[R3]', 'MOVW    #FFFE,@-08(FP)[R3]'],
  ['MOVQ #0x1234,@(R0)+', 'MOVQ    #0000000000001234,@(R0)+'],
  ['CMPB 0x300(R11),(R0)[R1]', 'CMPB    0300(R11),(R0)[R1]'],
  ['MULG3 #8,#1,R0', 'MULG3   #1.0,#0.5625,R0'],
  ['CALLS #0,@#0x80000010', 'CALLS   #00,@#80000010'],
  ['JMP @0x200', 'JMP     @00000200'],
  ['again: SOBGTR R1,again', 'SOBGTR  R1,80001000'],
])('%s', (source, text) => {
  const { bytes } = assemble(source, ORIGIN);
  expect(show(bytes)).toMatchObject({ text, length: bytes.length });
});

it('names the addresses that it can', () => {
  const { bytes } = assemble('start: MOVL @#0x200,start', ORIGIN);
  expect(show(bytes, (va) => (va === ORIGIN ? 'EXE$START' : undefined)).operands).toEqual([
    '@#00000200',
    'EXE$START',
  ]);
});

it('knows the name and length of every opcode', () => {
  for (const { mnemonic, operands } of OPCODES) {
    const texts = operands.map(({ access }) =>
      access === 'b' ? 'start' : access === 'r' ? '#100' : '(R1)',
    );
    const { bytes } = assemble(`start: ${mnemonic} ${texts}`, ORIGIN);
    expect(show(bytes)).toMatchObject({ mnemonic, length: bytes.length });
  }
});

it.each([
  ['a reserved opcode', [0x57, 0], '57'],
  ['an indexed register', [0xd5, 0x41, 0x50], 'D5'],
  ['an instruction that is cut short', [0xd0, 0x8f, 1], 'D0'],
])('shows %s as one byte', (_, bytes, first) => {
  expect(show(bytes)).toMatchObject({ text: `.BYTE   ${first}`, length: 1 });
});

it('has nothing to show where there is no memory', () => {
  expect(show([])).toBeUndefined();
});

it('finds an opcode by an alias, and nothing by a stranger', () => {
  expect(['BCC', 'CLRH', 'MOVX', 'constructor'].map((name) => opcodeNamed(name)?.code)).toEqual([
    0x1e,
    0xfd7c,
    undefined,
    undefined,
  ]);
});
