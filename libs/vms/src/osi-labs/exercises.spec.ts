// The course's exercises with SDA, SYS.MAP and OSI$LABS, done as a student does them.
import { Workstation } from '../dcl/testing/workstation';
import { SS } from '../defs';
import { Analyst } from '../utilities/sda/testing/analyst';

const station = new Workstation();
const sda = new Analyst(station.terminal);
const anything = expect.any(Number);

describe('CRASH1.DMP', () => {
  it('opens with the date and the reason', () => {
    expect(sda.analyze('/CRASH OSI$LABS:CRASH1.DMP')).toMatch(
      /^VAX\/VMS System dump analyzer\n\nDump taken on +3-OCT-1984 .*\nSSRVEXCEPT, Unexpected system service exception$/,
    );
    expect(sda.type('READ OSI$LABS:GLOBALS.STB')).toBe('');
  });

  it('says who crashed, and where', () => {
    expect(sda.type('SHOW CRASH')).toMatch(
      /executing: SYSTEM\s+Current image file: \S+CRASH1.EXE;1\s+Current IPL: 0 /,
    );
    expect(sda.type('SHOW SUMMARY/IMAGE')).toMatch(/SYSTEM +SYSTEM +CUR .*\n +\S+CRASH1.EXE/);
    expect(sda.type('EXAMINE/INSTRUCTION @PC-4')).toBe(
      'EXE$EXCPTN+002:  BUGW    #BUG$_SSRVEXCEPT!4',
    );
    expect(sda.type('EXAMINE/INSTRUCTION @(SP+4C)')).toMatch(/MOVL +60\(R0\),R1/);
  });

  it.each(
    'EXE$GL_SCB CTL$GL_PHD CTL$GL_PCB EXE$GL_RPB IOC$GL_IRPBL IOC$GL_IRPFL SCH$GL_PCBVEC SCH$GQ_HIBWQ SCH$GQ_LEFWQ'.split(
      ' ',
    ),
  )('has a pointer at %s', (symbol) => {
    const contents = sda.find(`EXAMINE ${symbol}`, /^\S+: {2}(\w{8}) {3}"...."$/);
    expect(sda.type(`SHOW SYMBOL ${symbol}`)).toBe(
      `${symbol} = ${sda.value(symbol)} : ${contents}`,
    );
    expect(sda.type(`EXAMINE @${symbol}`)).toMatch(/^\S+: {2}\w{8} /);
  });

  it('formats the current PCB, and what the first free IRP last was', () => {
    const pcb = sda.find('SHOW PROCESS', /PCB address +(\w{8})/);
    expect(sda.type(`FORMAT ${pcb}`)).toBe(sda.type('FORMAT @SCH$GL_CURPCB'));
    expect(sda.type(`FORMAT ${pcb}`)).toMatch(/PCB\$T_LNAME +"SYSTEM"/);
    expect(sda.type('FORMAT @IOC$GL_IRPFL')).toMatch(/\$W_SIZE +FEED/);
  });

  it("shows another process's header and registers, and comes back", () => {
    sda.type('SET PROCESS SLEEPER');
    expect(sda.type('SHOW PROCESS/PHD')).toMatch(/Name: SLEEPER[^]*First free P0 address/);
    const pc = sda.find('SHOW PROCESS/REGISTERS', /PC {2}= (\w{8})/);
    expect(sda.type(`EXAMINE/INSTRUCTION ${pc}`)).toMatch(/^SYS\$HIBER\+002: +CHMK/);
    expect(sda.type('EXAMINE/PSL PSL')).toMatch(/CURMOD PRVMOD IPL.*\n.* USER +USER +00 /);
    const phd = sda.find('SHOW PROCESS', /PHD address +(\w{8})/);
    expect(sda.type(`FORMAT/TYPE=PHD ${phd}`)).toMatch(new RegExp(`PHD\\$L_PC +${pc}`));
    sda.type('SET PROCESS SYSTEM');
    expect(sda.type('EXAMINE/PSL PSL')).toMatch(/KERNEL +USER/);
  });

  it('has the system processes', () => {
    for (const name of ['SWAPPER', 'ERRFMT', 'OPCOM', 'JOB_CONTROL'])
      expect(sda.type(`SHOW PROCESS ${name}`)).toContain(`Name: ${name} `);
    sda.type('SHOW CRASH');
  });

  it('has system subroutines, timers and wakeups in its timer queue', () => {
    const count = Number(sda.find('VALIDATE QUEUE EXE$GL_TQFL', /total of (\d+) elements/));
    const entries = Array.from({ length: count }, (_, at) =>
      sda.type(at === 0 ? 'FORMAT @EXE$GL_TQFL' : at === 1 ? 'FORMAT @.' : 'REPEAT'),
    );
    const kinds = entries.map((entry) => parseInt(/RQTYPE +(\w\w)/.exec(entry)![1], 16) & 3);
    expect(new Set(kinds)).toEqual(new Set([0, 1, 2]));
    const routine = /TQE\$L_FPC +(\w{8})\n +TQE\$L_PID\n/.exec(entries[kinds.indexOf(1)])![1];
    expect(sda.type(`EVALUATE ${routine}`)).toMatch(/ [A-Z]+\$\w+$/);
    expect(sda.value('@.')).toBe(sda.value('EXE$GL_TQFL'));
  });

  it('counts the hibernating processes the same three ways', () => {
    const count = sda.type('SHOW SUMMARY').match(/ HIB /g)!.length;
    expect(parseInt(sda.find('FORMAT SCH$GQ_HIBWQ/TYPE=WQH', /WQCNT +(\w+)/), 16)).toBe(count);
    expect(sda.type('VALIDATE QUEUE SCH$GQ_HIBWQ')).toContain(`total of ${count} elements`);
    expect(sda.type('FORMAT @SCH$GQ_HIBWQ')).toMatch(
      /PCB\$B_PRI +\w\w[^]*STATE +0007[^]*PCB\$B_PRIB +\w\w/,
    );
  });

  it('has the locks of a shared file', () => {
    expect(sda.type('SHOW LOCK')).toMatch(/RMS\$NOTE[^]* Exec. mode/);
    expect(sda.type('SHOW RESOURCE/ALL')).toMatch(/F11B\$aNO[^]* Kernel mode/);
  });
});

describe('the four sample crashes', () => {
  const LAST_CHANCE = [4, anything, 0xfffffffd, anything, anything, SS.NOHANDLER];

  it('an access violation leaves a handler frame, and the mechanism and signal arrays', () => {
    const stack = sda.stack();
    expect(sda.type('SHOW STACK')).toContain('80000014      SYS$CALL_HANDL+004');
    expect(stack.slice(6, 21)).toEqual([
      2,
      anything,
      anything,
      ...LAST_CHANCE,
      5,
      SS.ACCVIO,
      0,
      0x60,
      anything,
      0xc00004,
    ]);
  });

  it('a page fault above IPL 2 leaves R4, R5, the reason, the address, PC and PSL', () => {
    expect(sda.analyze('/CRASH OSI$LABS:CRASH2')).toMatch(/PGFIPLHI/);
    const [r4, r5] = ['R4', 'R5'].map((name) => parseInt(sda.value(name), 16));
    expect(sda.stack().slice(0, 6)).toEqual([r4, r5, 4, r5, anything, 0xc80000]);
    expect(sda.type('SHOW CRASH')).toMatch(/Current IPL: 8 /);
  });

  it('a reserved operand leaves the mechanism and signal arrays', () => {
    expect(sda.analyze('/CRASH OSI$LABS:CRASH3')).toMatch(/INVEXCEPTN/);
    expect(sda.stack().slice(0, 8)).toEqual([...LAST_CHANCE, 3, SS.ROPRAND]);
    expect(sda.type('EXAMINE/INSTRUCTION @(SP+20)')).toMatch(/REI$/);
  });

  it("a machine check leaves the hardware's log on the interrupt stack", () => {
    expect(sda.analyze('/CRASH OSI$LABS:CRASH4')).toMatch(/MACHINECHK/);
    expect(sda.type('SHOW STACK')).toContain('Current operating stack (INTERRUPT):');
    const stack = sda.stack();
    expect([stack.length, stack[0], stack[8] * 4]).toEqual([13, 0x28, 0xfffff * 512]);
    expect(sda.type('EXAMINE/INSTRUCTION @(SP+2C)')).toMatch(/MOVL +\(R2\),R0/);
  });
});

it('MWAIT.DMP has GONZO waiting for an AST, since its buffered I/O quota is used up', () => {
  sda.analyze('/CRASH OSI$LABS:MWAIT.DMP');
  const shown = sda.type('SHOW PROCESS GONZO');
  expect(shown).toMatch(
    /State +MWAIT \(RWAST\)[^]*Buffered I\/O count\/limit +0\/\d+[^]*wait mask +00000001/,
  );
  expect(sda.type(`FORMAT ${/PCB address +(\w+)/.exec(shown)![1]}`)).toMatch(
    /W_STATE +0002[^]*L_EFWM +00000001/,
  );
  expect(sda.type('SHOW PROCESS/CHANNEL')).toMatch(/Busy \(\d+\) +MBA\d+:/);
});

it('SYS.MAP has the seven sections, and agrees with SDA about the mutexes', () => {
  const address = sda.value('EXE$GL_CEBMTX');
  sda.type('EXIT');
  expect(station.command('SEARCH SYS$SYSTEM:SYS.MAP MTX')).toMatch(
    new RegExp(`EXE\\$GL_CEBMTX +${address}`),
  );
  expect(station.command('SEARCH SYS$SYSTEM:SYS.MAP "! "').match(/! [A-Z].* !/g)).toEqual(
    [
      'Object Module Synopsis',
      'Image Section Synopsis',
      'Program Section Synopsis',
      'Symbol Cross Reference',
      'Symbols By Value',
      'Image Synopsis',
      'Link Run Statistics',
    ].map((name) => `! ${name} !`),
  );
  expect(station.command('SEARCH SYS$SYSTEM:SYS.MAP EXE$SUSPND')).toMatch(
    /EXE\$SUSPND +\S+ +PROCESS_CONTROL/,
  );
});

it('the template and the macro library make a program', () => {
  const template = station.command('TYPE OSI$LABS:COMPTEMP.MAR');
  const back = 'CONV_HEX_BIN DIGITS,COUNT\nINCL COUNT\nCONVERT1 COUNT,DIGITS\nDISPLAY DIGITS';
  station.save(
    'MINE.MAR',
    template
      .replace(/; \*\*\* copy.*/, () => 'MOVZWL G^SGN$GW_MAXPRCCT,@4(AP)')
      .replace(/DISPLAY\s+LINE/, `$&\n${back}`),
  );
  expect(station.command('MACRO MINE') + station.command('LINK MINE,SYS$SYSTEM:SYS.STB/SEL')).toBe(
    '',
  );
  expect(station.command('RUN MINE')).toMatch(
    /^Maximum process count, in hexadecimal: +80\n +81\n$/,
  );
});
