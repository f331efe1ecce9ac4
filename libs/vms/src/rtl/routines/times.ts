// Dates, waits, arithmetic on system times, and the timer that measures a stretch of a program.
import {
  defineBlock,
  LIB,
  long,
  quad,
  readQuad,
  SS,
  type View,
  VmsError,
  writeQuad,
} from '../../defs';
import {
  fao,
  formatTime,
  type Frame,
  intervalOfMs,
  type Routine,
  UNITS_PER_MS,
  UNITS_PER_TICK,
  weekdayOf,
} from '../../exec';
import { check } from '../failure';
import { putLines } from '../records';
import { integerBytes, longArgument, type Routines, setLong, setOptionalLong } from './arguments';
import { giveText } from './descriptors';
import { floatArgument } from './floating';
import { allocate, deallocate } from './heap';
import { OWN_OFFSET, ownStorage } from './own-storage';

const MAX_WAIT_SECONDS = 100_000;
const UNITS_PER_DAY = 86_400_000n * UNITS_PER_MS;

const TIMER = defineBlock('LIB', 24, {
  time: [0, quad, 'ELAPSED'],
  cpuTicks: [8, long, 'CPUTIM'],
  bufferedIoCount: [12, long, 'BUFIO'],
  directIoCount: [16, long, 'DIRIO'],
  pageFaults: [20, long, 'FAULTS'],
});
type Timer = View<typeof TIMER>;
const COUNTERS = ['cpuTicks', 'bufferedIoCount', 'directIoCount', 'pageFaults'] as const;

function* wait(frame: Frame): Routine<number> {
  const { timers } = frame.exec;
  const seconds = floatArgument(frame, 0, 'f');
  if (seconds < 0 || seconds > MAX_WAIT_SECONDS) return LIB.INVARG;
  const dueTime = timers.now - intervalOfMs(seconds * 1000);
  if (timers.now < dueTime)
    check(yield* frame.call('SYS$SCHDWK', 0, 0, integerBytes(dueTime, 8), 0));
  while (timers.now < dueTime) yield* frame.call('SYS$HIBER');
  return SS.NORMAL;
}

/** Negative for a delta time. One that is left out is the present. */
function timeArgument(frame: Frame, index: number): bigint {
  const address = frame.argument(index);
  return address === 0 ? frame.exec.timers.now : BigInt.asIntN(64, readQuad(frame.memory, address));
}

function addTimes(first: bigint, second: bigint): bigint {
  if (first >= 0n && second >= 0n) throw new VmsError(LIB.ONEDELTIM);
  if (first < 0n && second < 0n) return first + second;
  return first < 0n ? second - first : first - second;
}

function subtractTimes(first: bigint, second: bigint): bigint {
  if (first < 0n && second >= 0n) throw new VmsError(LIB.INVARGORD);
  const difference = (first < 0n ? -first : first) - (second < 0n ? -second : second);
  if (difference < 0n) throw new VmsError(LIB.NEGTIM);
  // Zero is an absolute time, so the shortest delta time stands for no time at all.
  return first >= 0n && second < 0n ? difference : -difference || -1n;
}

function combineTimes(frame: Frame, combine: (first: bigint, second: bigint) => bigint): number {
  writeQuad(
    frame.memory,
    frame.argument(2),
    combine(timeArgument(frame, 0), timeArgument(frame, 1)),
  );
  return LIB.NORMAL;
}

/** The one that a handle names, or else the library's own. */
function timerOf(frame: Frame, handleIndex: number): Timer {
  const handle = longArgument(frame, handleIndex, 0) >>> 0;
  return TIMER.at(frame.memory, handle || ownStorage(frame).address + OWN_OFFSET.timer);
}

function* startTimer(frame: Frame): Routine<number> {
  if (longArgument(frame, 0, 1) === 0) setLong(frame, 0, yield* allocate(frame, TIMER.lengthBytes));
  const [timer, phd] = [timerOf(frame, 0), frame.exec.addressSpaces.headerOf(frame.pcb)];
  timer.time = frame.exec.timers.now;
  for (const counter of COUNTERS) timer[counter] = phd[counter];
  return SS.NORMAL;
}

/** The elapsed time as a delta time, and how far each counter has moved. */
function readTimer(frame: Frame, handleIndex: number): [elapsed: bigint, counts: number[]] {
  const [timer, phd] = [timerOf(frame, handleIndex), frame.exec.addressSpaces.headerOf(frame.pcb)];
  if (timer.time === 0n) throw new VmsError(LIB.INVARG);
  return [
    timer.time - frame.exec.timers.now || -1n,
    COUNTERS.map((counter) => phd[counter] - timer[counter]),
  ];
}

function* showTimer(frame: Frame): Routine<number> {
  const [elapsed, [ticks, buffered, direct, faults]] = readTimer(frame, 0);
  const [hours, minutes, seconds] = [360_000, 6000, 100].map((unit) => Math.floor(ticks / unit));
  const parts = [
    `ELAPSED: ${formatTime(elapsed)}`,
    fao('CPU: !UL:!2ZL:!2ZL.!2ZL', hours, minutes % 60, seconds % 60, ticks % 100),
    `BUFIO: ${buffered}`,
    `DIRIO: ${direct}`,
    `FAULTS: ${faults}`,
  ];
  const shown = [parts.join('  '), ...parts][longArgument(frame, 1, 0)] as string | undefined;
  if (shown === undefined) return LIB.INVARG;
  if (frame.argument(2) !== 0)
    return yield* frame.call(frame.argument(2), ` ${shown} `, frame.argument(3));
  yield* putLines(frame, [` ${shown} `]);
  return SS.NORMAL;
}

export const TIME_ROUTINES: Routines = {
  LIB$WAIT: wait,
  LIB$DATE_TIME: (frame) => giveText(frame, 0, formatTime(frame.exec.timers.now) ?? ''),
  LIB$DAY(frame) {
    const time = timeArgument(frame, 1);
    setLong(frame, 0, Number(time / UNITS_PER_DAY));
    setOptionalLong(frame, 2, Number((time % UNITS_PER_DAY) / UNITS_PER_TICK));
    return SS.NORMAL;
  },
  LIB$DAY_OF_WEEK(frame) {
    setLong(frame, 1, weekdayOf(timeArgument(frame, 0)) + 1);
    return SS.NORMAL;
  },
  LIB$ADD_TIMES: (frame) => combineTimes(frame, addTimes),
  LIB$SUB_TIMES: (frame) => combineTimes(frame, subtractTimes),
  LIB$INIT_TIMER: startTimer,
  LIB$SHOW_TIMER: showTimer,
  LIB$STAT_TIMER(frame) {
    const [code, [elapsed, counts]] = [longArgument(frame, 0), readTimer(frame, 2)];
    if (code < 1 || code > 1 + counts.length) return LIB.INVARG;
    if (code === 1) writeQuad(frame.memory, frame.argument(1), elapsed);
    else setLong(frame, 1, counts[code - 2]);
    return SS.NORMAL;
  },
  LIB$FREE_TIMER(frame) {
    deallocate(frame, longArgument(frame, 0) >>> 0, TIMER.lengthBytes);
    setLong(frame, 0, 0);
    return SS.NORMAL;
  },
};
