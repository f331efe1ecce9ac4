// The cluster disk as a host directory, which every node and the user's editor share.
// A file is written under a hidden name, flushed, and then renamed, so a reader or a crash sees the
// old contents or the new. Only plain files and directories inside the root exist: a symbolic link
// that leads outside it, a device and a hidden file are all as good as absent.
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { codeOf, systemErrorText } from '@vaxcluster/sim';
import {
  checkPath,
  checkSize,
  type Disk,
  type DiskEntry,
  DiskError,
  diskError,
  type DiskErrorCause,
  type DiskPath,
  type DiskSpace,
  isDiskName,
} from '@vaxcluster/vms';

const TEMPORARY_PREFIX = '.writing-';
/** A temporary file this old was left by a node that died while writing it. */
const ABANDONED_MS = 3_600_000;

const CAUSES: Record<string, DiskErrorCause> = {
  ENOENT: 'missing',
  ENOTDIR: 'missing',
  EEXIST: 'exists',
  ENOSPC: 'full',
  EDQUOT: 'full',
  EFBIG: 'too-large',
  EACCES: 'denied',
  EPERM: 'denied',
  EROFS: 'denied',
  EISDIR: 'denied',
  ENOTEMPTY: 'denied',
  EINVAL: 'denied',
  ELOOP: 'denied',
  ENAMETOOLONG: 'denied',
};

export class DirectoryDisk implements Disk {
  private readonly root: string;

  /** Creates the directory if need be. Throws if it cannot be used. */
  constructor(directory: string) {
    try {
      fs.mkdirSync(directory, { recursive: true });
      fs.accessSync(directory, fs.constants.R_OK | fs.constants.W_OK | fs.constants.X_OK);
      this.root = fs.realpathSync.native(directory);
    } catch (cause) {
      const reason = codeOf(cause) === 'EEXIST' ? 'not a directory' : systemErrorText(cause);
      throw new Error(`cannot use ${resolve(directory)} as the cluster disk: ${reason}`, { cause });
    }
  }

  space(): DiskSpace {
    const { bsize, blocks, bavail } = attempt([], () => fs.statfsSync(this.root));
    return { totalBytes: blocks * bsize, freeBytes: bavail * bsize };
  }

  list(directory: DiskPath): DiskEntry[] {
    return attempt(directory, () => {
      const place = this.locate(directory);
      const names = fs.readdirSync(place).sort();
      names
        .filter((name) => name.startsWith(TEMPORARY_PREFIX))
        .forEach((name) => sweep(join(place, name)));
      return names.filter(isDiskName).flatMap((name) => this.entryOf(place, name) ?? []);
    });
  }

  read(file: DiskPath): Uint8Array {
    return attempt(file, () => {
      const { buffer, byteOffset, length } = fs.readFileSync(this.locateFile(file));
      return new Uint8Array(buffer, byteOffset, length);
    });
  }

  write(file: DiskPath, bytes: Uint8Array): void {
    checkSize(file, bytes.length);
    attempt(file, () => publish(this.slotFor(file), bytes, fs.renameSync));
  }

  copy(from: DiskPath, to: DiskPath): void {
    const bytes = this.read(from);
    const { atimeMs, mtimeMs } = attempt(from, () => fs.statSync(this.locate(from)));
    attempt(to, () =>
      publish(this.slotFor(to), bytes, (temporary, slot) => {
        fs.utimesSync(temporary, atimeMs / 1000, mtimeMs / 1000);
        claim(temporary, slot);
      }),
    );
  }

  rename(from: DiskPath, to: DiskPath): void {
    const source = attempt(from, () => this.slotFor(from));
    if (attempt(from, () => fs.lstatSync(source).isSymbolicLink())) {
      // A link would lead somewhere else from its new place.
      this.copy(from, to);
      return this.remove(from);
    }
    attempt(to, () => {
      const slot = this.slotFor(to);
      if (fs.lstatSync(slot, { throwIfNoEntry: false }))
        throw diskError('exists', to, 'already exists');
      fs.renameSync(source, slot);
      for (const place of new Set([dirname(slot), dirname(source)])) flushDirectory(place);
    });
  }

  remove(file: DiskPath): void {
    attempt(file, () => {
      const slot = this.slotFor(file);
      if (fs.lstatSync(slot).isDirectory()) fs.rmdirSync(slot);
      else fs.unlinkSync(slot);
      flushDirectory(dirname(slot));
    });
  }

  makeDirectory(directory: DiskPath): void {
    attempt(directory, () => {
      for (let depth = 1; depth <= directory.length; depth++) {
        fs.mkdirSync(this.slotFor(directory.slice(0, depth)), { recursive: true });
      }
      this.locate(directory);
    });
  }

  /** Where something that exists really is, once links are followed. */
  private locate(path: DiskPath): string {
    const place = fs.realpathSync.native(join(this.root, ...path));
    if (!this.holds(place)) throw diskError('denied', path, 'a link leads outside the disk');
    return place;
  }

  private locateFile(file: DiskPath): string {
    const place = this.locate(file);
    const stats = fs.statSync(place);
    if (!stats.isFile()) throw diskError('denied', file, 'not a plain file');
    checkSize(file, stats.size);
    return place;
  }

  /** The place for a name in a directory that exists. A link in that place is not followed. */
  private slotFor(path: DiskPath): string {
    if (path.length === 0) throw diskError('denied', path, 'is a directory');
    return join(this.locate(path.slice(0, -1)), path[path.length - 1]);
  }

  private holds(place: string): boolean {
    return join(place, sep).startsWith(join(this.root, sep));
  }

  private entryOf(directory: string, name: string): DiskEntry | undefined {
    try {
      const place = join(directory, name);
      const isLink = fs.lstatSync(place).isSymbolicLink();
      if (isLink && !this.holds(fs.realpathSync.native(place))) return undefined;
      const stats = fs.statSync(place);
      const isDirectory = stats.isDirectory();
      if (!isDirectory && !stats.isFile()) return undefined;
      const modifiedMs = Math.round(stats.mtimeMs);
      return { name, isDirectory, sizeBytes: isDirectory ? 0 : stats.size, modifiedMs };
    } catch {
      // A broken link, or a file that another node has just deleted.
      return undefined;
    }
  }
}

function attempt<Result>(path: DiskPath, operation: () => Result): Result {
  checkPath(path);
  try {
    return operation();
  } catch (error) {
    if (error instanceof DiskError) throw error;
    throw diskError(CAUSES[codeOf(error) ?? ''] ?? 'failed', path, systemErrorText(error));
  }
}

type Move = (temporary: string, slot: string) => void;

function publish(slot: string, bytes: Uint8Array, move: Move): void {
  const temporary = join(dirname(slot), TEMPORARY_PREFIX + randomUUID());
  try {
    fs.writeFileSync(temporary, bytes, { flag: 'wx', flush: true });
    move(temporary, slot);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
  flushDirectory(dirname(slot));
}

/** Fails if the name is taken, as a rename would not. Not every file system has hard links. */
function claim(temporary: string, slot: string): void {
  try {
    fs.linkSync(temporary, slot);
  } catch (error) {
    if (codeOf(error) === 'EEXIST') throw error;
    const { atime, mtime } = fs.statSync(temporary);
    fs.copyFileSync(temporary, slot, fs.constants.COPYFILE_EXCL);
    fs.utimesSync(slot, atime, mtime);
  }
}

function flushDirectory(directory: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(directory, 'r');
    fs.fsyncSync(descriptor);
  } catch {
    // Windows and some shared folders cannot flush a directory; the change itself is made.
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function sweep(temporary: string): void {
  try {
    if (Date.now() - fs.lstatSync(temporary).ctimeMs > ABANDONED_MS) fs.unlinkSync(temporary);
  } catch {
    // Its writer has finished with it, or another node has swept it.
  }
}
