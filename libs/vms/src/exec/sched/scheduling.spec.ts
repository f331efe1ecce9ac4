import { Ipr } from '@vaxcluster/vax';
import { IPL, type Pcb, PRI, RSN, SS, STATE, WQH } from '../../defs';
import { MacroNode } from '../../testing/macro-node';
import { flipPriority, postEventFlag, wake } from '..';

/** Computes until flag 1 tells it to hibernate, or flag 2 to wait for flag 3. */
const PUPPET = `
10$:    $HIBER_S
20$:    $CLREF_S #1
        CMPL R0,#SS$_WASSET
        BEQL 10$
        $CLREF_S #2
        CMPL R0,#SS$_WASSET
        BNEQ 20$
        $CLREF_S #3
        $WAITFR_S #3
        BRB 20$`;

/** Real processes, to which the test makes the workbook's events happen. */
class Stage {
  readonly node = new MacroNode({ parameters: { QUANTUM: 30_000 } });
  readonly exec = this.node.exec;

  constructor() {
    this.node.install('PUPPET', PUPPET);
  }

  /** It starts out hibernating. */
  add(name: string, base: number, priority: number): Pcb {
    this.node.command(`RUN/PROCESS_NAME=${name} PUPPET`);
    this.node.cluster.runUntil(() => this.node.stateOf(name) === 'HIB');
    const pcb = this.node.process(name)!;
    this.exec.scheduler.setPriorities(pcb, flipPriority(base), flipPriority(priority));
    return pcb;
  }

  /** Who is running after the event, and at what priority. */
  after(event: () => unknown): string {
    event();
    this.node.cluster.machine('ALPHA').wake();
    this.node.cluster.run(2);
    const { name, priority } = this.exec.scheduler.current;
    return `${name} ${flipPriority(priority)}`;
  }

  wake = (pcb: Pcb): string => this.after(() => wake(this.exec, pcb));
  hibernate = (pcb: Pcb): string => this.after(() => (pcb.eventFlags0 |= 2));
  startIo = (pcb: Pcb): string => this.after(() => (pcb.eventFlags0 |= 4));
  finishIo = (pcb: Pcb, boostClass: number): string =>
    this.after(() => postEventFlag(this.exec, pcb, 3, boostClass));
  endQuantum = (): string =>
    this.after(() => {
      this.exec.addressSpaces.headerOf(this.exec.scheduler.current).quantum = 0;
      this.exec.cpu.writeIpr(Ipr.SIRR, IPL.TIMERFORK);
    });
}

describe("the workbook's answers", () => {
  it('hold for the eighteen steps of its scheduling example', () => {
    const stage = new Stage();
    const { scheduler } = stage.exec;
    const [a, b, c] = [stage.add('A', 4, 10), stage.add('B', 4, 10), stage.add('C', 18, 18)];
    // The example's swapper stirs only at quantum end, so the test plays its part.
    scheduler.wakeSwapper = () => undefined;
    scheduler.setResident(b, false);
    expect(b.state).toBe(STATE.HIBO);
    wake(stage.exec, b);
    expect([stage.wake(a), b.state]).toEqual(['A 9', STATE.COMO]);
    scheduler.wakeSwapper = () => scheduler.setResident(b, true);

    expect([stage.wake(c), stage.hibernate(c)]).toEqual(['C 18', 'A 8']);
    expect([stage.endQuantum(), flipPriority(a.priority)]).toEqual(['B 9', 4]);
    expect([stage.wake(c), stage.hibernate(c)]).toEqual(['C 18', 'B 8']);
    expect([stage.startIo(b), stage.startIo(a), stage.finishIo(a, PRI.TOCOM)]).toEqual([
      'A 4',
      'NULL 0',
      'A 7',
    ]);
    expect([stage.wake(c), stage.hibernate(c), stage.endQuantum()]).toEqual(['C 18', 'A 6', 'A 5']);
    expect([stage.finishIo(b, PRI.IOCOM), stage.wake(c), stage.hibernate(c)]).toEqual([
      'B 7',
      'C 18',
      'B 6',
    ]);
    expect([stage.startIo(b), stage.endQuantum(), stage.wake(c)]).toEqual(['A 4', 'A 4', 'C 18']);
  });

  it.each([
    ['quantum end', 'A 4'],
    ['terminal output', 'B 10'],
    ['wakeup', 'C 17'],
  ])('hold for its second exercise: after %s, %s runs', (event, running) => {
    const stage = new Stage();
    const [a, b, c, d] = [
      stage.add('A', 4, 4),
      stage.add('B', 7, 7),
      stage.add('C', 17, 17),
      stage.add('D', 5, 5),
    ];
    stage.wake(b);
    stage.startIo(b);
    stage.wake(d);
    wake(stage.exec, a);
    for (const [pcb, base, priority] of [
      [a, 4, 5],
      [b, 7, 7],
      [d, 5, 5],
    ] as const) {
      stage.exec.scheduler.setPriorities(pcb, flipPriority(base), flipPriority(priority));
    }
    stage.exec.cpu.writeIpr(Ipr.SISR, 0);

    if (event === 'quantum end') expect(stage.endQuantum()).toBe(running);
    else expect(event === 'wakeup' ? stage.wake(c) : stage.finishIo(b, PRI.TOCOM)).toBe(running);
    expect(stage.exec.memory.readLong(stage.exec.symbol('SCH$AQ_COMT') + 8 * flipPriority(5))).toBe(
      d.address,
    );
  });
});

describe('sharing the processor', () => {
  const SPIN = '$HIBER_S\n10$: BRB 10$';

  function ticksAfterOneSecond(priorities: number[]): number[] {
    const node = new MacroNode({ parameters: { QUANTUM: 2 } });
    const pcbs = priorities.map((priority, index) =>
      node.start(`P${index}`, SPIN, `/PRIORITY=${priority}`),
    );
    for (const pcb of pcbs) wake(node.exec, pcb);
    node.cluster.machine('ALPHA').wake();
    node.cluster.run(300);
    return pcbs.map((pcb) => node.exec.addressSpaces.headerOf(pcb).cpuTicks);
  }

  it('takes turns among equals once their boosts are gone', () => {
    const [first, second] = ticksAfterOneSecond([4, 4]);
    expect(Math.abs(first - second)).toBeLessThanOrEqual(5);
    expect(first + second).toBeGreaterThanOrEqual(29);
  });

  it('gives a real-time process no quantum end, even among equals', () => {
    expect(ticksAfterOneSecond([20, 20, 15]).map((ticks) => ticks >= 29)).toEqual([
      true,
      false,
      false,
    ]);
  });

  it('charges IOTA for each wait, which brings quantum end without using the processor', () => {
    const node = new MacroNode({ parameters: { QUANTUM: 1000, IOTA: 7 } });
    const pcb = node.start('SLEEPER', '10$: $HIBER_S\nBRB 10$');
    const phd = node.exec.addressSpaces.headerOf(pcb);
    const before = phd.quantum;
    wake(node.exec, pcb);
    node.cluster.machine('ALPHA').wake();
    node.cluster.run(1);
    expect(phd.quantum - before).toBe(7);
  });

  it('ends a process at its CPU limit, giving a stubborn exit handler EXTRACPU', () => {
    const node = new MacroNode({ parameters: { QUANTUM: 2, EXTRACPU: 4 } });
    const records: number[][] = [];
    node.exec.processes.accountants.push(({ finalStatus, cpuTicks }) =>
      records.push([finalStatus, cpuTicks]),
    );
    const program = `
        $DCLEXH_S BLOCK
10$:    BRB 10$
        .ENTRY STUBBORN,^M<>
        SAY <status !XL>,REASON
20$:    BRB 20$
BLOCK:  .LONG 0,STUBBORN,1,REASON
REASON: .LONG 0`;
    node.start('HOG', program, '/TIME_LIMIT=0:0:0.06');
    node.cluster.run(200);
    expect(node.terminal.text).toContain('status 000020AC');
    expect(records).toHaveLength(1);
    expect(records[0][0]).toBe(SS.EXCPUTIM);
    expect(Math.abs(records[0][1] - 11)).toBeLessThanOrEqual(2);
  });

  it('counts ticks by access mode', () => {
    const node = new MacroNode();
    const userTicks = (): number =>
      node.exec.memory.readLong(node.exec.symbol('PMS$GL_KERNEL') + 12);
    node.start('HOG', '10$: BRB 10$');
    const before = userTicks();
    node.cluster.run(100);
    expect(userTicks() - before).toBe(10);
  });
});

describe('waiting', () => {
  const node = new MacroNode();
  afterEach(() => ['ONE', 'TWO', 'THREE'].forEach((name) => node.command(`STOP ${name}`)));

  it('suspension holds ASTs back until another process resumes it', () => {
    node.start(
      'ONE',
      `$SETIMR_S ,SOON,AST\n$HIBER_S\nRET\n.ENTRY AST,^M<>\nSAY <timer AST>\nRET\nSOON: .LONG -5000000,-1`,
    );
    node.command('SET PROCESS/SUSPEND ONE');
    node.cluster.run(1000);
    expect(node.stateOf('ONE')).toBe('SUSP');
    expect(WQH.at(node.exec.memory, node.exec.symbol('SCH$GQ_SUSP')).count).toBe(1);
    expect(node.terminal.text).not.toContain('timer AST');
    node.command('SET PROCESS/RESUME ONE');
    node.cluster.run(50);
    expect(node.terminal.text).toContain('timer AST');
    expect(node.stateOf('ONE')).toBe('HIB');
  });

  it('a suspended process can be deleted', () => {
    node.start('ONE', '$SUSPND_S\nRET');
    expect(node.stateOf('ONE')).toBe('SUSP');
    node.command('STOP ONE');
    node.cluster.run(20);
    expect(node.stateOf('ONE')).toBeUndefined();
  });

  it('a wake or resume that comes first is remembered', () => {
    expect(node.run('$WAKE_S\n$HIBER_S\n$RESUME_S\n$SUSPND_S\nSTATUS\nRET')).toEqual(['NORMAL']);
  });

  it('local flags can be awaited singly, or as any or all of a mask', () => {
    const shown = node.run(`
        $CLREF_S #33
        $SETEF_S #33
        SAY !UL,R0
        $SETEF_S #33
        SAY !UL,R0
        $SETIMR_S #34,SOON
        $WFLOR_S #32,#6
        $READEF_S #34,FLAGS
        SAY <any !XB>,FLAGS
        $WFLAND_S #32,#6
        $READEF_S #34,FLAGS
        SAY <all !XB>,FLAGS
        $SETEF_S #64
        STATUS
        MOVL #1,R0
        RET
FLAGS:  .LONG 0
SOON:   .LONG -1000000,-1`);
    expect(shown).toEqual(['1', '9', 'any 02', 'all 06', 'UNASEFC']);
  });

  const associate = (flag: number, rest = ''): string =>
    `BRB JOIN\nNAME: .ASCID /MEETING/\nSOON: .LONG -100000,-1\nJOIN: $ASCEFC_S #${flag},NAME${rest}\nCHECK\n`;

  it('a common flag ends the CEF waits that it satisfies, in whichever cluster number', () => {
    const poolBefore = node.exec.pool.countUsedBytes();
    node.start('ONE', `${associate(64)}$WAITFR_S #65\nRET`);
    node.start('TWO', `${associate(96)}$WFLAND_S #96,#6\nRET`);
    expect([node.stateOf('ONE'), node.stateOf('TWO')]).toEqual(['CEF', 'CEF']);
    node.run(`${associate(96)}$SETEF_S #97\nSLEEP 20\nRET`);
    expect([node.stateOf('ONE'), node.stateOf('TWO')]).toEqual([undefined, 'CEF']);
    node.run(`${associate(64)}$SETIMR_S #66,SOON\nSLEEP 50\nRET`);
    expect(node.stateOf('TWO')).toBeUndefined();
    expect(node.exec.pool.countUsedBytes()).toBe(poolBefore);
  });

  it('a permanent cluster keeps its flags until it is deleted, and needs PRMCEB', () => {
    const read = `${associate(64)}$SETEF_S #70\nSAY !UL,R0\n$DLCEFC_S NAME\nRET`;
    node.run(`${associate(64, ',,#1')}$SETEF_S #70\nRET`);
    expect([node.run(read), node.run(read)]).toEqual([['9'], ['1']]);
    expect(new MacroNode({ username: 'STUDENT' }).run(`${associate(64, ',,#1')}RET`)[0]).toMatch(
      /NOPRIV/,
    );
  });

  it('a quota that is used up means RWAST, or after $SETRWM an error', () => {
    const timers = (first: string): string => `${first}
        MOVL #3,R2
10$:    $SETIMR_S ,SOON
        STATUS
        SOBGTR R2,10$
        $HIBER_S
SOON:   .LONG -5000000,-1`;
    const start = node.terminal.text.length;
    const pcb = node.start('ONE', timers(''), '/DETACHED/QUEUE_LIMIT=2');
    expect([node.stateOf('ONE'), pcb.waitMask]).toEqual(['MWAIT', RSN.ASTWAIT]);
    node.cluster.run(600);
    expect(node.stateOf('ONE')).toBe('HIB');
    node.start('TWO', timers('$SETRWM_S #1'), '/DETACHED/QUEUE_LIMIT=2');
    expect(node.terminal.text.slice(start).match(/NORMAL|EXQUOTA/g)).toEqual([
      ...Array(5).fill('NORMAL'),
      'EXQUOTA',
    ]);
  });

  /** Holds a spare mutex until resource 20 is declared available. */
  const holder = (lock: string): string => `
        $CMKRNL_S KERNEL
        $HIBER_S
        .ENTRY KERNEL,^M<R2,R3,R4>
        MOVAL G^EXE$GL_ENQMTX,R0
        JSB G^${lock}
        MOVL #20,R0
        MOVPSL -(SP)
        SETIPL #8
        JSB G^SCH$RWAIT
        MOVAL G^EXE$GL_ENQMTX,R0
        JSB G^SCH$UNLOCK
        RET`;
  const RELEASE =
    '$CMKRNL_S KERNEL\nRET\n.ENTRY KERNEL,^M<>\nMOVL #20,R0\nJSB G^SCH$RAVAIL\nMOVL #1,R0\nRET';
  const READ = `
        $CMKRNL_S KERNEL
        $HIBER_S
        .ENTRY KERNEL,^M<R2,R3,R4>
        MOVAL G^EXE$GL_ENQMTX,R0
        JSB G^SCH$LOCKR
        JSB G^SCH$UNLOCK
        RET`;

  it('a mutex admits readers together, makes a writer wait, and raises its owners to priority 16', () => {
    const mutex = node.exec.symbol('EXE$GL_ENQMTX');
    const reader = node.start('ONE', holder('SCH$LOCKR'));
    expect([
      flipPriority(reader.priority),
      flipPriority(reader.basePriority),
      reader.mutexCount,
    ]).toEqual([16, 16, 1]);
    expect(node.run(READ.replace('$HIBER_S', 'MOVL #1,R0\nRET'))).toEqual([]);

    const writer = node.start('TWO', holder('SCH$LOCKW'));
    const lateReader = node.start('THREE', READ);
    expect([writer.waitMask, lateReader.waitMask, node.stateOf('THREE')]).toEqual([
      mutex,
      mutex,
      'MWAIT',
    ]);
    node.run(RELEASE);
    node.cluster.run(20);
    node.run(RELEASE);
    node.cluster.run(20);
    expect(['ONE', 'TWO', 'THREE'].map((name) => node.stateOf(name))).toEqual([
      'HIB',
      'HIB',
      'HIB',
    ]);
    expect([flipPriority(reader.basePriority), node.exec.memory.readLong(mutex)]).toEqual([
      4, 0xffff,
    ]);
  });
});
