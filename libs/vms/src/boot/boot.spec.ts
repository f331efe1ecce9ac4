import { BOOT_FLAG, RPB } from '../defs';
import { snapshotLocks } from '../lock';
import { CONTROL_P, MachineRoom } from './testing/machine-room';

const SITE_FILE = ['SYSTEM', 'SYSTARTUP.COM'];

test('a traced boot names the stages in the order of the workbook', () => {
  const printed = new MachineRoom(['ALPHA'], { BOOT_FLAGS: BOOT_FLAG.TRACE }).boot().take();
  const stages = [...printed.matchAll(/^%([A-Z]+)-I-/gm)].map(([, stage]) => stage);
  expect([...new Set(stages)].join(' ')).toBe('CONSOLE VMB SYSBOOT INIT SWAPPER SYSINIT STARTUP');
});

test('INIT turns memory management on, fetches one instruction from P0, and jumps to S0', () => {
  const room = new MachineRoom().boot();
  expect(room.type(CONTROL_P, 'BOOT/R5:200')).toContain('?HALT INST EXECUTED');
  const places = [...room.ask('NEXT 5').matchAll(/AT (\w+) +(.*)/g)];
  const [, init, instruction] = places[4];
  expect(instruction).toBe('MTPR    #01,#38');
  expect(room.ask('E/I 38')).toBe('\tI 00000038 00000000');
  expect(room.ask('NEXT')).toMatch(`AT ${init.slice(0, 6)}`);
  expect(room.ask('E/I 38')).toBe('\tI 00000038 00000001');
  expect(room.ask('NEXT')).toMatch(/AT 8000/);
  room.type('CONTINUE');
  expect(room.evaluate('1 + 1')).toBe('2');
});

test('VMB leaves the registers in the RPB, and SYSBOOT believes its PFN bitmap', () => {
  const room = new MachineRoom().boot();
  room.type(CONTROL_P, 'B/200');
  expect(room.ask('E/P 30')).toBe('\tP 00000030 00000200');
  expect(room.ask('E 4C')).toBe('\tP 0000004C 00004000');
  room.type('D/B A00 07', 'C');
  expect(room.evaluate('F$GETSYI("MEMSIZE")')).toBe(`${8 * 0x400 + 3}`);
  const exec = room.cluster.node('ALPHA').executive!;
  const rpb = RPB.at(exec.memory, exec.memory.readLong(exec.symbol('EXE$GL_RPB')));
  expect([rpb.base, rpb.flags, rpb.file]).toEqual([0, 0x200, '[SYSEXE]SYSBOOT.EXE']);
});

test('each model has its SID and its own way to VMB, and the others know it', () => {
  const room = new MachineRoom(['ALPHA', 'BETA', 'GAMMA'], { BOOT_FLAGS: BOOT_FLAG.TRACE });
  room.fault('model BETA 750');
  room.fault('model GAMMA VAX-11/730');
  room.boot();
  expect(room.take('ALPHA')).toMatch(/floppy[^]*LOAD VMB.EXE/);
  expect(room.take('BETA')).toMatch(/its ROM\n%%\n%BOOTBLOCK-I-LOADED/);
  expect(room.take('GAMMA')).toMatch(/TU58[^]*LOAD VMB.EXE/);
  const facts =
    'F$GETSYI("SID") / %X1000000, F$GETSYI("HW_NAME"), F$GETSYI("NODE_HWTYPE", "GAMMA")';
  expect(room.evaluate(facts, 'BETA')).toBe('2VAX-11/750V730');
  expect(() => room.fault('model BETA 760')).toThrow('780, 750 or 730');
});

test('each member keeps its system locks, through the death and return of their master', () => {
  const room = new MachineRoom(['ALPHA', 'BETA', 'GAMMA']).boot();
  const holders = (prefix: string, nodes: string[]): number[] =>
    nodes
      .flatMap((node) => snapshotLocks(room.cluster.node(node).executive!).resources)
      .filter(({ isMaster, name }) => isMaster && name.startsWith(prefix))
      .map(({ granted }) => granted.filter(({ extendedPid }) => extendedPid === 0).length);
  const names = ['ALPHA', 'BETA', 'GAMMA'];
  for (const victim of names) {
    const others = names.filter((name) => name !== victim);
    room.cluster.kill(victim);
    room.cluster.run(6000);
    expect([holders('SYS$SYS_ID', others), holders('F11B$b', others)]).toEqual([[1, 1], [2]]);
    room.cluster.boot(victim);
    expect([holders('SYS$SYS_ID', names), holders('F11B$b', names)]).toEqual([[1, 1, 1], [3]]);
  }
  const terminal = room.logIn();
  terminal.command('ANALYZE/SYSTEM');
  expect(terminal.command('SHOW LOCK')).toMatch(
    /PID: +00000000[^]*Granted at +EX[^]*SYS\$SYS_[^]*Length +16[^]*Exec. mode[^]*at +CR[^]*F11B\$bCL[^]*Length +18/,
  );
});

describe('STARTUP.COM', () => {
  it('obeys SYSTARTUP.COM before logins, unless STARTUP_P1 is MIN', () => {
    const room = new MachineRoom();
    room.save(SITE_FILE, '$ wait 00:00:02\r\n$ define/system site here\r\n');
    const facts = 'F$TRNLNM("SITE"), F$GETDVI("LPA0", "EXISTS")';
    expect(room.boot().evaluate(facts)).toBe('HERETRUE');
    expect(room.logIn().command('SHOW SYSTEM')).toMatch(/^(?=[^]*OPCOM)(?![^]*STARTUP)/);
    room.fault('sysgen ALPHA STARTUP_P1 MIN');
    room.powerCycle();
    expect(room.evaluate(facts)).toBe('FALSE');
    expect(room.logIn().command('SHOW SYSTEM')).not.toContain('OPCOM');
    room.logIn().command('@SYS$SYSTEM:STARTUP OPCOM');
    expect(room.logIn().command('SHOW SYSTEM')).toContain('OPCOM');
  });

  it('leaves a SYSTARTUP.COM to edit on a new disk, whose examples work', () => {
    const room = new MachineRoom().boot();
    const text = room.logIn().command('TYPE SYS$MANAGER:SYSTARTUP.COM');
    const examples = text.replace(/^\$! +(?=\$ [a-z])/gm, '');
    room.save(['SYS_ALPHA', 'SYSMGR', 'SYSTARTUP.COM'], examples);
    expect(room.powerCycle()).toMatch(/\nSite startup is complete\n *SYSTEM +job terminated/);
  });

  it.each([
    ['fails', '$ type nothing.txt\n$ exit 44', /FNF[^]*%STARTUP-W-SITE/],
    ['stops its process', '$ stop/id=0', /^(?![^]*(job terminated|OVERDUE))/],
    ['never ends', '$ again: wait 00:00:01\n$ goto again', /%STARTUP-W-OVERDUE[^]*"MIN"/],
    ['reads the console', '$ open/read in opa0:\n$ read in line', /%STARTUP-W-OVERDUE/],
  ])('leaves a node usable whose SYSTARTUP.COM %s', (_, text, message) => {
    const room = new MachineRoom();
    room.save(SITE_FILE, text);
    expect(room.boot().take()).toMatch(message);
    room.logIn().command('STOP STARTUP');
    room.cluster.run(20_000);
    expect(room.logIn().command('SHOW SYSTEM')).not.toContain('STARTUP');
  });

  it('says so if it is missing', () => {
    const printed = new MachineRoom(['ALPHA'], { STARTUP: 'SYS$SYSTEM:NONE.COM' }).boot().take();
    expect(printed).toMatch(/%STARTUP-W-ABORTED, SYS\$SYSTEM:NONE.COM did not finish\n-RMS-.-FNF/);
  });
});
