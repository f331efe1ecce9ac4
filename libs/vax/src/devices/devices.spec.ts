import { CONSOLE_INPUT_LIMIT, ConsoleStatus, ConsoleTerminal, Iccs, IntervalClock, Ipr } from '..';
import { DATA, Machine } from '../testing/machine';

describe('the interval clock', () => {
  const ACKNOWLEDGE = Iccs.INTERRUPT | Iccs.INTERRUPT_ENABLE | Iccs.RUN;

  function started(control: number) {
    const { cpu, r } = new Machine(
      `wait: BRB wait; intervalClock: INCL R0; MTPR #${ACKNOWLEDGE},#${Ipr.ICCS}; REI`,
    );
    const clock = new IntervalClock(cpu);
    clock.advanceTo(1_000_000);
    cpu.writeIpr(Ipr.NICR, -10_000);
    cpu.writeIpr(Ipr.ICCS, control | Iccs.TRANSFER);
    const ticksAt = (elapsedUs: number) => (
      clock.advanceTo(1_000_000 + elapsedUs),
      cpu.run(20),
      r[0]
    );
    return { cpu, clock, ticksAt };
  }

  it('interrupts once an interval, merges missed ticks, and keeps its phase', () => {
    const { clock, ticksAt } = started(ACKNOWLEDGE);
    expect([9_999, 10_000, 19_999, 55_000, 40_000, 60_000].map(ticksAt)).toEqual([
      0, 1, 1, 2, 2, 3,
    ]);
    expect(clock.nextTickUs).toBe(1_070_000);
  });

  it('stands still until it is started', () => {
    const { cpu, clock, ticksAt } = started(Iccs.INTERRUPT_ENABLE);
    expect([ticksAt(50_000), cpu.readIpr(Ipr.ICR) | 0, clock.nextTickUs]).toEqual([
      0,
      -10_000,
      Infinity,
    ]);
  });

  it('without interrupts only sets its flags, and interrupts once they are enabled', () => {
    const { cpu, ticksAt } = started(Iccs.RUN);
    expect([ticksAt(10_000), ticksAt(20_000)]).toEqual([0, 0]);
    expect(cpu.readIpr(Ipr.ICCS)).toBe(Iccs.ERROR + Iccs.INTERRUPT + Iccs.RUN);
    cpu.writeIpr(Ipr.ICCS, Iccs.RUN | Iccs.INTERRUPT_ENABLE);
    expect(ticksAt(20_001)).toBe(1);
  });

  it('counts the time of year in hundredths of a second', () => {
    const { cpu, ticksAt } = started(0);
    cpu.writeIpr(Ipr.TODR, 0x10000000);
    ticksAt(2_509_999);
    expect(cpu.readIpr(Ipr.TODR)).toBe(0x10000000 + 250);
  });
});

describe('the console terminal', () => {
  function attached(source: string) {
    const machine = new Machine(source);
    const output: number[] = [];
    return {
      ...machine,
      output,
      terminal: new ConsoleTerminal(machine.cpu, (byte) => output.push(byte)),
    };
  }

  it('interrupts for each byte typed, once enabled', () => {
    const { cpu, terminal, output } = attached(
      `wait: BRB wait; consoleReceive: MFPR #${Ipr.RXDB},R0; MTPR R0,#${Ipr.TXDB}; REI`,
    );
    terminal.receive([65, 66, 255]);
    cpu.run(100);
    expect([terminal.pendingInput, cpu.readIpr(Ipr.RXCS)]).toEqual([3, ConsoleStatus.READY]);
    cpu.writeIpr(Ipr.RXCS, ConsoleStatus.INTERRUPT_ENABLE);
    cpu.run(100);
    expect([output, terminal.pendingInput]).toEqual([[65, 66, 255], 0]);
  });

  it('interrupts whenever it is ready to transmit, once enabled', () => {
    const { cpu, memory, output } = attached(
      `MOVL #${DATA},R1; MTPR #0x40,#${Ipr.TXCS}; HALT
       consoleTransmit: MOVZBL (R1)+,R0; BEQL done; MTPR R0,#${Ipr.TXDB}; done: REI`,
    );
    memory.writeBytes(DATA, [1, 2, 3]);
    expect([cpu.run(100), output]).toEqual(['halted', [1, 2, 3]]);
  });

  it('says how much input it had room for', () => {
    const { terminal } = attached('');
    expect(terminal.receive(new Uint8Array(CONSOLE_INPUT_LIMIT - 1))).toBe(CONSOLE_INPUT_LIMIT - 1);
    expect([terminal.receive([1, 2]), terminal.pendingInput]).toEqual([1, CONSOLE_INPUT_LIMIT]);
  });
});
