import { VirtualTerminal } from '@vaxcluster/sim';
import { MemoryDisk } from '../disk';
import { readLockCounts, snapshotLocks } from '../lock';
import blocks from '../rms/testing/blocks.mar';
import { Trio } from './testing/trio';

const LOCKED = '-RMS-E-FLK, file currently locked by another user';
const lockNames = (trio: Trio, node: string): string[] =>
  snapshotLocks(trio.cluster.node(node).executive!)
    .resources.filter(({ granted }) =>
      granted.some(({ copy, extendedPid }) => copy !== 'master' && extendedPid !== 0),
    )
    .map(({ name }) => name);

test('two opens, on any nodes, agree only if each allows what the other does', () => {
  const trio = new Trio({ 'a.dat': 'one' });
  const ways = ['/READ/SHARE', '/APPEND/SHARE', '/READ', '/APPEND/SHARE=READ', '/APPEND'];
  const table = ways.map((first) => {
    trio.command('ALPHA', `OPEN${first} F A`);
    const row = ways.map((second) => {
      const shown = trio.command('BETA', `OPEN${second} F A`);
      trio.command('BETA', 'CLOSE/NOLOG F');
      return shown.includes(LOCKED) ? 'FLK' : shown || 'yes';
    });
    trio.command('ALPHA', 'CLOSE F');
    return row.join(' ');
  });
  expect(table).toEqual([
    'yes yes yes yes FLK',
    'yes yes FLK FLK FLK',
    'yes FLK yes FLK FLK',
    'yes FLK FLK FLK FLK',
    'FLK FLK FLK FLK FLK',
  ]);
  expect(['ALPHA', 'BETA'].flatMap((node) => lockNames(trio, node))).toEqual([]);
});

test('an open file cannot be deleted or renamed, even by way of its directory', () => {
  const trio = new Trio();
  trio.command('ALPHA', 'CREATE/DIRECTORY [.SUB.DEEP]');
  trio.command('ALPHA', 'OPEN/WRITE F [.SUB.DEEP]A.DAT');
  for (const command of [
    'DELETE [...]A.DAT;',
    'RENAME [...]A.DAT B',
    'RENAME SUB.DIR X',
    'APPEND NL: [.SUB.DEEP]A.DAT',
  ])
    expect(trio.command('BETA', command)).toMatch(LOCKED);
  trio.expectDialogue(`
    BETA$ COPY NL: [.SUB.DEEP]A.DAT
    ALPHA$ WRITE F "still version 1"
    ALPHA$ CLOSE F
    GAMMA$ TYPE [.SUB.DEEP]A.DAT;1
    still version 1
  `);
});

test('a record that one node has read is locked for the others', () => {
  const trio = new Trio({ 'a.dat': 'one\ntwo\n' });
  trio.expectDialogue(`
    ALPHA$ OPEN/READ/WRITE/SHARE F A
    BETA$ OPEN/READ/WRITE/SHARE F A
    ALPHA$ READ F X
    BETA$ READ F X
    %RMS-E-RLK, target record currently locked by another stream
  `);
  trio.command('ALPHA', 'SET PROCESS/NAME=OWNER');
  trio.terminals.GAMMA.command('LOCKLAB');
  expect(trio.command('GAMMA', 'SHOW LOCKS/SYSTEM')).toMatch(
    /^ID .*\n(?=[^]*SYS\$SYS_ID)(?=[^]*F11B\$bCLUSTER).*\n.*\n$/,
  );
  trio.terminals.ALPHA.command('LOCKLAB');
  expect(
    trio
      .command('ALPHA', 'SHOW LOCKS/SYSTEM')
      .split('\n')
      .filter((line) => line.includes('A.DAT'))
      .sort((a, b) => a.length - b.length),
  ).toEqual([
    expect.stringMatching(/Granted +NL +ALPHA +OWNER +RMS\$A.DAT;1 \w{8}$/),
    expect.stringMatching(/Granted +CW +ALPHA +OWNER +F11B\$aA.DAT;1 \w{8}$/),
    expect.stringMatching(/Granted +EX +ALPHA +OWNER +RMS\$A.DAT;1 \w{8} \/ 1$/),
  ]);
  trio.expectDialogue(`
    ALPHA$ EXIT
    ALPHA$ WRITE/UPDATE F "ONE"
    BETA$ READ F X
    BETA$ READ F Y
    ALPHA$ READ/NOLOCK F Z
    ALPHA$ WRITE/UPDATE F "TWO"
    %RMS-W-RNL, record not locked
    BETA$ WRITE SYS$OUTPUT X, " ", Y
    ONE two
  `);
});

test('a log can be read as far as it has been flushed, and a dead writer leaves just that', () => {
  const trio = new Trio();
  trio.install(
    'LOGGER',
    `${blocks}
      $FAB_STORE FAB=F,SHR=GET
      BEGIN CREATE
      PUT first
      SLEEP 1000
      $FLUSH R
      PUT second
      $HIBER_S`,
  );
  trio.start('ALPHA', 'RUN LOGGER');
  trio.cluster.run(200);
  trio.expectDialogue(`
    BETA$ OPEN/SHARE F A
    BETA$ READ F X
    %RMS-E-EOF, end of file detected
    BETA$ WAIT 00:00:01
    BETA$ READ F X
    BETA$ SHOW SYMBOL X
      X = "first"
    BETA$ CLOSE F
  `);
  trio.cluster.kill('ALPHA');
  trio.cluster.run(5000);
  trio.expectDialogue(`
    GAMMA$ APPEND NL: A.DAT
    GAMMA$ TYPE A.DAT
    first
  `);
});

const APPENDER = `
  $ OPEN/APPEND/SHARE F LOG.DAT
  $ I = 0
  $ LOOP: I = I + 1
  $ WRITE F P1, " ", I
  $ COPY NL: MARK.TXT
  $ IF I .LT. 12 THEN GOTO LOOP
  $ CLOSE F`;
const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);

test.each([undefined, 20, 33, 47, 61])(
  'appends and new versions from three nodes lose nothing, with one killed after %s ms',
  (killAfterMs) => {
    const trio = new Trio({ 'append.com': APPENDER, 'log.dat': '' });
    const shown = (['ALPHA', 'BETA', 'GAMMA'] as const).map((node) =>
      trio.start(node, `@APPEND ${node}`),
    );
    trio.cluster.run(killAfterMs ?? 1);
    if (killAfterMs) trio.cluster.kill('ALPHA');
    else trio.awaitPrompts('ALPHA');
    trio.awaitPrompts('BETA', 'GAMMA');
    expect(shown.flatMap((lines) => lines())).toEqual([]);

    const from = (node: string): number[] =>
      [...trio.load('log.dat').matchAll(new RegExp(`${node} (\\d+)\n`, 'g'))].map(([, number]) =>
        Number(number),
      );
    const alphas = from('ALPHA').length;
    expect(['ALPHA', 'BETA', 'GAMMA'].map(from)).toEqual([
      upTo(killAfterMs ? alphas : 12),
      upTo(12),
      upTo(12),
    ]);
    const marks = [...trio.command('BETA', 'DIRECTORY MARK.TXT').matchAll(/;(\d+)/g)].map(
      ([, version]) => Number(version),
    );
    expect(marks.reverse()).toEqual(upTo(marks.length));
    expect(killAfterMs ? [23 + alphas, 24 + alphas] : [36]).toContain(marks.length);
  },
);

test("a node that dies holding the volume's lock keeps the others waiting only until it is removed", () => {
  const trio = new Trio({ 'a.txt': 'one', 'b.txt': 'two' });
  trio.start('ALPHA', 'COPY B.TXT A.TXT');
  // It has moved version 1 aside, and not yet put version 2 in its place.
  const isHalfWay = (): boolean =>
    !trio.cluster.disk.list(['SYSTEM']).some(({ name }) => name === 'a.txt');
  trio.cluster.afterEachSlice(() => isHalfWay() && trio.cluster.pause('ALPHA'));
  expect(trio.cluster.runUntil(isHalfWay, 1000)).toBe(true);
  expect(lockNames(trio, 'ALPHA')).toEqual(['F11B$vCLUSTER']);
  const shown = trio.start('BETA', 'TYPE A.TXT');
  trio.cluster.run(1000);
  expect(shown()).toEqual([]);
  trio.awaitPrompts('BETA');
  expect(shown()).toEqual(['one']);
});

test.each(['RUN SPIN', 'SET PROCESS/SUSPEND WRITER', 'STOP WRITER'])(
  "%s cannot catch a process while it has the volume's lock",
  (command) => {
    const trio = new Trio({
      'a.txt': 'one',
      'loop.com': '$ LOOP: COPY NL: B.TXT\n$ DELETE B.TXT;\n$ GOTO LOOP',
    });
    trio.install('SPIN', '10$: BRB 10$');
    const other = new VirtualTerminal(trio.cluster, 'ALPHA');
    other.command('SET PROCESS/PRIORITY=17');
    trio.command('ALPHA', 'SET PROCESS/NAME=WRITER/PRIORITY=1');
    trio.start('ALPHA', '@LOOP');
    expect(trio.cluster.runUntil(() => lockNames(trio, 'ALPHA').includes('F11B$vCLUSTER'))).toBe(
      true,
    );
    if (command === 'RUN SPIN') other.type('SET PROCESS/PRIORITY=15');
    other.type(command);
    const shown = trio.start('BETA', 'TYPE A.TXT');
    trio.cluster.run(100);
    expect(shown()).toEqual(['one']);
    expect(lockNames(trio, 'ALPHA')).toEqual([]);
  },
);

const LEDGER = `${blocks}
      $FAB_STORE FAB=F,FAC=<GET,PUT,UPD>,SHR=<GET,PUT,UPD>,ORG=REL,RFM=FIX,MRS=#4,FOP=CIF
      BEGIN CREATE
      $RAB_STORE RAB=R,RBF=BUFFER,RSZ=#4,ROP=WAT
      KEY 2
      $PUT R
      KEY 1
      $PUT R
`;

test('a counter in a relative file counts every update from three nodes', () => {
  const trio = new Trio();
  trio.install(
    'COUNT',
    `${LEDGER}
      MOVL #15,R6
AGAIN: $GET R
      CHECK
      INCL BUFFER
      $UPDATE R
      CHECK
      SOBGTR R6,AGAIN
      SLEEP 1000
      $GET R
      SAY <!UL>,BUFFER
      RET`,
  );
  const shown = (['ALPHA', 'BETA', 'GAMMA'] as const).map((node) => trio.start(node, 'RUN COUNT'));
  trio.cluster.run(3000);
  expect(shown.map((lines) => lines())).toEqual([['45'], ['45'], ['45']]);
});

describe('with record 1 locked by another node', () => {
  function held(option: string, program: string): [Trio, () => string[]] {
    const trio = new Trio();
    trio.install(
      'HOLDER',
      `${LEDGER} $RAB_STORE RAB=R,ROP=<ULK,${option}>\n $FIND R\n SLEEP 500\n KEY 2\n DO FIND\n $HIBER_S`,
    );
    trio.install(
      'OTHER',
      `${LEDGER.replaceAll('$PUT R', '')}
      .MACRO TRY OPTIONS
      $RAB_STORE RAB=R,ROP=<OPTIONS>
      DO FIND
      .ENDM
      ${program}
      $EXIT_S`,
    );
    trio.start('ALPHA', 'RUN HOLDER');
    trio.cluster.run(200);
    const shown = trio.start('BETA', 'RUN OTHER');
    trio.cluster.run(200);
    return [trio, shown];
  }

  test.each([
    ['LOC', 'RLK RLK RLK OK_RRL'],
    ['RLK', 'RLK RLK OK_RLK OK_RRL'],
    ['REA', 'RLK NORMAL OK_RLK OK_RRL'],
  ])('as %s, a find that is plain, REA, NLK or RRL gets %s', (option, statuses) => {
    const [, shown] = held(option, '.IRP X,<LOC,REA,NLK,RRL>\n TRY X\n .ENDR');
    expect(shown().join(' ')).toBe(statuses);
  });

  test('manual locks stay until they are released', () => {
    const [, shown] = held(
      'LOC',
      'KEY 2\n TRY ULK\n TRY ULK\n DO RELEASE\n DO RELEASE\n TRY ULK\n DO FREE\n DO FREE',
    );
    expect(shown().join(' ')).toBe('NORMAL OK_ALK NORMAL RNL NORMAL NORMAL RNL');
  });

  test('a wait can time out, and otherwise ends when that node dies', () => {
    const [trio, shown] = held('LOC', 'MOVB #1,R+RAB$B_TMO\n TRY <WAT,TMO>\n TRY WAT');
    trio.cluster.run(3000);
    expect(shown()).toEqual(['TMO']);
    trio.cluster.kill('ALPHA');
    trio.awaitPrompts('BETA');
    expect(shown()).toEqual(['TMO', 'OK_WAT']);
  });

  test('Ctrl/Y ends a wait, and leaves no lock behind', () => {
    const [trio] = held('LOC', 'TRY WAT');
    trio.terminals.BETA.line.type(Uint8Array.of(0x19));
    trio.awaitPrompts('BETA');
    trio.command('BETA', 'STOP');
    expect(lockNames(trio, 'BETA')).toEqual([]);
  });

  test('two who wait for each other are a deadlock', () => {
    const [trio] = held('WAT', 'KEY 2\n TRY ULK\n KEY 1\n TRY WAT');
    trio.cluster.run(4000);
    expect(
      `${trio.terminals.ALPHA.text}${trio.terminals.BETA.text}`.match(/DEADLOCK/g),
    ).toHaveLength(1);
  });
});

test('logging in, listing, running and reading built-in files take no lock', () => {
  const trio = new Trio();
  trio.install('NOTHING', 'MOVL #1,R0\n RET');
  const counts = () =>
    ['ALPHA', 'BETA'].map((node) => readLockCounts(trio.cluster.node(node).executive!));
  const before = counts();
  expect(Math.max(...before.flatMap((all) => Object.values(all)))).toBeLessThan(5);
  for (const command of [
    'DIRECTORY/FULL',
    'RUN NOTHING',
    'SEARCH SYS$SYSTEM:SYS.MAP EXE$OPEN',
    'OPEN F SYS$SYSTEM:SYS.MAP',
    'CLOSE F',
  ])
    expect(trio.command('ALPHA', command)).not.toMatch(/^%/);
  expect(counts()).toEqual(before);
});

test("the cluster's own files outlive DELETE, RENAME and OPEN", () => {
  const disk = new MemoryDisk();
  const trio = new Trio({}, disk);
  const before = disk.read(['CLUSTER.DAT']);
  trio.command('ALPHA', 'SET DEFAULT [000000]');
  for (const command of [
    'DELETE *.DAT;*',
    'RENAME CLUSTER.DAT X',
    'OPEN/APPEND F CLUSTER',
    'COPY NL: CLUSTER.DAT',
    'DELETE *.*;*',
  ])
    expect(trio.command('ALPHA', command)).toMatch('-RMS-E-PRV, ');
  expect(disk.read(['CLUSTER.DAT'])).toEqual(before);
});
