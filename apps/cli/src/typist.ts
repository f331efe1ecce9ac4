// Standard input as keystrokes: a line at a time, each ending in Return, and read only when asked.
import { fstatSync, readFileSync } from 'node:fs';
import { bytesOf, decodeText, MAX_FILE_BYTES, textOf } from '@vaxcluster/vms';

const STDIN = 0;
/** A longer line is typed in pieces. */
const MAX_PIECE_BYTES = 4096;

export async function* typedLines(): AsyncGenerator<Uint8Array, void> {
  let isLineOpen = false;
  for await (const keys of standardInput()) {
    for (const [piece] of keys.matchAll(new RegExp(`[^\r]{1,${MAX_PIECE_BYTES}}\r?|\r`, 'g'))) {
      isLineOpen = !piece.endsWith('\r');
      yield bytesOf(piece);
    }
  }
  if (isLineOpen) yield bytesOf('\r');
}

/** A file can be seen whole, and so may be in any encoding that a source file may. */
async function* standardInput(): AsyncGenerator<string> {
  const stats = fstatSync(STDIN);
  if (stats.isFile() && stats.size <= MAX_FILE_BYTES) {
    for (const line of decodeText(readFileSync(STDIN))) yield `${line}\r`;
    return;
  }
  let skip: RegExp | undefined = /^\xef\xbb\xbf/;
  for await (const chunk of process.stdin) {
    const text = textOf(chunk as Uint8Array);
    yield (skip ? text.replace(skip, '') : text).replace(/\r?\n/g, '\r');
    skip = text.endsWith('\r') ? /^\n/ : undefined;
  }
}
