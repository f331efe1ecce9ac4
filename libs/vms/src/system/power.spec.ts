import { playScenario, parseScenario, VirtualDriver } from '@vaxcluster/sim';
import { CONTROL_P, MachineRoom } from '../boot/testing/machine-room';
import { bytesOf } from '../defs';
import { MacroNode } from '../testing/macro-node';

const THREE = ['ALPHA', 'BETA', 'GAMMA'];

test('a program computes on through a power failure, and its $SETPRA AST is told how long it was', () => {
  const node = new MacroNode({ parameters: { PHYSICALPAGES: 16_384 } });
  node.install(
    'BUSY',
    `$SETPRA_S BACK
    .IRP N,<2,3,4,5,6,7,8,9,10,11>
    MOVL #N,R'N
    .ENDR
10$: TSTL OUTAGE
    BEQL 10$
    .IRP N,<3,4,5,6,7,8,9,10,11>
    ADDL2 R'N,R2
    .ENDR
    SAY <!UL !UL>,R2,OUTAGE
    MOVL #1,R0
    RET
    .ENTRY BACK,^M<>
    MOVL 4(AP),OUTAGE
    RET
OUTAGE: .LONG 0`,
  );
  node.terminal.type('RUN BUSY');
  node.cluster.run(50);
  node.cluster.failPower('ALPHA', 2500);
  expect([...node.exec.cpu.r]).toEqual(Array(16).fill(0));
  node.cluster.run(3000);
  expect(node.terminal.text).toContain('65 250');
  expect(node.command('ANALYZE/ERROR_LOG').join('\n')).toMatch(/warm restart after 2.50 s/i);
});

test('a short outage keeps a member, and a long one has it removed and rebooted', () => {
  const room = new MachineRoom(THREE).boot();
  const terminal = room.logIn();
  room.fault('powerfail ALPHA');
  expect(room.wait(5000)).toContain('%SYSTEM-I-POWERFAIL, warm restart after 1.00 s');
  expect(terminal.command('SHOW TIME')).toContain('09:00:05');
  room.fault('powerfail ALPHA 10');
  expect(room.wait(9000, 'BETA')).toContain('Removed from VAXcluster system ALPHA');
  expect(room.wait(6000)).toMatch(/POWERFAIL[^]*CLUEXIT[^]*Now a VAXcluster member/i);
});

test.each([
  ['ON', 1, /POWERFAIL/],
  ['RESTART_HALT', 1, /POWERFAIL/],
  ['BOOT', 1, /^(?![^]*POWERFAIL)[^]*VAX\/VMS Version/],
  ['OFF', 1, /\?CPU HALTED[^]*>>> $/],
  ['ON', 601, /BATTERY RAN DOWN[^]*VAX\/VMS Version/],
  ['RESTART_HALT', 601, /BATTERY RAN DOWN[^]*>>> $/],
])('with the switch at %s, after %d s the console prints %s', (position, seconds, printed) => {
  const room = new MachineRoom().boot();
  room.take();
  room.fault(`switch ALPHA RESTART ${position}`);
  room.fault(`powerfail ALPHA ${seconds}`);
  expect(room.wait(1000 * seconds + 500)).toMatch(printed);
});

test('an operator can restart by hand', () => {
  const room = new MachineRoom().boot();
  const terminal = room.logIn();
  room.fault('switch ALPHA RESTART OFF');
  room.fault('powerfail ALPHA 0');
  room.wait(10);
  expect(room.type('@RESTART.CMD')).toContain('POWERFAIL');
  expect(terminal.command('WRITE SYS$OUTPUT 6 * 7')).toContain('42');
});

test.each([
  ['a halted processor has saved nothing', [], /STATENTSVD[^]*VAX\/VMS Version/],
  ['the RPB is damaged', ['D/P 8 0'], /\?NO VALID RPB[^]*VAX\/VMS Version/],
  ['a restart has been tried', ['D/P C 1'], /TRIED ALREADY[^]*VAX\/VMS Version/],
])('the node boots afresh if %s', (_, deposits, printed) => {
  const room = new MachineRoom().boot();
  room.type(CONTROL_P, 'HALT', ...deposits);
  room.fault('powerfail ALPHA');
  expect(room.wait(3000)).toMatch(printed);
  expect(room.evaluate('1')).toBe('1');
});

test('no rule of the lock manager is broken by outages of any length', async () => {
  const outages = ['0', '0.01', '0.4', '0.8', '1', '1.2', '2'].flatMap((seconds, index) => [
    `powerfail ${THREE[index % 3]} ${seconds}`,
    'wait 1.37',
  ]);
  const settings = [
    'RECNXINTERVAL 1',
    'DEADLOCK_WAIT 1',
    'PHYSICALPAGES 16384',
    'DUMPBUG 0',
    'STARTUP_P1 MIN',
  ];
  const steps = [
    ...settings.map((words) => `sysgen * ${words}`),
    `boot ${THREE.join(' ')}`,
    'workload',
    ...outages,
    'wait 5',
    'settle',
  ];
  const lines: string[] = [];
  const scenario = parseScenario('outages', bytesOf(steps.join('\n')));
  await playScenario(scenario, new VirtualDriver(), (line) => lines.push(line));
  expect(lines.filter((line) => line.includes('POWERFAIL'))).toHaveLength(7);
});
