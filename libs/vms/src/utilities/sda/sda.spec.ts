import { VirtualTerminal } from '@vaxcluster/sim';
import { hex, textOf } from '../../defs';
import { Trio } from '../../files/testing/trio';
import { MacroNode } from '../../testing/macro-node';
import { COMMANDS } from './commands';
import { Analyst } from './testing/analyst';

describe('SDA on a running node', () => {
  const node = new MacroNode({ parameters: { PHYSICALPAGES: 8192 } });
  const sda = new Analyst(node.terminal);
  const subject = node.start(
    'SUBJECT',
    `$CREATE FAB=F\n$CONNECT RAB=R\nMOVL #^X5EED,R7\nMOVAB MARK,R8\nMOVAB RING,R9\nMOVAB COLD,R10
    MOVL #^A/warm/,MARK\n$PURGWS_S ALL\n$HIBER_S
    .PSECT DATA,NOEXE,WRT,PAGE
F:  $FAB FNM=<KEPT.DAT>,FAC=PUT
R:  $RAB FAB=F
ALL: .LONG 0,^X3FFFFFFF
MARK: .LONG 0
    .ALIGN QUAD
RING: .LONG 8,8,-8,-8
    .ADDRESS .+8,.+4,.,.-12
    .BLKB 40000
COLD: .ASCII /cold/`,
  );
  beforeAll(() => expect(sda.analyze('/SYSTEM')).toBe('VAX/VMS System Analyzer'));

  it('needs CMKRNL', () => {
    expect(node.logIn('STUDENT').command('ANALYZE/SYSTEM')).toMatch(
      /%SDA-F-NOCMKRNL.*\n-SYSTEM-F-NOPRIV/,
    );
  });

  it("shows the system's own PCB and working set", () => {
    const shown = sda.type('SHOW PROCESS/SYSTEM/PCB/PHD/WORKING_SET');
    sda.type('SET PROCESS SYSTEM');
    expect(shown).toMatch(new RegExp(`PCB address +${sda.value('MMG$AL_SYSPCB')}`));
    expect(shown).not.toContain('%SDA');
  });

  it.each([
    ['G+(50*4)-(4/2)+^O7', '80000145'],
    ['h7a4', '7FFE07A4'],
    ['G(1+1)', '80000002'],
    ['^H10+^X10+^O20+^D16', '00000040'],
    ['2+3*4', '0000000E'],
    ['-10/C', 'FFFFFFFF'],
    ['#0&F0|1\\3', '000000F2'],
    ['1@1F@-4', 'F8000000'],
    ['"AB"', '00004241'],
  ])('%s is %s', (expression, value) => expect(sda.value(expression)).toBe(value));

  it.each([
    ['EVALUATE 1/0', 'DIVZERO'],
    ['EVALUATE (1', 'SYNTAX'],
    ['EVALUATE 1 2', 'SYNTAX'],
    ['EVALUATE ^O9', 'BADNUM'],
    ['EVALUATE 123456789', 'TOOBIG'],
    ['EVALUATE NOSUCH', 'BADSYM'],
    [`EVALUATE ${'('.repeat(100)}`, 'TOODEEP'],
    ['EXAMINE 0', 'NOREAD'],
    ['EXAMINE C0000000', 'NOREAD'],
    ['EXAMINE 8:4', 'BADRANGE'],
    ['FORMAT G0/TYPE=NOSUCH', 'NOSYMBOLS'],
    ['SET PROCESS NOBODY', 'NOSUCHPROC'],
    ['SET PROCESS/INDEX=FFFF', 'NOSUCHPROC'],
    ['SHOW LOCK 7777', 'NOLOCK'],
    ['SHOW DEVICE XYZ', 'NOSUCHDEV'],
    ['SHOW CRASH', 'CMDNOTVLD'],
    ['COPY X', 'CMDNOTVLD'],
    ['READ NOSUCH', 'OPENIN'],
    ['READ SYS$SYSTEM:SYS.MAP', 'NOTSTB'],
  ])('%s is %s', (line, message) => expect(sda.type(line)).toMatch(`%SDA-E-${message}, `));

  it('has help for every command', () => {
    for (const { name } of COMMANDS) expect(sda.type(`HELP ${name}`)).toContain(`Format:  ${name}`);
    expect(sda.type('HELP EXPRESSIONS')).toMatch(/G45A/);
  });

  it('names addresses after symbols, and steps on from the last', () => {
    expect(sda.type('EVALUATE TQE$L_TQBL')).toMatch(/BADSYM/);
    sda.type('READ SYS$SYSTEM:SYSDEF');
    expect(sda.type('EVALUATE TQE$L_TQBL')).toBe('Hex = 00000004   Decimal = 4');
    expect(sda.type('EX SCH$GL_NULLPCB+PCB$T_LNAME')).toBe(
      'SCH$GL_NULLPCB+070:  4C554E04   ".NUL"',
    );
    sda.type('DEFINE BEGIN = .');
    expect(sda.type('EXAMINE ! the next')).toBe('BEGIN+004:  0000004C   "L..."');
    node.terminal.line.type(Uint8Array.from('\x1bOp', (key) => key.charCodeAt(0)));
    node.cluster.run(100);
    expect(node.terminal.text.slice(-80)).toMatch(/BEGIN\+008: .*\n+SDA> $/);
    expect(sda.type('EX BEGIN;20').split('\n')).toEqual([
      `00000000 00000000 0000004C 4C554E04  .NULL...........     ${sda.value('BEGIN')}`,
      expect.stringMatching(sda.value('BEGIN+10')),
    ]);
    expect(sda.type('SEARCH BEGIN-20;40 = "ULL"/STEPS=BYTE')).toMatch(
      `\nMatch at ${sda.value('BEGIN+2')}`,
    );
    expect(sda.type('EVALUATE C/CONDITION')).toMatch(
      /^%SYSTEM-F-ACCVIO, access violation, reason mask=!XB/,
    );
  });

  it("reads another process's registers and pages, in or out of memory, and faults nothing in", () => {
    const faults = node.exec.addressSpaces.headerOf(subject).pageFaults;
    expect(sda.type(`SET PROCESS/ID=${hex(subject.extendedPid)}`)).toBe('');
    expect(sda.type('EX R7')).toBe('R7:  00005EED   "m^.."');
    expect(sda.type('SHOW PAGE_TABLE R8')).toMatch(/TRANS/);
    expect(sda.type('EX @R8')).toMatch(/"warm"/);
    expect(sda.type('SHOW PAGE_TABLE R10')).toMatch(/STX/);
    expect(sda.type('EX @R10')).toMatch(/"cold"/);
    expect(node.exec.addressSpaces.headerOf(subject).pageFaults).toBe(faults);
  });

  it('tells a sound queue from a broken one', () => {
    expect(sda.type('VALIDATE QUEUE R9/SELF')).toBe(
      'Queue is complete, total of 1 element in the queue',
    );
    expect(sda.type('VALIDATE QUEUE R9')).toMatch(/BADFLINK, .* after tracing 0 elements/);
    expect(sda.type('VALIDATE QUEUE R9+10')).toMatch(/BADBLINK, .* after tracing 1 element$/);
    expect(sda.type('VALIDATE QUEUE SCH$GQ_SUSPO')).toBe('The queue is empty');
  });

  it('shows the RMS blocks that SET RMS chooses', () => {
    expect(sda.type('SHOW PROCESS/RMS')).toMatch(
      /IFI 0001: \S+KEPT.DAT;1[^]*FAB\$W_IFI +0001[^]*IRB\$W_ISI +0001[^]*RAB\$L_FAB/,
    );
    sda.type('SET RMS=(NOFAB,NORAB:2)');
    expect(sda.type('SHOW RMS')).toBe(
      'RMS Display Options:  IFB,IRB\nDisplay RMS structures only for IFI=0002.',
    );
    expect(sda.type('SHOW PROCESS/RMS')).toMatch(/No FAB is open/);
  });

  it('agrees with the executive about pool, pages and the working set', () => {
    const { pool, pagedPool, pageFrames } = node.exec;
    const used = (part: string): number =>
      Number(sda.find(`SHOW POOL/${part}/SUMMARY`, /used = (\d+)/));
    expect(used('SRP')).toBe(pool.lookasides.SRP.usage().usedBytes);
    expect(used('PAGED')).toBe(pagedPool.usage().usedBytes);
    expect(sda.type('SHOW POOL/TYPE=PCB')).toMatch(
      new RegExp(`PCB +${hex(subject.address)} +\\d+\n.* \\w\\w0C0120 `),
    );
    const modified = sda.type('SHOW PFN_DATA/MODIFIED').match(/MFYLST/g);
    expect(modified).toHaveLength(pageFrames.modifiedCount);
    expect(sda.type('SHOW PROCESS/WORKING_SET').match(/ VALID/g)).toHaveLength(
      subject.privatePageCount,
    );
    expect(sda.type('SHOW PROCESS/ALL')).not.toMatch(/%SDA/);
  });

  it('does not look past the base of an empty stack', () => {
    for (const stack of ['INTERRUPT', 'EXECUTIVE'])
      expect(sda.type(`SHOW STACK/${stack}`)).toMatch(/SP => +\w{8} +\(THE STACK IS EMPTY.*$/);
  });

  it('writes displays to a file, and a log', () => {
    for (const line of ['SET LOG DIARY', 'SET OUTPUT LISTED', 'EVALUATE 1', 'SET OUTPUT TT'])
      expect(sda.type(line)).toBe('');
    expect(sda.type('EVALUATE 2')).toMatch(/Decimal = 2/);
    sda.type('SET NOLOG');
    const load = (name: string): string => textOf(node.cluster.disk.read(['SYSTEM', name]));
    expect(load('LISTED.LIS')).toBe('Hex = 00000001   Decimal = 1\n');
    expect(load('DIARY.LOG')).toMatch(/SDA> EVALUATE 1\nHex = 00000001[^]*Decimal = 2\n/);
  });

  it('gives the prompt back at Ctrl/C', () => {
    node.terminal.type('SEARCH 0:FFFFFFFF = 12345678');
    node.cluster.run(10);
    expect(node.terminal.line.wantsInput).toBe(false);
    node.terminal.line.type(Uint8Array.of(3));
    node.cluster.run(20);
    expect(sda.value('1+1')).toBe('00000002');
  });

  it('notices that its process has gone', () => {
    node.logIn().command(`STOP/ID=${hex(subject.extendedPid)}`);
    node.cluster.run(500);
    expect(sda.type('SHOW STACK')).toMatch(/NOSUCHPROC/);
    expect(sda.type('SHOW STACK')).toMatch(/Current operating stack \(USER\)/);
  });
});

it('shows both copies of a lock, its queues at the master, and the circuits between the nodes', () => {
  const trio = new Trio();
  for (const [name, lines] of [
    ['ALPHA', ['LOCKLAB', 'ENQ WHEEL PR']],
    ['BETA', ['LOCKLAB', 'ENQ WHEEL PR', 'CONVERT 1 EX']],
    ['GAMMA', ['LOCKLAB', 'ENQ WHEEL PW']],
  ] as const)
    for (const line of lines) trio.command(name, line);
  const [alpha, beta] = ['ALPHA', 'BETA'].map(
    (name) => new Analyst(new VirtualTerminal(trio.cluster, name)),
  );
  for (const sda of [alpha, beta]) sda.analyze('/SYSTEM');
  const csidOf = (name: string): string => alpha.find(`SHOW CLUSTER/NODE=${name}`, /CSID +(\w{8})/);

  const own = beta.find('SHOW LOCK/NAME=WHEEL', /Lock id: {2}(\w{8})/);
  const master = beta.find(
    `SHOW LOCK ${own}`,
    new RegExp(`Process copy of lock (\\w{8}) on system ${csidOf('ALPHA')}`),
  );
  const shown = alpha.type(`SHOW LOCK ${master}`);
  expect(shown).toMatch(
    /Par. id: {2}00000000 {3}Converting to EX.*\nSublocks: {8}0 {3}Granted at {4}PR/,
  );
  expect(shown).toContain('Resource:      0000004C 45454857    WHEEL...  Status:');
  expect(shown).toContain(`Master copy of lock ${own} on system ${csidOf('BETA')}`);
  expect(alpha.type(`SHOW RESOURCE/LOCKID=${master}`)).toMatch(
    new RegExp(`Gr mode\\):\n +\\w{8} {2}PR\n\n.*\n +${master} {2}PR/EX\n\n.*\n +\\w{8} {2}PW$`),
  );
  expect(alpha.type('SHOW CONNECTIONS').match(/VMS\$VAXcluster +open +(BETA|GAMMA)/g)).toHaveLength(
    2,
  );
  expect(alpha.type('SHOW PORTS')).toMatch(/BETA +open +good +good/);
  expect(alpha.type('SHOW DEVICE TTA0')).toMatch(/I\/O request queue\n[^]*C \w{8} .* READVBLK/);
});
