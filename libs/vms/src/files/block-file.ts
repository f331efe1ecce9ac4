// An open file as plain blocks, for a channel. The blocks are the host file's bytes as they are.
import { RMS, VmsError } from '../defs';
import type { BlockWrite, ChannelFile, Frame, Routine } from '../exec';
import { contentsOf } from './files';
import { BLOCK_BYTES } from './header';
import { entryOf } from './lookup';
import type { OpenFile } from './open-file';
import { carryOut, onVolume } from './volume';

/** The zeros that fill out a last block do not make the file longer. */
function withBlocks(contents: Uint8Array, blocks: readonly BlockWrite[]): Uint8Array {
  const end = blocks.reduce((most, [block]) => Math.max(most, (block + 1) * BLOCK_BYTES), 0);
  const result = new Uint8Array(Math.max(contents.length, end));
  result.set(contents);
  for (const [block, bytes] of blocks) result.set(bytes, block * BLOCK_BYTES);
  let { length } = result;
  while (length > contents.length && result[length - 1] === 0) length--;
  return result.subarray(0, length);
}

export class BlockFile implements ChannelFile {
  contents: Uint8Array = new Uint8Array();

  constructor(private readonly file: OpenFile) {}

  get isWritable(): boolean {
    return this.file.options.writes;
  }

  /** Reads the file. One that is empty and open for writing first gets so many blocks of zeros. */
  *load(frame: Frame, blockCount: number): Routine {
    yield* onVolume(frame, 'read', (xqp) => this.read(xqp));
    if (blockCount === 0 || this.contents.length > 0 || !this.isWritable) return;
    yield* this.rewrite(frame, (old) =>
      old.length > 0 ? old : new Uint8Array(blockCount * BLOCK_BYTES),
    );
  }

  writeBlocks(frame: Frame, blocks: () => readonly BlockWrite[]): Routine {
    return this.rewrite(frame, (contents) => withBlocks(contents, blocks()));
  }

  close(frame: Frame): Routine {
    return this.file.close(frame);
  }

  private *read(frame: Frame): Routine {
    yield;
    this.contents = contentsOf(frame, entryOf(frame, this.file.spec));
  }

  /** It is read anew each time, so that blocks which others have written are kept. */
  private rewrite(frame: Frame, edit: (contents: Uint8Array) => Uint8Array): Routine {
    return onVolume(frame, 'change', (xqp) => {
      const entry = entryOf(xqp, this.file.spec);
      // Once it has been closed, somebody else's file may have taken its name.
      if (entry.header.owner !== this.file.header.owner) throw new VmsError(RMS.FNF);
      const bytes = edit(contentsOf(xqp, entry));
      this.contents = bytes;
      return carryOut(xqp, [(disk) => disk.write(entry.version.path, bytes)]);
    });
  }
}
