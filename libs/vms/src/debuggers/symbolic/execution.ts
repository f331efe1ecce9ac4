// Running the program under control. Every trap is an arrival, at which the debugger sees whether the
// user wants to hear of it, and ends in a departure, which sets the BPTs and the T bit for the next.
//
// The T bit is set while a step or a watchpoint needs to see each instruction, and for one instruction
// to get past a BPT. It is never left on in the system's code.
import { FP, PC, SP } from '@vaxcluster/vax';
import { P1_VECTORS } from '../../defs';
import { callFrames, type Routine } from '../../exec';
import { instructionAt, isCall } from '../control';
import { messageFor } from '../language';
import type { Eventpoint, Step, Stop } from './session';
import { positionLines, sourceAt, whereabouts } from './terminal';

const STEP_TARGETS = {
  RETURN: /^(RET|RSB)$/,
  CALL: /^(CALL|JSB|BSB|RET$|RSB$)/,
  BRANCH: /^(B(?!I[CST]|PT|SB)|JMP|CASE|[AS]OB|ACB)/,
};

export const isInProgram = (address: number): boolean => address < P1_VECTORS;

/** What the user is to be told at an arrival. */
export interface News {
  readonly lines: string[];
  /** From DO clauses. */
  readonly commands: string[];
  stops: boolean;
}

function hasReachedUnit({ inspector, memory, registers }: Stop, step: Step): boolean {
  if (step.unit === 'INSTRUCTION') return true;
  if (step.unit !== 'LINE')
    return STEP_TARGETS[step.unit].test(instructionAt(memory, registers.pc)?.mnemonic ?? '');
  const line = inspector.symbols.placeOf(registers.pc)?.line;
  return !line || line.address !== step.lineAddress || line.address === registers.pc;
}

function* followStep(stop: Stop, wasTraced: boolean, news: News): Routine {
  const { session, registers, inspector } = stop;
  const { step } = session;
  if (!step || !isInProgram(registers.pc)) return;
  const { awaited } = step;
  if (awaited ? registers.pc !== awaited.address || registers.get(SP) < awaited.sp : !wasTraced)
    return;
  step.awaited = undefined;
  if (!hasReachedUnit(stop, step)) return;
  step.lineAddress = inspector.symbols.placeOf(registers.pc)?.line?.address;
  if (!step.isSilent)
    news.lines.push(...(yield* positionLines(stop, 'stepped to', step.showsSource)));
  if (--step.countLeft === 0) news.stops = true;
}

/** Counts the visit, tests the WHEN, and tells whether to report. A WHEN in error stops the program. */
function fires({ session, inspector }: Stop, point: Eventpoint, news: News): boolean {
  if (point.passesLeft > 0) {
    point.passesLeft--;
    return false;
  }
  try {
    if (point.condition !== undefined && (inspector.value(point.condition) & 1) === 0) return false;
  } catch (error) {
    news.lines.push(...messageFor('DEBUG', error));
    news.stops = true;
  }
  if (point.isTemporary) session.eventpoints = session.eventpoints.filter((one) => one !== point);
  if (point.commands) news.commands.push(point.commands);
  news.stops ||= point.kind !== 'trace';
  return !point.isSilent;
}

function* checkWatchpoints(stop: Stop, news: News): Routine {
  const { session, inspector, registers } = stop;
  for (const point of session.ofKind('watch')) {
    const before = point.lastSeen;
    point.lastSeen = point.format && inspector.peek(point.place, point.format);
    if (point.lastSeen === before || !fires(stop, point, news)) continue;
    const culprit = session.lastTraced?.address ?? registers.pc;
    news.lines.push(
      `watch of ${inspector.nameOf(point.place)} at ${inspector.nameOf({ address: culprit })}`,
      ...(yield* sourceAt(stop, culprit)),
      `   old value: ${before}`,
      `   new value: ${point.lastSeen}`,
      `break at ${whereabouts(stop, registers.pc)}`,
    );
  }
}

export function* arrive(stop: Stop, cause: 'break' | 'trace'): Routine<News> {
  const { session, registers, memory } = stop;
  const { pc } = registers;
  const news: News = { lines: [], commands: [], stops: false };
  if (cause === 'break' && !session.traps.has(pc)) {
    // It is the program's own BPT, which GO must not run again.
    news.lines.push(`break at ${whereabouts(stop, pc)}`, ...(yield* sourceAt(stop, pc)));
    registers.set(PC, pc + 1);
    return { ...news, stops: true };
  }
  yield* session.traps.place(
    memory,
    session.trapAddresses.filter((address) => address !== pc),
  );
  const isBack = pc === session.regainAddress;
  if (isBack) session.regainAddress = undefined;
  if (isInProgram(pc)) yield* checkWatchpoints(stop, news);
  yield* followStep(stop, cause === 'trace' || isBack, news);
  for (const point of session.eventpoints) {
    if (point.kind !== 'watch' && point.place.address === pc && fires(stop, point, news))
      news.lines.push(`${point.kind} at ${whereabouts(stop, pc)}`, ...(yield* sourceAt(stop, pc)));
  }
  return news;
}

function returnToProgram({ frame, registers, session }: Stop): number | undefined {
  if (session.lastTraced?.returnAddress !== undefined) return session.lastTraced.returnAddress;
  const debuggersOwn = frame.exec.symbol('DBG$PROGRAM_RETURN');
  if (registers.pc === debuggersOwn) return undefined;
  for (const { savedPc } of callFrames(frame, registers.get(FP))) {
    if (savedPc === debuggersOwn) break;
    if (isInProgram(savedPc)) return savedPc;
  }
  return undefined;
}

/** Sets the traps, and gives the processor back to the program. */
export function* depart(stop: Stop): Routine {
  const { session, registers, memory } = stop;
  const { step } = session;
  const { pc } = registers;
  const isStepping = step !== undefined && !step.awaited;
  const follows = isStepping || session.ofKind('watch').length > 0;
  if (follows && !isInProgram(pc)) session.regainAddress ??= returnToProgram(stop);
  const addresses = session.trapAddresses;
  yield* session.traps.place(
    memory,
    addresses.filter((address) => address !== pc),
  );

  const instruction = follows && isInProgram(pc) ? instructionAt(memory, pc) : undefined;
  const returnAddress = instruction && isCall(instruction) ? pc + instruction.length : undefined;
  if (isInProgram(pc)) session.lastTraced = instruction && { address: pc, returnAddress };
  if (isStepping && returnAddress !== undefined && !step.goesInto)
    step.awaited = { address: returnAddress, sp: registers.get(SP) };
  registers.trace(instruction !== undefined || addresses.includes(pc));
  yield* registers.resume();
}
