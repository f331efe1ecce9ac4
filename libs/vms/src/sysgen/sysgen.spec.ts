import { CONTROL_P, CURRENT_FILE, MachineRoom } from '../boot/testing/machine-room';
import { NUMERIC_PARAMETERS, resolveParameters, textOf } from '../defs';
import { decodeCurrent, decodeParameters, encodeParameters } from './parameter-file';

/** As the first release wrote it. */
const FROZEN = 'VAX/VMS parameters, format 1\nQUANTUM 5\nQUORUM 1 OVER 2\nSTARTUP_P1 "MIN"\n';

// prettier-ignore
const IN_THE_WORKBOOK = `CLISYMTBL CTLIMGLIM CTLPAGES IMGIOCNT PIOPAGES NPAGEDYN NPAGEVIR LRPCOUNT
  LRPCOUNTV LRPSIZE LRPMIN IRPCOUNT IRPCOUNTV SRPCOUNT SRPCOUNTV SRPSIZE INTSTKPAGES LOCKIDTBL
  LOCKIDTBL_MAX RESHASHTBL DEADLOCK_WAIT LOCKRETRY ACP_BASEPRIO AWSMIN AWSTIME BORROWLIM DEFPRI
  EXTRACPU IOTA MINWSCNT PFRATH PFRATL QUANTUM WSDEC WSINC WSMAX MAXPROCESSCNT PQL_DASTLM PQL_MASTLM
  PAGEDYN DUMPBUG BUGREBOOT BUGCHECKFATAL`.split(/\s+/);

function sysgen(room: MachineRoom, lines: string[], node = 'ALPHA', username = 'SYSTEM'): string {
  const terminal = room.logIn(node, username);
  const shown = ['RUN SYS$SYSTEM:SYSGEN', ...lines, 'EXIT'].map((line) => terminal.command(line));
  terminal.command('LOGOUT');
  return shown.join('');
}

const valueOf = (room: MachineRoom, name: string, node = 'ALPHA') =>
  room.evaluate(`F$GETSYI("${name}")`, node);

describe('on one node', () => {
  const room = new MachineRoom().boot();

  it("shows each parameter of the workbook's tables, with its unit", () => {
    const shown = sysgen(room, ['SHOW/ALL', 'SHOW/SPECIAL']);
    for (const name of IN_THE_WORKBOOK)
      expect(shown).toMatch(RegExp(`^${name}( +\\d+){4} \\w`, 'm'));
    expect(shown).toMatch(/^QUANTUM +20 +20 +2 +32767 10Ms +D$/m);
    expect(sysgen(room, ['SHOW/SPECIAL'])).not.toContain('QUANTUM');
    expect(sysgen(room, ['SHOW/HEX QUANT'])).toMatch(/^QUANTUM +14 +14 +2 +7FFF/m);
  });

  it.each([
    ['SET QUANTUM 1', '%SYSGEN-W-SETMIN, Value set to minimum for parameter QUANTUM'],
    ['SET DEFPRI 99999999999', '%SYSGEN-W-SETMAX'],
    ['SET QUANTUM soon', 'QUANTUM takes a number'],
    ['SET NOTHING 1', '%SYSGEN-E-NOPARAM'],
    ['SHOW PQL', '%SYSGEN-E-AMBIGUOUS'],
    ['SET SCSNODE OTHER', '%SYSGEN-E-FIXED'],
    ['SET STARTUP_P1 "TOO LONG"', 'of up to 4 characters'],
    ['USE NOTHING', 'file not found'],
    ['USE SYS$SYSTEM:STARTUP.COM', 'it is not a parameter file'],
    ['CONNECT XAA0/ADAPTER=3', 'loading a driver is not available'],
    ['SHOW/DEVICE=LP', 'LPDRIVER'],
    ['SHOW/STARTUP', 'SYS$SYSTEM:STARTUP.COM'],
  ])('answers %s', (line, answer) => expect(sysgen(room, [line])).toContain(answer));

  it('changes only dynamic parameters at WRITE ACTIVE, and nothing without it', () => {
    sysgen(room, ['SET WSINC 0']);
    expect(valueOf(room, 'WSINC')).toBe('150');
    const shown = sysgen(room, ['SET WSINC 0', 'SET DEFPRI 6', 'SET WSMAX 999', 'WRITE ACTIVE']);
    expect(shown).toContain('WSMAX takes WRITE CURRENT and a reboot');
    expect([valueOf(room, 'WSINC'), valueOf(room, 'WSMAX')]).toEqual(['0', '32768']);
    expect(sysgen(room, ['USE CURRENT', 'SHOW WSINC'])).toMatch(/WSINC +150/);
  });

  it('keeps the work area in a file', () => {
    sysgen(room, ['SET USERD1 %XFFFFFFFF', 'WRITE MINE']);
    expect(sysgen(room, ['USE MINE', 'SHOW USERD1', 'SET . DEFAULT', 'SHOW .'])).toMatch(
      /USERD1 +4294967295[^]*USERD1 +0 /,
    );
  });

  it('lets a student look, but not write', () => {
    const shown = sysgen(
      room,
      ['USE CURRENT', 'WRITE ACTIVE', 'WRITE CURRENT'],
      'ALPHA',
      'STUDENT',
    );
    expect(shown).toMatch(/^\s*%SYSTEM-F-NOCMKRNL[^]*-RMS-E-PRV/);
  });
});

test("CURRENT is one node's, lasts, and yields to a later setting of the host's", () => {
  const room = new MachineRoom(['ALPHA', 'BETA', 'GAMMA'], { QUANTUM: 30 }).boot();
  sysgen(room, ['USE CURRENT', 'SET QUANTUM 5', 'SET MAXPROCESSCNT 40', 'WRITE CURRENT']);
  expect(textOf(room.cluster.disk.read(CURRENT_FILE))).toBe(
    'VAX/VMS parameters, format 1\nMAXPROCESSCNT 40\nQUANTUM 5 OVER 30\n',
  );
  expect(valueOf(room, 'QUANTUM')).toBe('30');
  room.powerCycle();
  expect([valueOf(room, 'QUANTUM'), valueOf(room, 'QUANTUM', 'BETA')]).toEqual(['5', '30']);
  expect(room.logIn().command('SHOW MEMORY')).toMatch(/Process Entry Slots +40/);
  room.fault('sysgen ALPHA QUANTUM 7');
  room.powerCycle();
  expect([valueOf(room, 'QUANTUM'), valueOf(room, 'MAXPROCESSCNT')]).toEqual(['7', '40']);
  expect(sysgen(room, ['USE DEFAULT', 'SHOW QUORUM'])).toMatch(/QUORUM +2/);
});

test('a setting that cannot boot says why, and a conversational boot repairs it for good', () => {
  const room = new MachineRoom().boot();
  expect(sysgen(room, ['SET NPAGEDYN 60000000', 'WRITE CURRENT'])).toContain('%SYSGEN-W-NOBOOT');
  expect(room.powerCycle()).toMatch(/%SYSBOOT-F-NOBOOT, .*NPAGEDYN[^]*BOOT\/R5:1.*\n>>> $/);
  expect(room.state()).toBe('halted');
  expect(room.type('@DU0GEN', 'CONTINUE')).toMatch(/%SYSBOOT-E-NOBOOT.*\nSYSBOOT> $/);
  expect(room.type('WRITE CURRENT', 'USE NONE', 'FROB')).toMatch(
    /NOWRITE[^]*no such file[^]*IVVERB/,
  );
  room.type('SET NPAGEDYN 100000', 'CONTINUE');
  room.powerCycle();
  expect(valueOf(room, 'NPAGEDYN')).toBe('100000');
});

test.each([
  ['VAX/VMS parameters, format 2\n', 'it has format 2'],
  ['VAX/VMS parameters, format 1\nQUANTUM 0\n', 'QUANTUM must be a whole number'],
  ['', 'it is not a parameter file'],
])('SYSBOOT refuses %j, and keeps it when it is replaced', (text, reason) => {
  const room = new MachineRoom().boot();
  room.save(CURRENT_FILE, text);
  expect(room.powerCycle()).toContain(`%SYSBOOT-F-NOTPARAM, cannot use VAXVMSSYS.PAR: ${reason}`);
  room.type(CONTROL_P, 'B/1', 'C');
  room.powerCycle();
  expect(room.logIn().command('DIRECTORY SYS$SYSTEM:*.PAR')).toMatch(/PAR;2[^]*PAR;1/);
});

test('the first format is still read, however an editor has saved it', () => {
  const defaults = resolveParameters({ SCSNODE: 'ALPHA', QUORUM: 2 });
  const baseline = { defaults, hostNames: ['QUORUM'] };
  const saved = `\ufeff${FROZEN.trim().replaceAll('\n', '\r\n')}`;
  for (const bytes of [Buffer.from(FROZEN), Buffer.from(saved), Buffer.from(saved, 'utf16le')])
    expect(decodeCurrent(bytes, baseline)).toEqual({
      ...defaults,
      QUANTUM: 5,
      QUORUM: 1,
      STARTUP_P1: 'MIN',
    });
  expect(decodeParameters(encodeParameters(defaults), baseline)).toEqual(defaults);
});

test.each([2, 3])('with any one size at its limit, a node boots or says why (%d)', (limit) => {
  const sizing = /PAGE|COUNT|CNT|SIZE?$|TBL|^WS|^FREE|^GBL/;
  const room = new MachineRoom(['ALPHA'], { STARTUP_P1: 'MIN' }).boot();
  for (const [name, row] of Object.entries(NUMERIC_PARAMETERS).filter(([key]) =>
    sizing.test(key),
  )) {
    room.save(CURRENT_FILE, `VAX/VMS parameters, format 1\n${name} ${row[limit]} OVER 16384`);
    const printed = room.powerCycle();
    const isUp = room.cluster.node('ALPHA').acceptsLogins;
    if (!isUp) expect(`${name}: ${printed}`).toMatch(/-F-NOBOOT/);
  }
});

test("PQL_DCPULM limits what $CREPRC makes, and neither a login nor the system's processes", () => {
  const room = new MachineRoom(['ALPHA'], { PQL_DCPULM: 500 }).boot();
  const show = 'WRITE SYS$OUTPUT F$GETJPI(0,"CPULIM")';
  const student = room.logIn('ALPHA', 'STUDENT');
  expect(student.command(show).trim()).toBe('0');
  expect(student.command(`SPAWN/NOLOG ${show}`).trim()).toBe('500');
  const { processes, addressSpaces } = room.cluster.node('ALPHA').executive!;
  expect(addressSpaces.headerOf(processes.withName('OPCOM', 1)!).cpuLimit).toBe(0);
});
