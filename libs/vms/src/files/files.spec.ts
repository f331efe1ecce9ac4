import { VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import { bytesOf, type Disk, DiskError, textOf } from '@vaxcluster/vms';
import fc from 'fast-check';
import { expectDialogue, Workstation } from '../dcl/testing/workstation';
import { MemoryDisk } from '../disk';

function write(user: { command(line: string): string }, file: string, text: string): string {
  return [`OPEN/WRITE F ${file}`, `WRITE F "${text}"`, 'CLOSE F']
    .map((line) => user.command(line))
    .join('');
}

/** Each version of A.TXT, newest first, as `number:contents`. */
function versions(user: Workstation): string[] {
  const shown = user.command('TYPE A.TXT;*');
  return [...shown.matchAll(/A\.TXT;(\d+)\n\n(.*)/g)].map(
    ([, number, text]) => `${number}:${text}`,
  );
}

const hostNames = (disk: Disk, ...path: string[]) => disk.list(path).map(({ name }) => name);

test("the newest version is the host's own file, in the host's own spelling", () => {
  const user = new Workstation({ 'a.Txt': 'from the editor' });
  write(user, 'A.TXT', 'from VMS');
  expect(user.load('a.Txt')).toBe('from VMS\n');
  user.save('a.Txt', 'edited again');
  expect(versions(user)).toEqual(['2:edited again', '1:from the editor']);
});

test('format 1 lies on the host as it always will', () => {
  const user = new Workstation({ 'a.txt': 'one' });
  for (const text of ['two', 'three']) write(user, 'A.TXT', text);
  user.command('PURGE/KEEP=2');
  user.command('SET FILE/OWNER=[200,1]/PROTECTION=W A.TXT');
  const { disk } = user.cluster;
  expect(hostNames(disk, 'SYSTEM')).toEqual(['a.txt', '~vms']);
  expect(hostNames(disk, 'SYSTEM', '~vms')).toEqual(['A.TXT;2', 'A.TXT;3.hdr']);
  expect(textOf(disk.read(['SYSTEM', '~vms', 'A.TXT;3.hdr']))).toBe(
    'owner=[200,1]\nprotection=S:RWED,O:RWED,G:RE,W:\n',
  );
  expect(hostNames(disk, '~vms')).toEqual(['format']);
  expect(textOf(disk.read(['~vms', 'format']))).toBe('1\n');
  expect(hostNames(disk)).not.toContain('SYSEXE');
});

test('versions behave as a list does, whatever is created and deleted', () => {
  const step = fc.record({
    act: fc.constantFrom('next', 'numbered', 'delete', 'purge'),
    number: fc.integer({ min: 1, max: 6 }),
  });
  const user = new Workstation();
  fc.assert(
    fc.property(fc.array(step, { maxLength: 10 }), (steps) => {
      user.command('DELETE A.TXT;*');
      const model = new Map<number, string>();
      steps.forEach(({ act, number }, index) => {
        const highest = Math.max(0, ...model.keys());
        if (act === 'delete') {
          user.command(`DELETE A.TXT;${number}`);
          model.delete(number);
        } else if (act === 'purge') {
          user.command('PURGE A.TXT');
          for (const version of model.keys()) if (version < highest) model.delete(version);
        } else {
          write(user, act === 'next' ? 'A.TXT' : `A.TXT;${number}`, `text${index}`);
          const version = act === 'next' ? highest + 1 : number;
          if (!model.has(version)) model.set(version, `text${index}`);
        }
      });
      const newestFirst = [...model].sort(([one], [other]) => other - one);
      expect(versions(user)).toEqual(newestFirst.map(([number, text]) => `${number}:${text}`));
      if (model.size > 0) expect(user.load('A.TXT')).toBe(`${newestFirst[0][1]}\n`);
    }),
    { seed: 7, numRuns: 20 },
  );
});

/** Takes so many changes and then no more, as the disk does from a node that dies. */
class DyingDisk extends MemoryDisk {
  changesLeft = Infinity;
  private change(): void {
    if (this.changesLeft-- <= 0) throw new DiskError('failed', 'the node is dead');
  }
  override write(...args: Parameters<Disk['write']>): void {
    this.change();
    super.write(...args);
  }
  override copy(...args: Parameters<Disk['copy']>): void {
    this.change();
    super.copy(...args);
  }
  override rename(...args: Parameters<Disk['rename']>): void {
    this.change();
    super.rename(...args);
  }
  override remove(...args: Parameters<Disk['remove']>): void {
    this.change();
    super.remove(...args);
  }
}

test.each([
  ['COPY B.TXT A.TXT', ['one', 'two', 'three']],
  ['COPY B.TXT A.TXT;9', ['one', 'two', 'three']],
  ['DELETE A.TXT;3', ['one', 'two']],
  ['PURGE', ['three']],
  ['COPY/PROTECTION=W B.TXT A.TXT', ['one', 'two', 'three']],
  ['RENAME B.TXT A.TXT', ['one', 'two', 'three']],
  ['RENAME A.TXT C.TXT', ['one', 'two']],
])('a node that dies at any point of %s loses nothing, and renumbers nothing', (command, kept) => {
  for (let changes = 0, isDone = false; !isDone; changes++) {
    const disk = new DyingDisk();
    const user = new Workstation({ 'a.txt': 'one', 'b.txt': 'new' }, { disk });
    for (const text of ['two', 'three']) write(user, 'A.TXT', text);
    disk.changesLeft = changes;
    isDone = user.command(command) === '';
    disk.changesLeft = Infinity;
    expect(write(user, 'A.TXT', 'later')).toBe('');
    const found = versions(user).reverse();
    const numbered = ['1:one', '2:two', '3:three'];
    expect(found.at(-1)).toMatch(':later');
    expect(found.filter((version) => kept.includes(version.split(':')[1]))).toEqual(
      numbered.filter((version) => kept.includes(version.split(':')[1])),
    );
    expect(user.command('TYPE *.TXT;*')).toMatch('\nnew\n');
  }
});

function twoOfThree() {
  const cluster = new VirtualCluster({});
  cluster.boot('ALPHA', 'BETA', 'GAMMA');
  const users = ['ALPHA', 'BETA'].map((node) => new VirtualTerminal(cluster, node));
  write(users[0], 'SOURCE.TXT', 'text');
  return { cluster, users };
}

test('a node without quorum does not write', () => {
  const { cluster, users } = twoOfThree();
  cluster.fault({ kind: 'partition', groups: [['ALPHA'], ['BETA', 'GAMMA']] });
  cluster.run(5000);
  users[0].type('COPY SOURCE.TXT A.TXT');
  cluster.run(1000);
  expect(hostNames(cluster.disk, 'SYSTEM')).toEqual(['SOURCE.TXT']);
});

test('a full disk is an error that loses nothing, and can be cleared', () => {
  const user = new Workstation(
    { 'a.txt': 'x'.repeat(598) },
    { disk: new MemoryDisk({ capacityBytes: 600 }) },
  );
  user.expectDialogue(`
    $ COPY A.TXT A.TXT
    %COPY-E-OPENOUT, error opening DUA0:[SYSTEM]A.TXT; as output
    -RMS-F-FUL, device full (insufficient space for allocation)
    $ WRITE SYS$OUTPUT F$FILE_ATTRIBUTES("A.TXT;1", "EOF")
    2
    $ DELETE A.TXT;1
  `);
});

test('empty headers are read, and a disk is marked when it is first written', () => {
  const disk = new MemoryDisk();
  for (const folder of [['~vms'], ['SYSTEM', '~vms']]) disk.makeDirectory(folder);
  disk.write(['SYSTEM', '~vms', 'A.TXT;2'], bytesOf('old\n'));
  disk.write(['SYSTEM', '~vms', 'A.TXT;7.hdr'], bytesOf(''));
  const user = new Workstation({ 'a.txt': 'new' }, { disk });
  expect(versions(user)).toEqual(['7:new', '2:old']);
  expect(textOf(disk.read(['~vms', 'format']))).toBe('1\n');
});

test('a disk of a later format is refused, and left alone', () => {
  const disk = new MemoryDisk();
  disk.makeDirectory(['~vms']);
  disk.write(['~vms', 'format'], bytesOf('2\n'));
  const user = new Workstation({}, { disk });
  expect(user.command('CREATE A.TXT')).toMatch(
    '-SYSTEM-W-FILESTRUCT, unsupported file structure level',
  );
  expect(user.console).toMatch(
    'the cluster disk has format 2, and this release reads only up to format 1',
  );
  expect(hostNames(disk)).toEqual(['~vms']);
});

test('STUDENT reads anywhere, and writes only in its own tree', () => {
  const user = new Workstation({ 'mine.txt': 'mine' }, { username: 'STUDENT' });
  write(new VirtualTerminal(user.cluster, 'ALPHA'), 'THEIRS.TXT', 'theirs');
  for (const command of [
    'COPY MINE.TXT [SYSTEM]',
    'COPY MINE.TXT [-]',
    'COPY MINE.TXT SYS$SYSTEM:',
    'APPEND MINE.TXT [-.SYSTEM]THEIRS.TXT',
    'OPEN/APPEND F [SYSTEM]THEIRS.TXT',
    'RENAME [SYSTEM]THEIRS.TXT []',
    'DELETE [SYSTEM]*.*;*',
    'CREATE/DIRECTORY [STUDENT2]',
  ]) {
    expect(user.command(command)).toMatch('-RMS-E-PRV, ');
  }
  expect(
    user.command('CREATE/DIRECTORY [.SUB]') + user.command('COPY [SYSTEM]THEIRS.TXT [.SUB]'),
  ).toBe('');
  expect(user.command('TYPE [...]*.TXT')).toMatch(
    /mine\n[^]*\[STUDENT.SUB\]THEIRS.TXT;1\n\ntheirs\n$/,
  );
});

test("the system's own files cannot be changed, even by SYSTEM", () => {
  const user = new Workstation();
  for (const command of [
    'DELETE SYS$SYSTEM:SYS.STB;',
    'COPY NL: SYS$LIBRARY:LIB.MLB',
    'APPEND NL: SYS$SYSTEM:SYS.MAP',
    'SET PROTECTION=W:RWED SYS$SYSTEM:SYS.MAP',
    'RENAME [000000]SYSLIB.DIR OTHER',
    'COPY NL: [000000]QUORUM.DAT',
  ]) {
    expect(user.command(command)).toMatch('-RMS-E-PRV, ');
  }
});

test('names that are not VMS names lead nowhere', () =>
  expectDialogue(
    `
    $ DIRECTORY/NOHEADING/NOTRAILING
    DUA0:[SYSTEM]MAKEFILE.;1
    $ TYPE "../x"
    %RMS-F-SYN, file specification syntax error
    $ TYPE [--]X
    %RMS-F-DIR, error in directory name
    $ TYPE "[.~vms]X"
    %RMS-F-DIR, error in directory name
    $ TYPE BETA::X
    %TYPE-W-SEARCHFAIL, error searching for BETA::X.LIS;
    -SYSTEM-F-NOSUCHNODE, remote node is unknown
    $ TYPE X;40000
    %RMS-F-VER, error in version number
    `,
    { Makefile: '', 'two words.txt': '', 'a.tar.gz': '' },
  ));
