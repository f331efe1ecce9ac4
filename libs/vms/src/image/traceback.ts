// $IMGSTA, which calls an image that was linked with traceback, and the condition handler that it
// leaves beneath the program. That shows any condition which the program did not handle, and then
// the calls that led to it.
import { FP } from '@vaxcluster/vax';
import { hex, SEVERITY_MASK, SS, succeeded } from '../defs';
import { callFrames, catchAll, type Frame, type Routine } from '../exec';
import { putMessage } from '../rtl';
import { type DebugModule, findSourcePlace, readDebugTable } from '../toolchain';
import { type ActivatedImages, type MappedImage, transferAddressOf } from './activated';
import { sizeOf } from './map-images';
import { debuggerAddress } from './merge';

const MAX_CALLS_SHOWN = 64;
const MECHANISM = { frame: 4, depth: 8 } as const;

const row = (
  module: string,
  routine: string,
  line: string,
  relative: string,
  absolute: string,
): string =>
  `${module.padEnd(15)} ${routine.padEnd(31)} ${line.padStart(5)}      ${relative.padStart(8)}  ${absolute.padStart(8)}`;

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

function describe(images: readonly MappedImage[], modules: DebugModule[], pc: number): string {
  const place = findSourcePlace(modules, pc);
  if (place) {
    const { module, routine, line, psect } = place;
    return row(module.name, routine, `${line?.number ?? ''}`, hex(pc - psect.address), hex(pc));
  }
  const mapped = images.find(({ image, base }) => pc >= base && pc < base + sizeOf(image));
  const offset = pc - (mapped?.base ?? 0);
  return row(mapped?.base ? `SHARE$${mapped.name}` : '', '', '', hex(offset), hex(pc));
}

export function debugModulesOf({ mapped }: ActivatedImages): DebugModule[] {
  return mapped.flatMap(({ image, base }) => readDebugTable(image.debugTable, base));
}

/** A table of calls from their PCs, newest first. The oldest are left out if they are a debugger's. */
export function* describeCalls(
  { exec }: Frame,
  activated: ActivatedImages,
  allPcs: readonly number[],
): Routine<string[]> {
  const debuggersCall = allPcs.indexOf(exec.symbol('DBG$PROGRAM_RETURN'));
  const pcs = debuggersCall < 0 ? allPcs : allPcs.slice(0, debuggersCall);
  const modules = debugModulesOf(activated);
  const lines = [row('module name', 'routine name', 'line', 'rel PC ', 'abs PC ').trimEnd(), ''];
  for (const pc of pcs.slice(0, MAX_CALLS_SHOWN)) {
    lines.push(describe(activated.mapped, modules, pc));
    yield;
  }
  if (pcs.length > MAX_CALLS_SHOWN)
    lines.push(`----- and ${pcs.length - MAX_CALLS_SHOWN} more calls`);
  return lines;
}

function* showCalls(frame: Frame, activated: ActivatedImages, status: number): Routine {
  const pcs = programCounters(frame, frame.argument(0), frame.argument(1));
  yield* putMessage(frame, [
    `%TRACE-${'WSEIF'[status & SEVERITY_MASK] ?? 'F'}-TRACEBACK, symbolic stack dump follows`,
    ...(yield* describeCalls(frame, activated, pcs)),
  ]);
}

/** SS$_DEBUG asks for the debugger. It is called with 0, the handler's arguments, and the handler's frame. */
function* callDebugger(frame: Frame, activated: ActivatedImages): Routine<number> {
  const starter = yield* debuggerAddress(frame, activated);
  if (starter) yield* frame.call(starter, 0, ...frame.arguments(), frame.registers[FP] >>> 0);
  return SS.CONTINUE;
}

export function handleCondition(frame: Frame, activated: ActivatedImages): Routine<number> {
  const status = frame.memory.readLong(frame.argument(0) + 4);
  if (status === SS.DEBUG) return callDebugger(frame, activated);
  return catchAll(
    frame,
    frame.argument(0),
    succeeded(status) ? undefined : showCalls(frame, activated, status),
  );
}
