// The disk in memory and the disk in a host directory must be indistinguishable to a node.
import { execFileSync } from 'node:child_process';
import {
  linkSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  truncateSync,
  utimesSync,
} from 'node:fs';
import { join } from 'node:path';
import { DirectoryDisk } from '@vaxcluster/host';
import { bytesOf, type Disk, DiskError, MAX_FILE_BYTES, MemoryDisk, textOf } from '@vaxcluster/vms';
import { scratchDirectories } from './support/host';

const scratch = scratchDirectories();

function reasonOf(operation: () => unknown): string {
  try {
    operation();
    return 'no error';
  } catch (error) {
    if (error instanceof DiskError) return error.reason;
    throw error;
  }
}

describe.each<[string, () => Disk]>([
  ['in memory', () => new MemoryDisk()],
  ['in a directory', () => new DirectoryDisk(scratch())],
])('a disk %s', (_, makeDisk) => {
  let disk: Disk;
  beforeEach(() => {
    disk = makeDisk();
    disk.makeDirectory(['D', 'E']);
    disk.write(['D', 'F'], bytesOf('one'));
  });

  test('tells its size and its free space', () => {
    const { totalBytes, freeBytes } = disk.space();
    expect(freeBytes).toBeGreaterThan(0);
    expect(totalBytes).toBeGreaterThanOrEqual(freeBytes);
  });

  it('writes, copies, lists and removes', () => {
    disk.copy(['D', 'F'], ['D', 'F;1']);
    disk.write(['D', 'F'], bytesOf('three'));
    disk.makeDirectory(['D']);
    expect(disk.list(['D'])).toMatchObject([
      { name: 'E', isDirectory: true },
      { name: 'F', isDirectory: false, sizeBytes: 5 },
      { name: 'F;1', sizeBytes: 3 },
    ]);
    disk.remove(['D', 'F']);
    disk.remove(['D', 'E']);
    expect(disk.list(['D']).map(({ name }) => textOf(disk.read(['D', name])))).toEqual(['one']);
  });

  it('moves a file with its date, and a directory with its files', () => {
    const [, { modifiedMs }] = disk.list(['D']);
    disk.rename(['D', 'F'], ['D', 'E', 'G']);
    disk.rename(['D', 'E'], ['H']);
    expect(disk.list(['D'])).toEqual([]);
    expect(disk.list(['H'])).toMatchObject([{ name: 'G', sizeBytes: 3, modifiedMs }]);
  });

  it.each<[string, (disk: Disk) => unknown]>([
    ['missing', (disk) => disk.read(['D', 'X'])],
    ['missing', (disk) => disk.list(['D', 'F'])],
    ['missing', (disk) => disk.write(['X', 'F'], bytesOf(''))],
    ['missing', (disk) => disk.remove(['X'])],
    ['exists', (disk) => disk.copy(['D', 'F'], ['D', 'F'])],
    ['exists', (disk) => disk.makeDirectory(['D', 'F', 'G'])],
    ['missing', (disk) => disk.rename(['D', 'X'], ['D', 'Y'])],
    ['missing', (disk) => disk.rename(['D', 'F'], ['X', 'F'])],
    ['exists', (disk) => disk.rename(['D', 'E'], ['D', 'F'])],
    ['denied', (disk) => disk.rename(['D'], ['D', 'E', 'D'])],
    ['denied', (disk) => disk.rename(['D', 'F'], ['..', 'F'])],
    ['denied', (disk) => disk.read(['D'])],
    ['denied', (disk) => disk.write(['D', 'E'], bytesOf(''))],
    ['denied', (disk) => disk.remove(['D'])],
    ['denied', (disk) => disk.remove([])],
    ['too-large', (disk) => disk.write(['D', 'F'], new Uint8Array(MAX_FILE_BYTES + 1))],
  ])('says %s for mistake %#, and loses nothing', (reason, operation) => {
    expect(reasonOf(() => operation(disk))).toBe(reason);
    expect(textOf(disk.read(['D', 'F']))).toBe('one');
  });

  it.each(['..', '.', '', '.hidden', 'a/b', 'a\\b', 'a\0', 'x'.repeat(256)])(
    'refuses bad name %#',
    (name) => {
      expect(reasonOf(() => disk.write(['D', name], bytesOf('')))).toBe('denied');
      expect(reasonOf(() => disk.list([name]))).toBe('denied');
    },
  );
});

it('a disk in memory fills up, and deleting makes room', () => {
  const disk = new MemoryDisk({ capacityBytes: 4 });
  disk.write(['A'], bytesOf('123'));
  expect(reasonOf(() => disk.write(['B'], bytesOf('45')))).toBe('full');
  disk.remove(['A']);
  expect(reasonOf(() => disk.write(['B'], bytesOf('4567')))).toBe('no error');
});

describe('a disk in a directory', () => {
  let top: string;
  let disk: Disk;
  beforeEach(() => {
    top = scratch({ 'disk/F': 'old', 'disk/.writing-1': 'half', 'disk2/SECRET': 'secret' });
    disk = new DirectoryDisk(join(top, 'disk'));
  });

  it('follows no link that leads outside, and shows only plain files', () => {
    symlinkSync('../disk2', join(top, 'disk/OUT'));
    symlinkSync('../disk2/SECRET', join(top, 'disk/LEAK'));
    symlinkSync('../disk2/NEW', join(top, 'disk/DANGLING'));
    symlinkSync('F', join(top, 'disk/INSIDE'));
    execFileSync('mkfifo', [join(top, 'disk/PIPE')]);
    expect(disk.list([]).map(({ name }) => name)).toEqual(['F', 'INSIDE']);
    const attempts = [
      () => disk.read(['LEAK']),
      () => disk.read(['PIPE']),
      () => disk.list(['OUT']),
      () => disk.copy(['OUT', 'SECRET'], ['COPY']),
      () => disk.write(['OUT', 'NEW'], bytesOf('')),
      () => disk.remove(['OUT', 'SECRET']),
      () => disk.makeDirectory(['OUT', 'NEW']),
      () => disk.rename(['F'], ['OUT', 'NEW']),
      () => disk.rename(['OUT', 'SECRET'], ['MOVED']),
      () => disk.rename(['LEAK'], ['MOVED']),
    ];
    expect(attempts.map(reasonOf)).toEqual(attempts.map(() => 'denied'));
    disk.write(['LEAK'], bytesOf('mine'));
    disk.write(['DANGLING'], bytesOf('mine'));
    expect(readdirSync(join(top, 'disk2'))).toEqual(['SECRET']);
    expect(readFileSync(join(top, 'disk2/SECRET'), 'utf8')).toBe('secret');
  });

  it('replaces a file without touching the old one, and leaves nothing beside it', () => {
    linkSync(join(top, 'disk/F'), join(top, 'reader'));
    disk.write(['F'], bytesOf('new'));
    expect(readFileSync(join(top, 'reader'), 'utf8')).toBe('old');
    expect(readdirSync(join(top, 'disk'))).toEqual(['.writing-1', 'F']);
  });

  it('copies what a link leads to, since a moved link would break', () => {
    symlinkSync('F', join(top, 'disk/INSIDE'));
    disk.makeDirectory(['D']);
    disk.rename(['INSIDE'], ['D', 'G']);
    expect(textOf(disk.read(['D', 'G']))).toBe('old');
    expect(disk.list([]).map(({ name }) => name)).toEqual(['D', 'F']);
  });

  it('gives a copy the date of the original', () => {
    utimesSync(join(top, 'disk/F'), 0, 1_000_000.123);
    disk.copy(['F'], ['G']);
    expect(disk.list([]).map(({ modifiedMs }) => modifiedMs)).toEqual([
      1_000_000_123, 1_000_000_123,
    ]);
  });

  it('does not read a file that is too large', () => {
    truncateSync(join(top, 'disk/F'), MAX_FILE_BYTES + 1);
    expect(() => disk.read(['F'])).toThrow('/F: larger than 160 MiB');
  });
});
