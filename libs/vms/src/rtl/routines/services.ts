// System services in simpler form: one item at a time, and results in strings of any class.
import { DVI, hex, JPI, LIB, SS, succeeded, SYI, textOf } from '../../defs';
import type { Argument, Frame, Routine } from '../../exec';
import { askDevice, askProcess, askSystem, longOf } from '../items';
import { longArgument, type Routines, setOptionalLong, wordArgument } from './arguments';
import { giveText, textArgument } from './descriptors';

const BUFFER_BYTES = 1024;
const TEXT_ITEMS = {
  process: [JPI.ACCOUNT, JPI.IMAGNAME, JPI.PRCNAM, JPI.TERMINAL, JPI.USERNAME] as number[],
  device: [DVI.DEVNAM, DVI.FULLDEVNAM, DVI.ALLDEVNAM] as number[],
  system: [
    SYI.NODENAME,
    SYI.VERSION,
    SYI.NODE_HWTYPE,
    SYI.NODE_SWTYPE,
    SYI.NODE_SWVERS,
  ] as number[],
};

/**
 * Calls a service that fills a buffer, which `place` puts among its arguments. The text goes to the
 * caller's argument `index`, and its length to `lengthIndex`.
 */
function* relay(
  frame: Frame,
  service: string,
  [lengthIndex, index]: readonly [number, number],
  place: (length: Argument, buffer: Argument) => Argument[],
): Routine<number> {
  const [length, buffer] = [new Uint8Array(2), new Uint8Array(BUFFER_BYTES)];
  const status = yield* frame.call(service, ...place(length, { describe: buffer }));
  if (!succeeded(status)) return status;
  const stored = yield* giveText(
    frame,
    index,
    textOf(buffer.subarray(0, longOf(length))),
    lengthIndex,
  );
  return stored === SS.NORMAL ? status : stored;
}

function format(frame: Frame, service: string): Routine<number> {
  const [control, , , ...parameters] = frame.arguments();
  return relay(frame, service, [1, 2], (length, buffer) => [
    control,
    length,
    buffer,
    ...parameters,
  ]);
}

/** An item goes to argument `index` as a number, and to the next as text with its length after that. */
function* giveItem(
  frame: Frame,
  index: number,
  item: Uint8Array,
  text: string | undefined,
): Routine<number> {
  const wantsText = frame.argument(index + 1) !== 0;
  if (text !== undefined && !wantsText) return LIB.INVARG;
  if (text === undefined && frame.argument(index) !== 0) {
    setOptionalLong(frame, index, 0);
    frame.memory.writeBytes(frame.argument(index), item);
  }
  return wantsText
    ? yield* giveText(frame, index + 1, text ?? `${longOf(item)}`, index + 2)
    : SS.NORMAL;
}

export const SERVICE_ROUTINES: Routines = {
  LIB$SYS_FAO: (frame) => format(frame, 'SYS$FAO'),
  LIB$SYS_FAOL: (frame) => format(frame, 'SYS$FAOL'),
  LIB$SYS_ASCTIM: (frame) =>
    relay(frame, 'SYS$ASCTIM', [0, 1], (length, buffer) => [
      length,
      buffer,
      frame.argument(2),
      longArgument(frame, 3, 0),
    ]),
  LIB$SYS_GETMSG: (frame) =>
    relay(frame, 'SYS$GETMSG', [1, 2], (length, buffer) => [
      longArgument(frame, 0),
      length,
      buffer,
      longArgument(frame, 3, 0),
      frame.argument(4),
    ]),
  LIB$SYS_TRNLOG(frame) {
    const [name, table, mode, mask] = [0, 3, 4, 5].map((index) => frame.argument(index));
    const skipped = mask === 0 ? 0 : frame.memory.readByte(mask);
    return relay(frame, 'SYS$TRNLOG', [1, 2], (length, buffer) => [
      name,
      length,
      buffer,
      table,
      mode,
      skipped,
    ]);
  },
  *LIB$GETJPI(frame) {
    const code = longArgument(frame, 0);
    const item = yield* askProcess(
      frame,
      code,
      hex(longArgument(frame, 1, 0)),
      textArgument(frame, 2, ''),
    );
    return yield* giveItem(
      frame,
      3,
      item,
      TEXT_ITEMS.process.includes(code) ? textOf(item) : undefined,
    );
  },
  *LIB$GETDVI(frame) {
    const code = longArgument(frame, 0);
    const item = yield* askDevice(
      frame,
      code,
      textArgument(frame, 2, ''),
      wordArgument(frame, 1, 0),
    );
    return yield* giveItem(
      frame,
      3,
      item,
      TEXT_ITEMS.device.includes(code) ? textOf(item) : undefined,
    );
  },
  *LIB$GETSYI(frame) {
    const code = longArgument(frame, 0);
    const item = yield* askSystem(frame, code, textArgument(frame, 5, ''));
    return yield* giveItem(
      frame,
      1,
      item,
      TEXT_ITEMS.system.includes(code) ? textOf(item) : undefined,
    );
  },
};
