// Puts a user's own files on a cluster disk, under names that VMS can spell.
import { parse } from 'node:path';
import { type Disk, loginDirectory } from '@vaxcluster/vms';

const MAX_FIELD_LENGTH = 39;

export interface NamedFile {
  /** As VMS knows it: `NAME.TYPE`. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** In capitals, with an underscore for each character that a VMS name cannot hold. */
export function vmsNameOf(path: string): string {
  const field = (text: string): string =>
    text
      .replace(/[^\w$-]/gu, '_')
      .toUpperCase()
      .slice(0, MAX_FIELD_LENGTH);
  const { name, ext } = parse(path);
  return `${field(name)}.${field(ext.slice(1))}`;
}

export function copyToLoginDirectory(disk: Disk, files: readonly NamedFile[]): void {
  const directory = loginDirectory('SYSTEM');
  disk.makeDirectory(directory);
  for (const { name, bytes } of files) disk.write([...directory, name], bytes);
}
