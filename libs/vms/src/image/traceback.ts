// $IMGSTA, which calls an image that was linked with traceback, and the condition handler that it
// leaves beneath the program. That shows any condition which the program did not handle, and then
// the calls that led to it.
import { FP } from '@vaxcluster/vax';
import { hex, SEVERITY_MASK, SS, succeeded, VmsError } from '../defs';
import { callFrames, catchAll, type Frame, type Routine } from '../exec';
import { failure, putMessage, report } from '../rtl';
import { CorruptFileError, findSourcePlace } from '../toolchain';
import { type ActivatedImages, type MappedImage, transferAddressOf } from './activated';
import { sizeOf } from './map-images';
import { mergeImage } from './merge';

const MAX_CALLS_SHOWN = 64;
const MECHANISM = { frame: 4, depth: 8 } as const;
const DEBUGGER = 'LIB$DEBUG';

const row = (
  module: string,
  routine: string,
  line: string,
  relative: string,
  absolute: string,
): string =>
  `${module.padEnd(15)} ${routine.padEnd(31)} ${line.padStart(5)}      ${relative.padStart(8)}  ${absolute.padStart(8)}`;

/** The debugger is a shareable image. It is called in the program's place, with its transfer address. */
function* debuggerAddress(frame: Frame, activated: ActivatedImages): Routine<number> {
  try {
    return transferAddressOf(yield* mergeImage(frame, activated, DEBUGGER));
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    const message = `%DEBUG-W-NODEBUGGER, ${DEBUGGER} names no debugger, so the image runs without one`;
    yield* report(frame, failure(message, error.status));
    return 0;
  }
}

export function* startImage(frame: Frame, activated: ActivatedImages): Routine<number> {
  const main = activated.mapped.at(0);
  if (!main) return SS.BADPARAM;
  frame.memory.writeLong(frame.registers[FP] >>> 0, frame.exec.symbol('TBK$HANDLER'));
  const starter = activated.wantsDebugger ? yield* debuggerAddress(frame, activated) : 0;
  return yield* starter
    ? frame.call(starter, transferAddressOf(main))
    : frame.call(transferAddressOf(main));
}

/** The signal's own PC, and then where each call would return to. */
function programCounters(frame: Frame, signal: number, mechanism: number): number[] {
  const { memory, registers } = frame;
  const starter = memory.readLong(mechanism + MECHANISM.frame);
  const depth = memory.readLong(mechanism + MECHANISM.depth);
  const returns: number[] = [];
  for (const { address, savedPc } of callFrames(frame, registers[FP] >>> 0)) {
    if (address >= starter) break;
    returns.push(savedPc);
  }
  // The newest frames are the handler's own, and the oldest returns to $IMGSTA.
  const signalPc = memory.readLong(signal + 4 * memory.readByte(signal) - 4);
  return [signalPc, ...returns.slice(returns.length - depth, -1)];
}

function describe(images: readonly MappedImage[], pc: number): string {
  const mapped = images.find(({ image, base }) => pc >= base && pc < base + sizeOf(image));
  const offset = pc - (mapped?.base ?? 0);
  try {
    const place = mapped?.image.debugTable && findSourcePlace(mapped.image.debugTable, offset);
    if (place) return row(place.module, place.routine, '', hex(place.offset), hex(pc));
  } catch (error) {
    if (!(error instanceof CorruptFileError)) throw error;
  }
  return row(mapped?.base ? `SHARE$${mapped.name}` : '', '', '', hex(offset), hex(pc));
}

function* showCalls(frame: Frame, { mapped }: ActivatedImages, status: number): Routine {
  const pcs = programCounters(frame, frame.argument(0), frame.argument(1));
  const lines = [
    `%TRACE-${'WSEIF'[status & SEVERITY_MASK] ?? 'F'}-TRACEBACK, symbolic stack dump follows`,
    row('module name', 'routine name', 'line', 'rel PC ', 'abs PC ').trimEnd(),
    '',
  ];
  for (const pc of pcs.slice(0, MAX_CALLS_SHOWN)) {
    lines.push(describe(mapped, pc));
    yield;
  }
  if (pcs.length > MAX_CALLS_SHOWN)
    lines.push(`----- and ${pcs.length - MAX_CALLS_SHOWN} more calls`);
  yield* putMessage(frame, lines);
}

export function handleCondition(frame: Frame, activated: ActivatedImages): Routine<number> {
  const status = frame.memory.readLong(frame.argument(0) + 4);
  return catchAll(
    frame,
    frame.argument(0),
    succeeded(status) ? undefined : showCalls(frame, activated, status),
  );
}
