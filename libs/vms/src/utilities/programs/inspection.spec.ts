import { VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import { Workstation } from '../../dcl/testing/workstation';
import { bytesOf } from '../../defs';
import { loginDirectory } from '../../files';

const routine = (name: string, rest = ''): string =>
  `.TITLE ${name}\n.PSECT CODE,EXE,NOWRT\n.ENTRY ${name},^M<R2>\n${rest}\nMOVL #1,R0\nRET\n.END ${name === 'MAIN' ? name : ''}`;
const built = (): Workstation =>
  new Workstation({ 'MAIN.MAR': routine('MAIN', 'PUSHAB G^SYS$EXIT') }).build('MAIN');

test('ANALYZE shows what an object file and an image hold', () => {
  const station = built();
  expect(station.command('ANALYZE/OBJECT MAIN')).toMatch(
    /module name: "MAIN"[^]*psect 1 "CODE" allocation: 12 [^]*symbol "MAIN" psect: 1.*entry mask: %X'0004'[^]*STA_GBL +symbol: "SYS\$EXIT"\n\tTIR\$C_STO_PICR[^]*NO errors/,
  );
  expect(station.command('ANALYZE/OBJECT/GSD MAIN')).not.toMatch(/TIR/);
  expect(station.command('ANALYZE/IMAGE MAIN')).toMatch(
    /executable[^]*transfer address: %X'00000200'[^]*%X'00000200' to %X'000003FF', page count: 1/,
  );
});

test('DUMP reads from right to left', () => {
  new Workstation({ 'A.TXT': 'ABCDEFGHIJKLMNOPQ\n' }).expectDialogue(`
    $ DUMP A.TXT

    Dump of file DUA0:[SYSTEM]A.TXT;1
    End of file block 1

    Virtual block number 1 (00000001), 18 (0012) bytes

     504F4E4D 4C4B4A49 48474645 44434241 ABCDEFGHIJKLMNOP 000000
                                00000A51 Q.               000010`);
  expect(built().command('DUMP/RECORDS MAIN.MAR')).toMatch(/Record number 1 \(00000001\), 11 /);
  expect(
    built()
      .command('DUMP/BYTE/BLOCKS=(START:2,COUNT:1) MAIN.EXE')
      .match(/Virtual.*|.* 000000$/gm),
  ).toEqual([
    'Virtual block number 2 (00000002), 512 (0200) bytes',
    expect.stringMatching(/ 9F 9F 00 04 /),
  ]);
});

test('a damaged object file or image gives a VMS error, wherever the damage is', () => {
  const station = built();
  const damaged = (type: string, change: (bytes: Uint8Array) => Uint8Array): void =>
    station.save(`BAD${type}`, change(bytesOf(station.load(`MAIN${type}`))));
  damaged('.OBJ', (bytes) => bytes.subarray(0, 100));
  expect(station.command('LINK BAD')).toMatch(/^%LINK-F-BADFORMAT, the object file is cut short/);
  expect(station.command('ANALYZE/OBJECT BAD')).toMatch(/^%ANALYZE-E-ERRORS, .*cut short/);
  damaged('.EXE', (bytes) => bytes.subarray(0, 600));
  expect(station.command('RUN BAD')).toMatch(/^%DCL-W-ACTIMAGE.*\n.*\n-SYSTEM-.-BADIMGHDR/);
  expect(station.command('INSTALL ADD SYS$LOGIN:BAD')).toMatch(/BADIMGHDR/);
  for (let offset = 0; offset < 0xd0; offset += 5) {
    damaged('.EXE', (bytes) => bytes.with(offset, bytes[offset] ^ 0xa5));
    expect(station.command('RUN BAD')).toMatch(/^(%(DCL|SYSTEM|DEBUG)-[^]*)?$/);
  }
  expect(station.console).not.toMatch(/BUG/);
});

test('the CLUSTER option, typed at SYS$INPUT, keeps each form beside its processor', () => {
  const names = ['MAIN', 'FORM1', 'FORM2', 'PROCESS1', 'PROCESS2'];
  const station = new Workstation(
    Object.fromEntries(names.map((name) => [`${name}.MAR`, routine(name)])),
  );
  station.command(`MACRO ${names.join()}`);
  for (const line of [
    'LINK/MAP/FULL MAIN, SYS$INPUT/OPTIONS',
    'CLUSTER = ONE,,,FORM1,PROCESS1',
    'CLUSTER = TWO,,,FORM2,PROCESS2',
  ])
    station.type(line);
  expect(station.type('^Z', 1000)).not.toMatch(/%/);
  expect(
    station
      .load('MAIN.MAP')
      .match(/^0000\w{4} +R-\w+/gm)
      ?.map((line) => line.replace(/ +R-/, ' ')),
  ).toEqual([
    '00000200 FORM1',
    '00000206 PROCESS1',
    '00000400 FORM2',
    '00000406 PROCESS2',
    '00000600 MAIN',
  ]);
  expect(station.command('RUN MAIN')).toBe('');
});

test.each([
  ['20,000 lines', `${'ADDL3 #1,4(R1),R2\n'.repeat(20_000)}.END`, /^$/, 200],
  ['a macro that calls itself', '.MACRO M\nNOP\nM\n.ENDM\nM\n.END', /MACTOODEEP/, 10],
  [
    'repeat blocks within one another',
    '.REPT 9999\n.REPT 9999\n;\n.ENDR\n.ENDR\n.END',
    /EXPTOOBIG/,
    200,
  ],
])(
  'the assembly of %s gives way to the cluster all the while',
  (_, source, message, leastSteps) => {
    const cluster = new VirtualCluster({});
    cluster.disk.makeDirectory(loginDirectory('SYSTEM'));
    cluster.disk.write([...loginDirectory('SYSTEM'), 'BIG.MAR'], bytesOf(source));
    cluster.boot('ALPHA', 'BETA');
    const terminal = new VirtualTerminal(cluster, 'ALPHA');
    const membership = () => cluster.node('BETA').clusterStatus()?.members;
    const [before, startUs] = [membership(), cluster.nowUs];
    expect(terminal.command('MACRO BIG').trim()).toMatch(message);
    // Each time that it gives way is charged as a millisecond, in which the node serves its port.
    expect((cluster.nowUs - startUs) / 1000).toBeGreaterThan(leastSteps);
    expect(membership()).toEqual(before);
  },
);
