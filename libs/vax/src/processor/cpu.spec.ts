// What the vectors do not cover: the host's interface, halts, machine checks and suspension.
import {
  Cpu,
  Fault,
  Ipr,
  Mode,
  PAGE_BYTES,
  PC,
  PhysicalMemory,
  Protection,
  Psl,
  Scb,
  SP,
} from '..';
import {
  CODE,
  DATA,
  INTERRUPT_STACK,
  KERNEL_STACK,
  Machine,
  pte,
  SCB,
  TRANSLATIONS,
  USER_PSL,
} from '../testing/machine';

const NONEXISTENT_FRAME = 0x10000;

it('powers up in kernel mode on the interrupt stack at IPL 31, with no devices', () => {
  const cpu = new Cpu(new PhysicalMemory(PAGE_BYTES), { systemId: 0x01001234 });
  expect([cpu.psl, cpu.readIpr(Ipr.SID), cpu.readIpr(Ipr.ASTLVL)]).toEqual([
    0x041f0000, 0x01001234, 4,
  ]);
  expect(() => cpu.readIpr(Ipr.ICCS)).toThrow('reservedOperand fault');
});

describe.each(TRANSLATIONS)('the escape instruction, with translation %s', (translation) => {
  const SOURCE = `MOVL #5,R0; escape: XFC; after: INCL R0; HALT`;
  const machineWith = (microcode: (machine: Machine, pc: number) => boolean) => {
    const machine = new Machine(SOURCE, translation);
    machine.cpu.microcode = (pc) => microcode(machine, pc);
    return machine;
  };

  it('sees exact state, and may change it', () => {
    const machine = machineWith(({ cpu, r, labels }, pc) => {
      expect([pc, r[PC], r[0], cpu.cycles]).toEqual([labels.escape, labels.after, 5, 2]);
      r[0] = 100;
      cpu.charge(10);
      return true;
    }).run();
    expect([machine.r[0], machine.cpu.cycles]).toEqual([101, 14]);
  });

  it('faults if the microcode declines', () => {
    const machine = machineWith(() => false).run();
    expect([machine.exception, ...machine.stack(1)]).toEqual([
      'customerInstruction',
      machine.labels.escape,
    ]);
  });

  it('delivers a Fault that the microcode throws as its own', () => {
    const machine = machineWith(({ cpu }) => cpu.mmu.readLong(0x30000, Mode.kernel) > 0).run();
    expect([machine.exception, ...machine.stack(3)]).toEqual([
      'accessViolation',
      1,
      0x30000,
      machine.labels.escape,
    ]);
  });

  it('lets any other exception out', () => {
    const { cpu } = machineWith(() => {
      throw new TypeError('defect');
    });
    expect(() => cpu.run(100)).toThrow(TypeError);
  });

  it('idles, and takes an interrupt first on waking', () => {
    const machine = machineWith(({ cpu }) => (cpu.idle(), true));
    expect(machine.cpu.run(2)).toBe('idle');
    machine.cpu.requestInterrupt(24, Scb.intervalClock);
    expect([machine.run().exception, ...machine.stack(1)]).toEqual([
      'intervalClock',
      machine.labels.after,
    ]);
  });

  it('does not idle while an interrupt can be taken', () => {
    const machine = machineWith(({ cpu }) => (cpu.idle(), cpu.writeIpr(Ipr.SIRR, 3), true));
    expect(machine.run().cpu.ipl).toBe(3);
  });

  it('halts until told to continue', () => {
    const { cpu, r } = machineWith((machine) => (machine.cpu.halt(), true));
    expect([cpu.run(100), cpu.run(100), cpu.haltReason, r[0]]).toEqual([
      'halted',
      'halted',
      'requested',
      5,
    ]);
    cpu.resume();
    expect([cpu.run(100), cpu.haltReason, r[0]]).toEqual(['halted', 'haltInstruction', 6]);
  });
});

describe('device interrupts', () => {
  it('are held until IPL drops, then taken once each, the most urgent first', () => {
    const { cpu, memory } = new Machine(`MTPR #0,#${Ipr.IPL}; HALT`);
    const taken = [];
    for (const offset of [0x100, 0x104, 0x1fc])
      memory.writeWord(memory.readLong(SCB + offset), 0x02fc);
    cpu.microcode = (pc) => taken.push([cpu.ipl, pc & 0x1ff]) > 0;
    cpu.writeIpr(Ipr.IPL, 31);
    for (const [ipl, offset] of [
      [20, 0x104],
      [20, 0x100],
      [23, 0x1fc],
      [20, 0x104],
    ])
      cpu.requestInterrupt(ipl, offset);
    cpu.run(100);
    expect(taken).toEqual([
      [23, 0x1fc],
      [20, 0x100],
      [20, 0x104],
    ]);
  });

  it.each([
    [0, 0x100],
    [32, 0x100],
    [20, 0x200],
    [20, 0x102],
  ])('cannot have IPL %d and offset %d', (ipl, offset) => {
    expect(() => new Machine('').cpu.requestInterrupt(ipl, offset)).toThrow(RangeError);
  });
});

describe.each(TRANSLATIONS)('serious errors, with translation %s', (translation) => {
  const machine = (source: string) => new Machine(source, translation);
  const withoutStack = (source: string, top: number) =>
    machine(source).map(top - 1, pte(0, Protection.KW, 0));

  it.each(['TSTL', 'CLRL', 'JMP'])('%s of nonexistent memory is a machine check', (mnemonic) => {
    const m = machine(`${mnemonic} @#${DATA}`).map(DATA, pte(NONEXISTENT_FRAME)).run();
    const frame = m.stack(13);
    expect([m.exception, m.cpu.psl, m.r[SP]]).toEqual([
      'machineCheck',
      0x041f0000,
      INTERRUPT_STACK - 52,
    ]);
    expect([frame[0], frame[8] * 4]).toEqual([40, NONEXISTENT_FRAME * PAGE_BYTES]);
    expect(frame[11]).toBe(mnemonic === 'JMP' ? DATA : CODE);
  });

  it('a page table in nonexistent memory is a machine check', () => {
    const m = machine(`TSTL @#${DATA}`);
    m.memory.writeLong(0x4000 + 4 * 0x22, pte(NONEXISTENT_FRAME, Protection.KW));
    m.cpu.writeIpr(Ipr.P0LR, 0x100);
    m.memory.writeLong(CODE + 2, 0x80 * PAGE_BYTES);
    expect(m.run().exception).toBe('machineCheck');
  });

  it('a bad kernel stack aborts to the interrupt stack at IPL 31', () => {
    const m = withoutStack('BPT', KERNEL_STACK).run();
    expect([m.exception, m.cpu.psl, m.cpu.readIpr(Ipr.KSP)]).toEqual([
      'kernelStackNotValid',
      0x041f0000,
      KERNEL_STACK,
    ]);
  });

  it('a bad interrupt stack as well is a halt', () => {
    const m = withoutStack('BPT', KERNEL_STACK).map(INTERRUPT_STACK - 1, 0);
    expect(m.run().cpu.haltReason).toBe('interruptStackNotValid');
  });

  it('a machine check while taking one is a halt', () => {
    const m = machine(`TSTL @#${DATA}`).map(DATA, pte(NONEXISTENT_FRAME));
    expect(m.map(INTERRUPT_STACK - 1, pte(NONEXISTENT_FRAME)).run().cpu.haltReason).toBe(
      'doubleError',
    );
  });

  it.each([
    ['BPT', Scb.breakpoint, 3],
    ['BPT', Scb.breakpoint, 2],
    ['CHMK #0', Scb.chmk, 1],
  ])('%s through vector %d with low bits %d is a halt', (source, offset, bits) => {
    const m = machine(source);
    m.memory.writeLong(SCB + offset, CODE | bits);
    expect(m.run().cpu.haltReason).toBe('illegalVector');
  });

  it('changing mode on the interrupt stack is a halt', () => {
    const m = machine('CHMK #0');
    m.cpu.psl = 0x041f0000;
    expect(m.run().cpu.haltReason).toBe('changeModeOnInterruptStack');
  });

  it('REI into compatibility mode faults at the first PDP-11 instruction', () => {
    const psl = (USER_PSL | Psl.CM) >>> 0;
    const m = machine(`PUSHL #${psl}; PUSHL #${DATA}; REI`).run();
    expect([m.exception, ...m.stack(3)]).toEqual(['compatibility', 0, DATA, psl]);
  });

  it('FPD on an instruction that cannot be resumed is a reserved instruction', () => {
    const m = machine('NOP');
    m.cpu.psl = Psl.FPD;
    expect(m.run().exception).toBe('reservedInstruction');
  });
});

describe.each([
  `MOVC3 #5000,@#${DATA},@#${DATA + 3}`,
  `MOVC5 #2000,@#${DATA + 700},#42,#5000,@#${DATA}`,
  `MOVTC #3000,@#${DATA},#42,@#${DATA + 9100},#4000,@#${DATA}`,
  `MOVTUC #3000,@#${DATA},#255,@#${DATA + 9100},#4000,@#${DATA + 4000}`,
  `CMPC5 #3000,@#${DATA + 10240},#0,#5000,@#${DATA + 14000}`,
  `LOCC #255,#9000,@#${DATA}`,
  `SCANC #9000,@#${DATA},@#${DATA + 10240},#1`,
  `MATCHC #3,@#${DATA + 10240},#9000,@#${DATA}`,
  `CRC @#${DATA},#-1,#9000,@#${DATA}`,
  `EDITPC #5,packed,pattern,@#${DATA}; HALT; packed: .BYTE 0,0x12,0x3d; pattern: .BYTE 0xa3,1,0x44,46,0x92,0`,
])('%s', (instruction) => {
  /** The handler moves registers as a context switch would, and counts suspended instructions. */
  const prepared = () => {
    const machine = new Machine(
      `${instruction}; HALT
       intervalClock: PUSHR #63; CLRQ R0; CLRQ R2; CLRQ R4; BBC #27,28(SP),plain; INCL R8; plain: POPR #63; REI
       trace: INCL R9; BICL2 #16,4(SP); REI`,
    );
    machine.memory.writeBytes(
      DATA,
      Array.from({ length: 10240 }, (_, i) => 1 + ((i * 7) % 251)),
    );
    return machine;
  };

  it('can be interrupted part-way, carries on to the same result, and is traced once', () => {
    const [whole, interrupted] = [prepared().run(), prepared()];
    const { cpu, r } = interrupted;
    cpu.psl = Psl.T;
    while (cpu.run(1) !== 'halted') {
      if ((cpu.psl & Psl.FPD) === 0) continue;
      cpu.requestInterrupt(24, Scb.intervalClock);
      do cpu.run(1);
      while (cpu.ipl > 0);
    }
    expect(r[8]).toBeGreaterThan(1);
    expect(r[9]).toBe(1);
    expect([...r.subarray(0, 6), r[PC], cpu.psl]).toEqual([
      ...whole.r.subarray(0, 6),
      whole.r[PC],
      whole.cpu.psl,
    ]);
    const data = ({ memory }: Machine) =>
      Buffer.from(memory.readBytes(DATA, 20_000)).toString('hex');
    expect(data(interrupted)).toBe(data(whole));
  });
});

it('a Fault names its cause', () => {
  expect(new Fault(Scb.accessViolation, [4, -1])).toMatchObject({
    message: 'accessViolation fault 00000004 FFFFFFFF',
    parameters: [4, 0xffffffff],
  });
});
