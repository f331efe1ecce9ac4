import { Ipr, PAGE_BYTES, PC, Protection, Psl, Scb } from '..';
import { assemble } from '../testing/assemble';
import { DATA, Machine, pte, TRANSLATIONS } from '../testing/machine';
import { MAX_CACHED_INSTRUCTIONS } from './code-cache';

/** Enough rounds to get hot. */
const ROUNDS = 3000;
const translations = ({ cpu }: Machine) => cpu.translationStatistics.translations;
const addTo = (amount: number) => assemble(`ADDL2 #${amount},R0; RSB`, 0).bytes;
const CALL_DATA = `loop: JSB @#${DATA}; SOBGTR R1,loop; HALT; BRB loop`;

function runRounds(machine: Machine, rounds = ROUNDS) {
  machine.cpu.resume();
  machine.r[0] = 0;
  machine.r[1] = rounds;
  return machine.run().r[0] / rounds;
}

describe.each(TRANSLATIONS)('with translation %s', (translation) => {
  it('a program that patches its own loop runs the new instruction at once', () => {
    const machine = new Machine(
      `loop: CMPL R1,#100; BNEQ add; MOVB #5,add+1; add: ADDL2 #1,R0; SOBGTR R1,loop; HALT`,
      translation,
    );
    runRounds(machine);
    expect(machine.r[0]).toBe(ROUNDS - 100 + 5 * 100);
  });

  it.each([
    ['writeBytes', (m: Machine) => m.memory.writeBytes(DATA, addTo(7))],
    ['writeByte', (m: Machine) => m.memory.writeByte(DATA + 1, 7)],
    [
      'a longword that starts in the page before',
      (m: Machine) => m.memory.writeLong(DATA - 2, 0x07c00000),
    ],
    ['fill', (m: Machine) => m.memory.fill(DATA + 1, 1, 7)],
    ['another virtual address', (m: Machine) => m.cpu.mmu.writeByte(0x80000000 + DATA + 1, 7, 0)],
  ])('code that the host replaces by %s is replaced', (_, replace) => {
    const machine = new Machine(CALL_DATA, translation);
    machine.memory.writeBytes(DATA, addTo(1));
    expect(runRounds(machine)).toBe(1);
    replace(machine);
    expect(runRounds(machine)).toBe(7);
  });

  it('a changed entry mask or CASE table takes effect', () => {
    const machine = new Machine(
      `loop: CLRL R2; CALLS #0,sub; ADDL2 R2,R0
       CASEL #0,#0,#0; table: .WORD one-table; HALT; ten: ADDL2 #10,R0; one: SOBGTR R1,loop; HALT; BRB loop
       sub: .WORD 0; MOVL #1,R2; RET`,
      translation,
    );
    const { labels, memory } = machine;
    expect(runRounds(machine)).toBe(1);
    memory.writeWord(labels.sub, 1 << 2);
    expect(runRounds(machine)).toBe(0);
    memory.writeWord(labels.table, labels.ten - labels.table);
    expect(runRounds(machine)).toBe(10);
  });

  it('a page of code that is remapped runs what is now there, and faults if it is protected', () => {
    const machine = new Machine(CALL_DATA, translation);
    machine.memory.writeBytes(DATA, addTo(1));
    machine.memory.writeBytes(DATA + PAGE_BYTES, addTo(2));
    expect(runRounds(machine)).toBe(1);
    expect(runRounds(machine.map(DATA, pte(DATA / PAGE_BYTES + 1)))).toBe(2);
    runRounds(machine.map(DATA, pte(DATA / PAGE_BYTES, Protection.NA)));
    expect([machine.exception, ...machine.stack(3)]).toEqual(['accessViolation', 0, DATA, DATA]);
  });

  it('a breakpoint planted in a hot loop is met, and the loop can then be stepped', () => {
    const machine = new Machine(
      `loop: INCL R0; next: INCL R2; SOBGTR R1,loop; HALT; BRB loop`,
      translation,
    );
    const { cpu, labels, memory, r } = machine;
    runRounds(machine);
    memory.writeByte(labels.next, 0x03);
    runRounds(machine);
    expect([machine.exception, machine.stack(1)[0], r[0]]).toEqual(['breakpoint', labels.next, 1]);

    r[PC] = labels.loop;
    cpu.psl = Psl.T;
    runRounds(machine);
    expect([machine.exception, machine.stack(1)[0], r[0]]).toEqual(['trace', labels.next, 1]);
  });

  it('an interrupt lands on the instruction at which the budget ran out', () => {
    const machine = new Machine(`loop: INCL R0; INCL R1; third: INCL R2; BRB loop`, translation);
    expect(machine.cpu.run(4 * ROUNDS + 2)).toBe('budget');
    machine.cpu.requestInterrupt(24, Scb.intervalClock);
    expect(machine.run().stack(1)).toEqual([machine.labels.third]);
    expect([...machine.r.subarray(0, 3)]).toEqual([ROUNDS + 1, ROUNDS + 1, ROUNDS]);
  });

  it('calls whose frames lie across two scattered pages come back whole', () => {
    const machine = new Machine(
      `MOVL #${DATA + PAGE_BYTES + 18},SP; loop: MOVL R1,R2; PUSHL R1; CALLS #1,sub; ADDL2 R2,R0; SOBGTR R1,loop; HALT
       sub: .WORD 0x1c; MOVL 4(AP),R2; SUBL2 R2,R0; INCL R0; CLRL R2; RET`,
      translation,
    ).map(DATA, pte(0xf0));
    expect(runRounds(machine, 20_000)).toBe(1);
  });

  it('threaded code follows its table of addresses, even when the table changes', () => {
    const machine = new Machine(
      `start: MOVAL thread,R2; JMP @(R2)+
       one: INCL R0; JMP @(R2)+
       ten: ADDL2 #10,R0; JMP @(R2)+
       next: SOBGTR R1,start; HALT; BRB start
       thread: .LONG one,ten,one,next`,
      translation,
    );
    expect(runRounds(machine, 50_000)).toBe(12);
    machine.memory.writeLong(machine.labels.thread, machine.labels.ten);
    expect(runRounds(machine)).toBe(21);
  });

  it('a hot system service still takes an AST, and an interrupt that it lets in', () => {
    const machine = new Machine(
      `loop: CHMK #7; back: SOBGTR R1,loop; BPT
       chmk: ADDL2 (SP)+,R0; MTPR #8,#${Ipr.IPL}; CMPL R1,R2; BNEQ quiet; MTPR R3,R4
       quiet: MTPR #0,#${Ipr.IPL}; lowered: REI`,
      translation,
    );
    const { cpu, labels, r } = machine;
    for (const [value, ipr, ipl, pc] of [
      [3, Ipr.ASTLVL, 2, labels.back],
      [5, Ipr.SIRR, 5, labels.lowered],
    ]) {
      cpu.writeIpr(Ipr.ASTLVL, 4);
      machine.enterUserMode().r.set([0, 0, 10, value, ipr]);
      r[PC] = labels.loop;
      runRounds(machine);
      expect([cpu.ipl, machine.stack(1)[0], r[0], r[1]]).toEqual([ipl, pc, 7 * (ROUNDS - 9), 10]);
    }
  });

  it('adds packed numbers too long for 64 bits', () => {
    const machine = new Machine(
      `ADDP4 #1,one,#21,big; HALT; one: .BYTE 0x1c; big: .BYTE 0,0,0,0,0,0,0,0,0,0,0x0c`,
      translation,
    );
    machine.memory.writeBytes(machine.labels.big, Buffer.from('994999999999999999999c', 'hex'));
    const sum = machine.run().memory.readBytes(machine.labels.big, 11);
    expect(Buffer.from(sum).toString('hex')).toBe('995000000000000000000c');
  });
});

describe('hot translation', () => {
  it('leaves cold code to the interpreter', () => {
    const machine = new Machine(`loop: INCL R0; SOBGTR R1,loop; HALT; BRB loop`, 'hot');
    runRounds(machine, 100);
    expect(translations(machine)).toBe(0);
    runRounds(machine);
    expect(translations(machine)).toBe(1);
  });

  it('is not undone by writes to data beside the code', () => {
    const machine = new Machine(
      `loop: INCL count; SOBGTR R1,loop; MOVL count,R0; HALT; count: .LONG 0`,
      'hot',
    );
    expect(runRounds(machine, 1_000_000)).toBe(1);
    expect(translations(machine)).toBeLessThanOrEqual(3);
  });

  it('survives switching between address spaces', () => {
    const machine = new Machine(CALL_DATA, 'hot');
    machine.memory.writeBytes(DATA, addTo(1));
    machine.memory.writeBytes(DATA + PAGE_BYTES, addTo(2));
    const runBoth = () =>
      [0, 1].map((n) => {
        machine.map(DATA, pte(DATA / PAGE_BYTES + n)).cpu.writeIpr(Ipr.TBIA, 0);
        return runRounds(machine, 50_000);
      });
    for (let turn = 0; turn < 3; turn++) runBoth();
    const before = translations(machine);
    for (let turn = 0; turn < 10; turn++) expect(runBoth()).toEqual([1, 2]);
    expect(translations(machine)).toBe(before);
  });

  it('backs off from code that changes at every turn', () => {
    const machine = new Machine(
      `loop: XORB2 #2,add+1; add: ADDL2 #1,R0; SOBGTR R1,loop; HALT`,
      'hot',
    );
    expect(runRounds(machine, 200_000)).toBe(2);
    expect(translations(machine)).toBeLessThan(25);
  });
});

it('the code cache is bounded, however much is translated', () => {
  const machine = new Machine(`JMP @#${DATA}`, 'forced');
  const count = MAX_CACHED_INSTRUCTIONS + 5000;
  machine.memory.fill(DATA, count, 0x01);
  expect(machine.run().r[PC]).toBe(DATA + count + 1);
  expect(machine.cpu.translationStatistics.cachedInstructions).toBeLessThanOrEqual(
    MAX_CACHED_INSTRUCTIONS,
  );
  expect(machine.cpu.translationStatistics.cachedInstructions).toBeGreaterThan(count / 2);
});

it('a thousand blocks in a row are not too deep to compile', () => {
  const machine = new Machine(`JMP @#${DATA}`, 'forced');
  for (let n = 0; n < 3000; n++) machine.memory.writeWord(DATA + 2 * n, 0x0011);
  expect(machine.run().cpu.cycles).toBe(3002);
});
