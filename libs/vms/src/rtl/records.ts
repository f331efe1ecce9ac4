// Record I/O by name. A name such as SYS$OUTPUT may lead to a device, to a file, or to a stream that
// the process holds open, and no caller needs to know which.
//
// A process's open streams belong to an access mode, and are closed when that mode is run down.
import { Mode } from '@vaxcluster/vax';
import { RMS, VmsError } from '../defs';
import { type Facility, type Frame, PerProcess, type Routine } from '../exec';
import {
  closeFiles,
  DISK_DEVICE,
  findFile,
  formatSpec,
  isOnDisk,
  isTask,
  openFile,
  openNewFile,
  type ParsedSpec,
  parseSpec,
  permanentFileName,
  requireSegmentRoom,
  type Sharing,
  translateSpec,
} from '../files';
import { LogicalLink } from '../net';
import { deviceStream, fileStream, type GetOptions, linkStream, type Stream } from './streams';

/** A stream's number must fit in a byte. */
const MAX_OPEN_STREAMS = 255;

export type Access = 'read' | 'write' | 'append' | 'update';

interface OpenStream {
  readonly stream: Stream;
  readonly mode: number;
  /** For a file that was opened by its first use: how it was asked for. */
  readonly key?: string;
}

/** By the number in each one's logical name. */
type OpenStreams = Map<number, OpenStream>;

const streamsOf = (frame: Frame): OpenStreams => frame.exec.stateOf(recordsFacility).of(frame);

/** The stream that a specification leads to, unless it names a file on the disk. */
function streamWithoutFile(frame: Frame, spec: ParsedSpec): Stream | undefined {
  if (spec.permanentFile !== undefined) {
    const stream = streamsOf(frame).get(spec.permanentFile)?.stream;
    if (!stream) throw new VmsError(RMS.IFI);
    // It is its opener's to close.
    return { ...stream, close: undefined };
  }
  if (isOnDisk(spec) || spec.node) return undefined;
  try {
    return deviceStream(
      `${frame.exec.devices.nameOf(frame.exec.devices.find(`_${spec.device}`))}:`,
    );
  } catch (error) {
    throw error instanceof VmsError ? new VmsError(RMS.DEV) : error;
  }
}

/** The device or held stream that a logical name leads to, if it does. */
export function directStream(frame: Frame, name: string): Stream | undefined {
  const spec = translateSpec(frame, name);
  return spec.device === '' ? undefined : streamWithoutFile(frame, spec);
}

/** `write` makes a new version at once, and `update` both reads and appends. The caller must close the stream. */
export function* openStream(
  frame: Frame,
  spec: ParsedSpec,
  access: Access,
  sharing: Sharing = 'read',
): Routine<Stream> {
  const stream = streamWithoutFile(frame, spec);
  if (stream) return stream;
  if (isTask(spec))
    return linkStream(formatSpec(spec), yield* LogicalLink.open(frame, spec.node + spec.name));
  const options = { writes: access !== 'read', sharing };
  const file = yield* access === 'write'
    ? openNewFile(frame, spec, options)
    : openFile(frame, yield* findFile(frame, spec), options);
  return fileStream(file, access === 'read' || access === 'update');
}

export function* getRecord(
  frame: Frame,
  stream: Stream,
  options: GetOptions = {},
): Routine<string | undefined> {
  if (!stream.get) throw new VmsError(RMS.FAC);
  return yield* stream.get(frame, options);
}

export function* putRecords(frame: Frame, stream: Stream, lines: readonly string[]): Routine {
  if (!stream.put) throw new VmsError(RMS.FAC);
  for (const line of lines) yield* stream.put(frame, line);
}

function hold(frame: Frame, open: OpenStream): number {
  const streams = streamsOf(frame);
  requireSegmentRoom(frame, open.mode, streams.values());
  if (streams.size === MAX_OPEN_STREAMS) throw new VmsError(RMS.DME);
  let number = 1;
  while (streams.has(number)) number++;
  streams.set(number, open);
  return number;
}

/** For a caller of {@link holdStream}, before it opens anything. */
export function requireRoomToHold(frame: Frame): void {
  requireSegmentRoom(frame, Mode.supervisor, streamsOf(frame).values());
}

/** Keeps a stream open beyond any image. Gives the translation for a logical name that leads to it. */
export function holdStream(frame: Frame, stream: Stream): string {
  const device = stream.name.endsWith(':') ? stream.name : DISK_DEVICE;
  return permanentFileName(hold(frame, { stream, mode: Mode.supervisor }), device);
}

/** Closes what {@link holdStream} gave this translation for. */
export function* releaseStream(frame: Frame, translation: string): Routine {
  yield* closeStream(frame, parseSpec(frame, translation).permanentFile ?? 0);
}

function* closeStream(frame: Frame, number: number): Routine {
  const streams = streamsOf(frame);
  const stream = streams.get(number)?.stream;
  try {
    if (stream?.close) yield* stream.close(frame);
  } finally {
    streams.delete(number);
  }
}

/** Closes every stream and file of `mode` and the outer modes. Gives the errors. */
export function* closeStreams(frame: Frame, mode: number): Routine<VmsError[]> {
  const errors: VmsError[] = [];
  for (const [number, open] of [...streamsOf(frame)]) {
    try {
      if (open.mode >= mode) yield* closeStream(frame, number);
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
      errors.push(error);
    }
  }
  return [...errors, ...(yield* closeFiles(frame, mode))];
}

/** A user-mode definition is meant for the next image, so the command interpreter looks beneath it. */
function asSeenBy({ exec, mode }: Frame, name: string): string {
  if (mode !== Mode.supervisor) return name;
  return exec.logicalNames.find(name, ['process'], { mode })?.entry.translation ?? name;
}

/** The stream for a name such as SYS$OUTPUT. If that is a file, it stays open until the image exits. */
export function* standardStream(
  frame: Frame,
  logicalName: string,
  access: Access,
): Routine<Stream> {
  const name = asSeenBy(frame, logicalName);
  const direct = directStream(frame, name);
  if (direct) return direct;
  const spec = parseSpec(frame, name, access === 'read' ? '.DAT' : '.LIS');
  const key = `${access} ${formatSpec(spec)}`;
  const known = [...streamsOf(frame).values()].find((open) => open.key === key)?.stream;
  if (known) return known;
  const stream = yield* openStream(frame, spec, access);
  hold(frame, { stream, mode: Mode.user, key });
  return stream;
}

export function* putLines(frame: Frame, lines: readonly string[], to = 'SYS$OUTPUT'): Routine {
  yield* putRecords(frame, yield* standardStream(frame, to, 'write'), lines);
}

/** Gives undefined at Ctrl/Z or the end of the input. */
export function* getLine(
  frame: Frame,
  prompt = '',
  from = 'SYS$INPUT',
  meaningOf?: GetOptions['meaningOf'],
): Routine<string | undefined> {
  return yield* getRecord(frame, yield* standardStream(frame, from, 'read'), { prompt, meaningOf });
}

export const recordsFacility: Facility<PerProcess<OpenStreams>> = {
  name: 'RECORDS',
  start(exec) {
    // Their files have been closed by now.
    exec.onRundown((frame, mode) => {
      const streams = streamsOf(frame);
      for (const [number, open] of streams) if (open.mode >= mode) streams.delete(number);
    });
    return new PerProcess(exec, (): OpenStreams => new Map());
  },
};
