// Records to and from anything but a disk file: a terminal, a mailbox, NL:, or a stream that the
// process holds open, such as a procedure's SYS$INPUT. Transfers run in the caller's own access mode.
import {
  bytesOf,
  DEVICE_BITS,
  DEVICE_CLASS,
  IO_FUNCTION,
  masksOf,
  type Rab,
  RMS,
  SS,
  succeeded,
  textOf,
  type Ucb,
  upcase,
  VmsError,
} from '../defs';
import { type Argument, type Frame, IO_MODIFIER, KEY, type Routine } from '../exec';
import { type ParsedSpec, RECORD_ATTRIBUTE } from '../files';
import { getRecord, IO_FLAG, openStream, putRecords, type Stream } from '../rtl';
import { hasOption, ROP, textAt } from './blocks';

const { AVL, DIR, FOD, IDV, MNT, ODV, RND, SHR } = masksOf(DEVICE_BITS);
export const DISK_CHARACTERISTICS = AVL | DIR | FOD | IDV | MNT | ODV | RND | SHR;

/** Below the least that MAXBUF can be. */
const TERMINAL_READ_BYTES = 1024;
const LINE_CONTROL = ' '.charCodeAt(0);

const READ_MODIFIERS = [
  [ROP.RNE, IO_MODIFIER.NOECHO],
  [ROP.CVT, IO_MODIFIER.CVTLOW],
  [ROP.PTA, IO_MODIFIER.PURGE],
  [ROP.RNF, IO_MODIFIER.NOFILTR],
  [ROP.TMO, IO_MODIFIER.TIMED],
] as const;

const READ_STATUSES: Readonly<Record<number, number>> = {
  [SS.NORMAL]: RMS.NORMAL,
  [SS.CONTROLC]: RMS.CONTROLC,
  [SS.TIMEOUT]: RMS.TMO,
  [SS.BUFFEROVF]: RMS.RTB,
  [SS.ENDOFFILE]: RMS.EOF,
  [SS.HANGUP]: RMS.EOF,
};

export interface Transfer {
  readonly text: string;
  readonly status: number;
  /** For the RAB's STV: a terminal's terminator, or the process that wrote to a mailbox. */
  readonly value: number;
}

export interface Device {
  /** For the FAB's DEV. */
  readonly characteristics: number;
  get(frame: Frame, rab: Rab): Routine<Transfer>;
  put(frame: Frame, rab: Rab, text: string): Routine;
  flush?(frame: Frame): Routine;
  /** A held stream is its opener's to close. */
  close?(frame: Frame): Routine;
}

const promptIn = (frame: Frame, rab: Rab): string =>
  hasOption(rab, ROP.PMT) ? textAt(frame, rab.promptBuffer, rab.promptSize, RMS.PBF) : '';

/** A task on another node is one too. */
class HeldStream implements Device {
  readonly characteristics = DISK_CHARACTERISTICS;

  constructor(private readonly stream: Stream) {}

  *get(frame: Frame, rab: Rab): Routine<Transfer> {
    const text = yield* getRecord(frame, this.stream, { prompt: promptIn(frame, rab) });
    if (text === undefined) throw new VmsError(RMS.EOF);
    return { text: hasOption(rab, ROP.CVT) ? upcase(text) : text, status: RMS.NORMAL, value: 0 };
  }

  put(frame: Frame, _: Rab, text: string): Routine {
    return putRecords(frame, this.stream, [text]);
  }

  *flush(frame: Frame): Routine {
    if (this.stream.flush) yield* this.stream.flush(frame);
  }

  *close(frame: Frame): Routine {
    if (this.stream.close) yield* this.stream.close(frame);
  }
}

class Unit {
  readonly characteristics: number;

  constructor(
    ucb: Ucb,
    private readonly channel: number,
  ) {
    this.characteristics = ucb.characteristics;
  }

  *close(frame: Frame): Routine {
    yield* frame.call('SYS$DASSGN', this.channel);
  }

  /** Gives the status, the count and the second longword of the I/O status block. */
  protected *transfer(
    frame: Frame,
    func: number,
    ...given: Argument[]
  ): Routine<[number, number, number]> {
    const iosb = new Uint32Array(2);
    const parameters = [...given, 0, 0, 0, 0, 0, 0].slice(0, 6);
    const status = yield* frame.call(
      'SYS$QIOW',
      IO_FLAG,
      this.channel,
      func,
      new Uint8Array(iosb.buffer),
      0,
      0,
      ...parameters,
    );
    if (!succeeded(status)) throw new VmsError(RMS.SYS, [status]);
    return [iosb[0] & 0xffff, iosb[0] >>> 16, iosb[1]];
  }

  /** Reads straight into the program's buffer. */
  protected *read(
    frame: Frame,
    rab: Rab,
    func: number,
    size: number,
    ...more: Argument[]
  ): Routine<Transfer> {
    const [status, count, value] = yield* this.transfer(frame, func, rab.userBuffer, size, ...more);
    // A program runs on after Ctrl/Y only if it is continued, and then its read starts again.
    if (status === SS.CONTROLY) return yield* this.read(frame, rab, func, size, ...more);
    if (!(status in READ_STATUSES)) throw new VmsError(RMS.RER, [status]);
    const text = textOf(frame.memory.readBytes(rab.userBuffer, Math.min(count, size)));
    return { text, status: READ_STATUSES[status], value };
  }

  protected *write(frame: Frame, func: number, ...parameters: Argument[]): Routine {
    const [status] = yield* this.transfer(frame, func, ...parameters);
    if (!succeeded(status)) throw new VmsError(RMS.WER, [status]);
  }
}

/** NL: is one too. With ROP=TMO nothing waits, as if the time-out were always 0. */
class Mailbox extends Unit implements Device {
  private hasWritten = false;

  get(frame: Frame, rab: Rab): Routine<Transfer> {
    return this.read(frame, rab, IO_FUNCTION.READVBLK | modifierOf(rab), rab.userSize);
  }

  *put(frame: Frame, rab: Rab, text: string): Routine {
    this.hasWritten = true;
    yield* this.write(
      frame,
      IO_FUNCTION.WRITEVBLK | modifierOf(rab),
      rab.recordBuffer,
      text.length,
    );
  }

  /** The reader is told that the file has ended. A full mailbox is an error, not a wait. */
  override *close(frame: Frame): Routine {
    try {
      if (this.hasWritten)
        yield* this.transfer(frame, IO_FUNCTION.WRITEOF | IO_MODIFIER.NOW | IO_MODIFIER.NORSWAIT);
    } finally {
      yield* super.close(frame);
    }
  }
}

const modifierOf = (rab: Rab): number => (hasOption(rab, ROP.TMO) ? IO_MODIFIER.NOW : 0);

/** The printer is written in the same way. */
class Terminal extends Unit implements Device {
  private hasEnded = false;

  constructor(
    ucb: Ucb,
    channel: number,
    private readonly recordAttributes: number,
  ) {
    super(ucb, channel);
  }

  *get(frame: Frame, rab: Rab): Routine<Transfer> {
    if (this.hasEnded) {
      this.hasEnded = false;
      throw new VmsError(RMS.EOF);
    }
    const func = READ_MODIFIERS.reduce<number>(
      (sum, [option, modifier]) => sum | (hasOption(rab, option) ? modifier : 0),
      IO_FUNCTION.READPROMPT,
    );
    const prompt = bytesOf(promptIn(frame, rab).replace(/^(?![\r\n]|$)/, '\r\n'));
    const size = Math.min(rab.userSize, TERMINAL_READ_BYTES);
    const got = yield* this.read(
      frame,
      rab,
      func,
      size,
      rab.timeoutSeconds,
      0,
      prompt,
      prompt.length,
    );
    const terminator = got.value & 0xffff;
    const isEnd = got.status === RMS.EOF || terminator === KEY.controlZ;
    // Text that Ctrl/Z ended is a record, and the end of the file comes after it.
    this.hasEnded = isEnd && got.text !== '';
    if (isEnd) return { ...got, status: this.hasEnded ? RMS.NORMAL : RMS.EOF };
    return got.status === RMS.NORMAL && terminator === 0 ? { ...got, status: RMS.TNS } : got;
  }

  *put(frame: Frame, rab: Rab, record: string): Routine {
    const isFortran = (this.recordAttributes & RECORD_ATTRIBUTE.FTN) !== 0;
    const isLine = (this.recordAttributes & RECORD_ATTRIBUTE.CR) !== 0;
    const skipped = isFortran ? Math.min(record.length, 1) : 0;
    const control = isFortran
      ? record.charCodeAt(0) || LINE_CONTROL
      : Number(isLine) * LINE_CONTROL;
    const func = IO_FUNCTION.WRITEVBLK | (hasOption(rab, ROP.CCO) ? IO_MODIFIER.CANCTRLO : 0);
    yield* this.write(frame, func, rab.recordBuffer + skipped, record.length - skipped, 0, control);
  }
}

/** `recordAttributes` gives a terminal its carriage control. Throws RMS$_DEV if there is no such device. */
export function* openDevice(
  frame: Frame,
  spec: ParsedSpec,
  recordAttributes: number,
): Routine<Device> {
  const stream = yield* openStream(frame, spec, 'read');
  if (!stream.name.endsWith(':')) return new HeldStream(stream);
  const ucb = frame.exec.devices.find(`_${stream.name}`);
  if (ucb.deviceClass === DEVICE_CLASS.DISK) throw new VmsError(RMS.DEV);
  const channel = new Uint16Array(1);
  const status = yield* frame.call(
    'SYS$ASSIGN',
    `_${stream.name}`,
    new Uint8Array(channel.buffer),
    frame.callerMode,
    0,
  );
  if (!succeeded(status)) throw new VmsError(RMS.DNR, [status]);
  return ucb.deviceClass === DEVICE_CLASS.MAILBOX
    ? new Mailbox(ucb, channel[0])
    : new Terminal(ucb, channel[0], recordAttributes);
}
