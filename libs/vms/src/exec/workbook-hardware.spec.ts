// The workbook's answers about interrupts, REI and ASTLVL, on a processor with no executive.
import { Cpu, Ipr, PC, PhysicalMemory, Scb, SP } from '@vaxcluster/vax';
import { BASE, linked, object } from '../toolchain/testing/build';
import { currentModeOf, iplOf, isOnInterruptStack, makePsl } from './routines/psl';

const [KERNEL, SUPER, USER] = [0, 2, 3];
const INTERRUPT_STACK = 1 << 26;
const DEVICE = { 20: 0x100, 21: 0x140 };

/** Each XFC calls `onEscape`. `vectors` maps SCB offsets to labels, with +1 for the interrupt stack. */
function boot(
  source: string,
  psl: number,
  vectors: Record<number, string>,
  onEscape: (cpu: Cpu) => void,
): Cpu {
  const { image, symbols } = linked([object('T', `.PSECT CODE,LONG${source}`)], {
    systemBase: BASE,
  });
  const cpu = new Cpu(new PhysicalMemory(0x10000));
  cpu.memory.writeBytes(BASE, image!);
  for (const [offset, target] of Object.entries(vectors)) {
    const [label, stack = 0] = target.split('+');
    cpu.memory.writeLong(Number(offset), symbols.get(label)! + Number(stack));
  }
  cpu.psl = psl;
  for (const stack of [Ipr.KSP, Ipr.ESP, Ipr.SSP, Ipr.USP, Ipr.ISP])
    cpu.writeIpr(stack, 0x8000 + 0x1000 * stack);
  cpu.r[PC] = BASE;
  cpu.microcode = () => (onEscape(cpu), true);
  return cpu;
}

const software = (ipl: number): number => Scb.softwareInterrupt + 4 * ipl;

it('the fifteen steps of the interrupt exercise have their stack, IPL and SISR', () => {
  const source = `
        XFC
        XFC
10$:    BRB 10$
        .MACRO ROUTINE NAME
        .ALIGN LONG
NAME::  XFC
        .ENDM
        .MACRO REQUEST LEVEL
        SOFTINT #LEVEL
        XFC
        .ENDM
        ROUTINE DEVICE
        REQUEST 8
        REI
        ROUTINE FORK
        BBSS #0,R0,AGAIN
        REQUEST 5
        REQUEST 3
        REI
AGAIN:  REQUEST 4
        REI
        ROUTINE FIVE
        XFC
        REI
        ROUTINE OTHER
        REI`;
  // The exercise supposes that levels up to 6 are served on the kernel stack.
  const vectors = {
    [DEVICE[20]]: 'DEVICE+1',
    [DEVICE[21]]: 'DEVICE+1',
    [software(8)]: 'FORK+1',
    [software(5)]: 'FIVE',
    [software(4)]: 'OTHER',
    [software(3)]: 'OTHER',
  };
  const steps: string[] = [];
  boot(source, makePsl(USER), vectors, (cpu) => {
    const stack = isOnInterruptStack(cpu.psl) ? 'interrupt' : cpu.mode === USER ? 'user' : 'kernel';
    steps.push(`${stack} ${cpu.ipl} ${cpu.readIpr(Ipr.SISR).toString(16)}`);
    if (steps.length === 1) cpu.requestInterrupt(21, DEVICE[21]);
    if (steps.length === 7) cpu.requestInterrupt(20, DEVICE[20]);
  }).run(200);
  // prettier-ignore
  expect(steps).toEqual([
    'user 0 0', 'interrupt 21 0', 'interrupt 21 100', 'interrupt 8 0', 'interrupt 8 20',
    'interrupt 8 28', 'kernel 5 8', 'interrupt 20 8', 'interrupt 20 108', 'interrupt 8 8',
    'interrupt 8 18', 'kernel 5 18', 'kernel 4 8', 'kernel 3 0', 'user 0 0',
  ]);
});

/** What comes of an REI from one PSL to another. */
function rei(from: number, to: number, astLevel = 4): string {
  const source = `
        PUSHL #${to}
        PUSHAB 10$
        REI
10$:    MOVL #1,R0
        XFC
        .ALIGN LONG
FAULT:: MOVL #2,R0
        XFC
        .ALIGN LONG
AST::   MOVL #3,R0
        XFC`;
  const cpu = boot(
    source,
    from,
    { [Scb.reservedOperand]: 'FAULT', [software(2)]: 'AST' },
    (stopped) => stopped.halt(),
  );
  cpu.writeIpr(Ipr.ASTLVL, astLevel);
  cpu.run(100);
  if (cpu.r[0] === 1)
    expect([currentModeOf(cpu.psl), iplOf(cpu.psl)]).toEqual([currentModeOf(to), iplOf(to)]);
  if (cpu.r[0] === 3) expect(cpu.memory.readLong(cpu.r[SP] + 4)).toBe(to);
  return ['', 'returns', 'faults', 'delivers an AST'][cpu.r[0]];
}

const onInterruptStack = (mode: number, ipl: number): number =>
  makePsl(mode, ipl) | INTERRUPT_STACK;

describe('REI', () => {
  it('may go outwards, lower IPL and leave the interrupt stack', () => {
    expect(rei(onInterruptStack(KERNEL, 8), makePsl(USER))).toBe('returns');
  });

  it.each([
    ['go to a more privileged mode', makePsl(USER), makePsl(SUPER)],
    ['move to the interrupt stack', makePsl(KERNEL, 8), onInterruptStack(KERNEL, 8)],
    [
      'stay on the interrupt stack in an outer mode',
      onInterruptStack(KERNEL, 8),
      onInterruptStack(USER, 8),
    ],
    [
      'stay on the interrupt stack at IPL 0',
      onInterruptStack(KERNEL, 8),
      onInterruptStack(KERNEL, 0),
    ],
    ['leave IPL raised in an outer mode', makePsl(KERNEL, 8), makePsl(USER, 2)],
    ['make the previous mode the more privileged', makePsl(USER), makePsl(USER, 0, KERNEL)],
    ['raise IPL', makePsl(KERNEL, 2), makePsl(KERNEL, 3)],
    ['set PSL<8>', makePsl(USER), makePsl(USER) | (1 << 8)],
    ['set PSL<21>', makePsl(USER), makePsl(USER) | (1 << 21)],
    ['set PSL<28>', makePsl(USER), makePsl(USER) | (1 << 28)],
  ])('may not %s', (_, from, to) => expect(rei(from, to)).toBe('faults'));

  it.each([
    ['ASTLVL is above the new mode', makePsl(KERNEL), USER, 'returns'],
    ['ASTLVL is the new mode', makePsl(SUPER), SUPER, 'delivers an AST'],
    ['ASTLVL is below the new mode', makePsl(USER), SUPER, 'delivers an AST'],
    ['it stays on the interrupt stack', onInterruptStack(KERNEL, 1), KERNEL, 'returns'],
    ['the new IPL is 2', makePsl(KERNEL, 2), KERNEL, 'returns'],
  ])('when %s', (_, to, astLevel, outcome) =>
    expect(rei(onInterruptStack(KERNEL, 8), to, astLevel)).toBe(outcome),
  );
});
