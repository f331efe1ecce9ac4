// A cluster disk that lives as long as the object: for tests, scenarios and throwaway nodes.
import type { Disk, DiskEntry, DiskPath, DiskSpace } from '../host';
import { checkPath, checkSize, diskError } from './disk-rules';

interface File {
  readonly bytes: Uint8Array;
  readonly modifiedMs: number;
}
interface Directory {
  readonly entries: Map<string, File | Directory>;
  readonly modifiedMs: number;
}

export interface MemoryDiskOptions {
  /** Dates the files, in milliseconds since 1970. Default: always 0. */
  readonly nowMs?: () => number;
  /** Default: 1 GiB. */
  readonly capacityBytes?: number;
}

export class MemoryDisk implements Disk {
  private readonly root: Directory = { entries: new Map(), modifiedMs: 0 };
  private readonly nowMs: () => number;
  private readonly totalBytes: number;
  private freeBytes: number;

  constructor({ nowMs = () => 0, capacityBytes = 2 ** 30 }: MemoryDiskOptions = {}) {
    this.nowMs = nowMs;
    this.totalBytes = this.freeBytes = capacityBytes;
  }

  space(): DiskSpace {
    return { totalBytes: this.totalBytes, freeBytes: this.freeBytes };
  }

  list(directory: DiskPath): DiskEntry[] {
    return [...this.directoryAt(directory).entries]
      .sort(([one], [other]) => (one < other ? -1 : 1))
      .map(([name, entry]) => ({
        name,
        isDirectory: 'entries' in entry,
        sizeBytes: 'bytes' in entry ? entry.bytes.length : 0,
        modifiedMs: entry.modifiedMs,
      }));
  }

  read(file: DiskPath): Uint8Array {
    return this.fileAt(file).bytes.slice();
  }

  write(file: DiskPath, bytes: Uint8Array): void {
    checkSize(file, bytes.length);
    this.store(file, { bytes: new Uint8Array(bytes), modifiedMs: this.nowMs() });
  }

  copy(from: DiskPath, to: DiskPath): void {
    const file = this.fileAt(from);
    if (this.find(to)) throw diskError('exists', to, 'already exists');
    this.store(to, file);
  }

  rename(from: DiskPath, to: DiskPath): void {
    const entry = this.find(from);
    if (!entry) throw diskError('missing', from, 'no such file');
    if (this.find(to)) throw diskError('exists', to, 'already exists');
    if (from.every((name, index) => to[index] === name))
      throw diskError('denied', to, 'is inside itself');
    this.directoryAt(to.slice(0, -1)).entries.set(to[to.length - 1], entry);
    this.directoryAt(from.slice(0, -1)).entries.delete(from[from.length - 1]);
  }

  remove(file: DiskPath): void {
    const entry = this.find(file);
    const isEmptyDirectory = entry && 'entries' in entry && entry.entries.size === 0;
    if (!isEmptyDirectory || file.length === 0) this.freeBytes += this.fileAt(file).bytes.length;
    this.directoryAt(file.slice(0, -1)).entries.delete(file[file.length - 1]);
  }

  makeDirectory(directory: DiskPath): void {
    checkPath(directory);
    let parent = this.root;
    for (const name of directory) {
      const entry = parent.entries.get(name) ?? { entries: new Map(), modifiedMs: this.nowMs() };
      if ('bytes' in entry) throw diskError('exists', directory, 'a file is in the way');
      parent.entries.set(name, entry);
      parent = entry;
    }
  }

  private store(path: DiskPath, file: File): void {
    const replacedBytes = this.find(path) ? this.fileAt(path).bytes.length : 0;
    const growthBytes = file.bytes.length - replacedBytes;
    if (growthBytes > this.freeBytes) throw diskError('full', path, 'the disk is full');
    this.directoryAt(path.slice(0, -1)).entries.set(path[path.length - 1], file);
    this.freeBytes -= growthBytes;
  }

  private find(path: DiskPath): File | Directory | undefined {
    checkPath(path);
    let entry: File | Directory | undefined = this.root;
    for (const name of path)
      entry = entry && 'entries' in entry ? entry.entries.get(name) : undefined;
    return entry;
  }

  private fileAt(path: DiskPath): File {
    const entry = this.find(path);
    if (!entry) throw diskError('missing', path, 'no such file');
    if ('entries' in entry) throw diskError('denied', path, 'is a directory');
    return entry;
  }

  private directoryAt(path: DiskPath): Directory {
    const entry = this.find(path);
    if (!entry || 'bytes' in entry) throw diskError('missing', path, 'no such directory');
    return entry;
  }
}
