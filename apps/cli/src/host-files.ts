// Reads the user's own files, to be put on a cluster disk.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError, type NamedFile, systemErrorText, vmsNameOf } from '@vaxcluster/sim';
import { MAX_FILE_BYTES } from '@vaxcluster/vms';
import { warn } from './output';

/** A scenario may sit in a crowded directory; this much of it is copied. */
const MAX_NEIGHBOUR_BYTES = 64 * 1024 * 1024;

export interface HostFile extends NamedFile {
  readonly path: string;
}

export function readHostFile(path: string, limitBytes = MAX_FILE_BYTES): HostFile {
  try {
    if (statSync(path).size > limitBytes) throw new Error('it is too large');
    return { path, name: vmsNameOf(path), bytes: readFileSync(path) };
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${systemErrorText(error)}`);
  }
}

/** The files that the user named. Two that VMS could not tell apart are an error. */
export function readNamedFiles(paths: readonly string[]): HostFile[] {
  const files = [...new Set(paths)].map((path) => readHostFile(path));
  for (const file of files) {
    const first = files.find(({ name }) => name === file.name);
    if (first && first !== file) {
      throw new InputError(`${first.path} and ${file.path} would both be ${file.name} under VMS`);
    }
  }
  return files;
}

/** The visible files of a directory. One that cannot be copied is left out, with a warning. */
export function readNeighbours(directory: string): HostFile[] {
  const files = new Map<string, HostFile>();
  let roomBytes = MAX_NEIGHBOUR_BYTES;
  for (const path of visibleFiles(directory)) {
    try {
      const file = readHostFile(path, roomBytes);
      if (files.has(file.name)) throw new Error(`${path} would be a second ${file.name}`);
      files.set(file.name, file);
      roomBytes -= file.bytes.length;
    } catch (error) {
      warn(`not copied: ${systemErrorText(error)}`);
    }
  }
  return [...files.values()];
}

/** Those whose names need no change come first, so that they keep them. */
function visibleFiles(directory: string): string[] {
  const isRenamed = (path: string): number =>
    Number(vmsNameOf(path) !== basename(path).toUpperCase());
  return readdirSync(directory)
    .filter((name) => !name.startsWith('.'))
    .sort()
    .map((name) => join(directory, name))
    .filter(isRegularFile)
    .sort((one, other) => isRenamed(one) - isRenamed(other));
}

function isRegularFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
