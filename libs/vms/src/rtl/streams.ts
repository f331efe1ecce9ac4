// Streams of records, each a line of text, from or to a device or a file. A file is read whole when
// it is opened; what is written to one reaches the disk, in one atomic step, when it is closed.
import { bytesOf, RMS, textOf } from '../defs';
import type { Frame, Routine } from '../exec';
import { type FileSpec, rewriteFile } from '../files';
import { decodeText } from '../text';
import { readDevice, type ReadOptions, writeDevice } from './device-io';
import { failure } from './failure';

/** Text is split into lines at one go, which must not keep the node from its cluster for long. */
export const MAX_TEXT_BYTES = 8 * 2 ** 20;

/** What a stream cannot do, it leaves out. */
export interface Stream {
  /** The full name of its file or device. */
  readonly name: string;
  /** Gives undefined at the end. */
  get?(frame: Frame, options: ReadOptions): Routine<string | undefined>;
  put?(frame: Frame, text: string): Routine;
  close?(frame: Frame): Routine;
}

/** Work on records costs processor time, and lets others run, once in this many. */
const RECORDS_PER_YIELD = 256;

export function checkTextSize(sizeBytes: number, limitBytes = MAX_TEXT_BYTES): void {
  if (sizeBytes <= limitBytes) return;
  throw failure(
    `%RMS-E-TOOBIG, the text is larger than the limit of ${limitBytes / 2 ** 20} MiB`,
    RMS.FUL,
  );
}

export function linesIn(bytes: Uint8Array): string[] {
  checkTextSize(bytes.length);
  return decodeText(bytes);
}

export function encodeText(lines: readonly string[], lineEnd = '\n'): Uint8Array {
  return bytesOf(lines.map((line) => line + lineEnd).join(''));
}

/** Adds lines in the file's own style of line end. UTF-16 and padded files are first made plain. */
export function appendText(bytes: Uint8Array, lines: readonly string[]): Uint8Array {
  if (lines.length === 0) return bytes;
  checkTextSize(bytes.length);
  const text = textOf(bytes);
  if (text.includes('\0') || text.includes('\x1a'))
    return encodeText([...decodeText(bytes), ...lines]);
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
  const isUnfinished = text !== '' && !/[\r\n]/.test(text.slice(-1));
  return bytesOf(text + (isUnfinished ? lineEnd : '') + textOf(encodeText(lines, lineEnd)));
}

export function deviceStream(device: string): Stream {
  let hasEnded = false;
  return {
    name: device,
    put: (frame, text) => writeDevice(frame, device, text),
    *get(frame, options): Routine<string | undefined> {
      const { text, ending } = hasEnded
        ? { text: '', ending: 'control-z' }
        : yield* readDevice(frame, device, options);
      // Text that Ctrl/Z ended is a record, and the end of the file comes after it.
      hasEnded = ending !== 'return' && text !== '';
      return ending === 'return' || hasEnded ? text : undefined;
    },
  };
}

/** A stream over records that are already at hand. `next` gives undefined after the last. */
export function readingStream(name: string, next: () => string | undefined): Stream {
  let count = 0;
  return {
    name,
    *get(): Routine<string | undefined> {
      if (++count % RECORDS_PER_YIELD === 0) yield;
      return next();
    },
  };
}

export function appendingStream(name: string, file: FileSpec): Stream {
  const lines: string[] = [];
  let sizeBytes = 0;
  return {
    name,
    *put(_, text): Routine {
      checkTextSize(sizeBytes + text.length + 1);
      sizeBytes += text.length + 1;
      if (lines.push(text) % RECORDS_PER_YIELD === 0) yield;
    },
    *close(frame): Routine {
      if (lines.length > 0) yield* rewriteFile(frame, file, (bytes) => appendText(bytes, lines));
    },
  };
}
