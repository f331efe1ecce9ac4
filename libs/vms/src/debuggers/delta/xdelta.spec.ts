import { VirtualCluster } from '@vaxcluster/sim';
import { bytesOf, hex, loginDirectory } from '@vaxcluster/vms';
import { MemoryDisk } from '../../disk';
import { Desk } from '../testing/desk';

const [LOADED, STOPS_IN_INIT] = [2, 4];

/** It goes to IPL 8 in kernel mode, and calls XDELTA. With R0 even, it then crashes the node. */
const HIGH = `
  .ENTRY START,0
  $CMKRNL_S KERNEL
  RET
  .ENTRY KERNEL,0
  SETIPL #8
  MOVL #1,R0
  JSB G^INI$BRK
  BLBS R0,10$
  TSTL @#0
  10$: SETIPL #0
  RET
  .END START`;

function powerOn(flags: number, ...others: string[]) {
  const disk = new MemoryDisk();
  disk.makeDirectory(loginDirectory('SYSTEM'));
  disk.write([...loginDirectory('SYSTEM'), 'HIGH.MAR'], bytesOf(HIGH));
  const cluster: VirtualCluster = new VirtualCluster({
    disk,
    hasCi: others.length > 0,
    onConsoleOutput: (node, bytes) => node === 'ALPHA' && opa0.show(bytes),
  });
  const opa0 = new Desk(cluster);
  cluster.sysgen('ALPHA', { BOOT_FLAGS: flags });
  cluster.powerOn('ALPHA', ...others);
  opa0.keyboard = cluster.node('ALPHA').console;
  cluster.runUntil(() => opa0.text.includes('brk at') || cluster.node('ALPHA').acceptsLogins);
  const address = (name: string): string => hex(cluster.node('ALPHA').executive!.symbol(name));
  return { cluster, opa0, address };
}

function userWithProgram(cluster: VirtualCluster): Desk {
  const user = Desk.loggedIn(cluster);
  user.command('MACRO HIGH+SYS$LIBRARY:LIB/LIBRARY');
  expect(user.command('LINK HIGH,SYS$SYSTEM:SYS.STB/SELECTIVE_SEARCH')).toBe('');
  return user;
}

test('the boot flags stop INIT at INI$BRK, and a breakpoint in the executive is reached again and again', () => {
  const { cluster, opa0, address } = powerOn(LOADED | STOPS_IN_INIT);
  const [brk, sched] = [address('INI$BRK'), address('SCH$SCHED')];
  expect(opa0.text).toContain(`1 brk at ${brk}\n`);
  opa0.expect(`
    {P12/}0000001F {RF+4/}041F000~ {S}
    ${hex(parseInt(brk, 16) + 1)}/~~~~~~05 {${sched},2;B;B}
    1 ${brk}
    2 ${sched}{0,1;B}
    Eh?
    {EXIT<CR>}
    Eh?
    {;P}
    2 brk at ${sched}
    {!}MTPR    #08,#12 {;P}
    2 brk at ${sched}
    ${sched}/MTPR    #08,#12`);
  opa0.send('0,2;B;P\r', 0);
  expect(cluster.runUntil(() => cluster.node('ALPHA').acceptsLogins)).toBe(true);
});

test('a program calls it at raised IPL, and a fatal bugcheck stops there before the dump', () => {
  const { cluster, opa0, address } = powerOn(LOADED);
  const user = userWithProgram(cluster);
  user.send('RUN HIGH\r', 500);
  expect(opa0.text).toContain(`1 brk at ${address('INI$BRK')}\n`);
  expect(cluster.node('ALPHA').run(1000).sleepUs).toBe(Infinity);
  expect(opa0.send('RF+4/R0/3\r[ISS')).toMatch(
    /^RF\+4\/00C8000. R0\/00000001 3\n[^]*RSB \S*\n000002..\/BLBS/,
  );
  expect(opa0.send('.+9;B;P')).toMatch(/2 brk at 000002..\n.*MTPR/);
  opa0.send(';P', 500);
  expect(user.command('SHOW SYMBOL $STATUS')).toContain('%X00000003');

  user.send('RUN HIGH\r', 500);
  expect(opa0.send(';B')).not.toContain('\n2 ');
  opa0.send('R0/0\r;P');
  expect(opa0.text).toMatch(/Bugcheck INVEXCEPTN.*\n1 brk at/);
  expect(opa0.text).not.toContain('FATAL BUG CHECK');
  expect(opa0.send(';P', 500)).toMatch(/FATAL BUG CHECK.*INVEXCEPTN/);
});

test('without the boot flag INI$BRK and the IPL 5 interrupt do nothing', () => {
  const { cluster, opa0 } = powerOn(0);
  opa0.send('\x10HALT\rD/I 14 5\rCONTINUE\r', 100);
  expect(userWithProgram(cluster).command('RUN HIGH')).toBe('');
  expect(opa0.text).not.toContain('brk');
});

test('the console calls it by the IPL 5 interrupt, and the cluster loses the stopped node', () => {
  const { cluster, opa0 } = powerOn(LOADED, 'BETA', 'GAMMA');
  const members = (): number | undefined => cluster.node('BETA').clusterStatus()?.members.length;
  cluster.runUntil(() => members() === 3);
  opa0.send('\x10HALT\rD/I 14 5\rCONTINUE\r');
  expect(opa0.text).toMatch(/1 brk at \w+\n$/);
  // Even the idle loop takes a step at once, before another key could go astray.
  expect(opa0.send('SSSSSS', 1).match(/\//g)).toHaveLength(6);
  expect(cluster.runUntil(() => members() === 2)).toBe(true);
  opa0.send(';P');
  expect(opa0.text).toContain('CLUEXIT');
  opa0.send(';P', 0);
  expect(cluster.runUntil(() => members() === 3)).toBe(true);
});
