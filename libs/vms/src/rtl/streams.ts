// Streams of records, each a line of text, from or to a device or an open file.
import { bytesOf, RMS, textOf } from '../defs';
import type { Frame, Routine } from '../exec';
import {
  checkTextSize,
  connectTo,
  formatSpec,
  hasFailedWith,
  hasPrologue,
  type OpenFile,
  Records,
  TEXT_ATTRIBUTES,
} from '../files';
import { isParting, type LogicalLink } from '../net';
import { decodeText } from '../text';
import {
  drawOnDevice,
  isMailboxName,
  readDevice,
  type ReadOptions,
  writeDevice,
} from './device-io';

export interface GetOptions extends ReadOptions {
  /** In a shared file, whether the record stays locked until the next operation. @default true */
  readonly locks?: boolean;
}

/** What a stream cannot do, it leaves out. */
export interface Stream {
  /** The full name of its file or device. */
  readonly name: string;
  /** Gives undefined at the end. */
  get?(frame: Frame, options: GetOptions): Routine<string | undefined>;
  put?(frame: Frame, text: string): Routine;
  /** On a terminal: writes without carriage control. */
  draw?(frame: Frame, text: string): Routine;
  /** These two act on the record that was read last. */
  update?(frame: Frame, text: string): Routine;
  remove?(frame: Frame): Routine;
  /** Puts on the disk, where others can read it, what has been written so far. */
  flush?(frame: Frame): Routine;
  close?(frame: Frame): Routine;
}

export function linesIn(bytes: Uint8Array): string[] {
  checkTextSize(bytes.length);
  return hasPrologue(bytes) ? new Records(bytes, TEXT_ATTRIBUTES).all : decodeText(bytes);
}

export function encodeText(lines: readonly string[]): Uint8Array {
  return bytesOf(lines.map((line) => `${line}\n`).join(''));
}

export function deviceStream(device: string): Stream {
  let hasEnded = false;
  return {
    name: device,
    put: (frame, text) => writeDevice(frame, device, text),
    ...(!isMailboxName(device) && { draw: (frame, text) => drawOnDevice(frame, device, text) }),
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

/** Each record is a message. The file ends when the partner closes the link. */
export function linkStream(name: string, link: LogicalLink): Stream {
  return {
    name,
    put: (frame, text) => link.send(frame, bytesOf(text)),
    *get(frame): Routine<string | undefined> {
      try {
        return textOf(yield* link.receive(frame));
      } catch (error) {
        if (isParting(error)) return undefined;
        throw error;
      }
    },
    close: (frame) => link.close(frame),
  };
}

/** It writes at the end of the file, wherever it is reading. */
export function fileStream(file: OpenFile, reads: boolean): Stream {
  const records = connectTo(file);
  const reading: Partial<Stream> = {
    *get(frame, { locks = true }): Routine<string | undefined> {
      try {
        return (yield* records.get(
          frame,
          undefined,
          locks ? {} : { lock: 'none', readsRegardless: true },
        )).text;
      } catch (error) {
        if (hasFailedWith(error, RMS.EOF)) return undefined;
        throw error;
      }
    },
  };
  const writing: Partial<Stream> = {
    *put(frame, text): Routine {
      yield* records.append(frame, text);
    },
    update: (frame, text) => records.update(frame, text),
    remove: (frame) => records.remove(frame),
    flush: (frame) => file.flush(frame),
  };
  return {
    name: formatSpec(file.spec),
    ...(reads && reading),
    ...(file.options.writes && writing),
    close: (frame) => file.close(frame),
  };
}
