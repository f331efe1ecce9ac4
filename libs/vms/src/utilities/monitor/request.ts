// One MONITOR request: wait an interval, read the counters, show a screen, and so on until it is time
// to stop or a key says so.
//
// A video terminal has one screen drawn over and over, and the classes take turns. Anything else, such
// as a log or a hard-copy terminal, gets every class at every interval as plain lines.
import { integerIn, parseAbsoluteTime, type ParsedCommand } from '../../cli';
import { PAGE_LENGTH_SHIFT, type Ucb } from '../../defs';
import { delay, type Frame, KEY, type Routine, TT, TT2, UNITS_PER_MS } from '../../exec';
import { parseSpec } from '../../files';
import {
  catchKeys,
  explaining,
  openStream,
  putMessage,
  putRecords,
  standardStream,
  type Stream,
  unsupported,
} from '../../rtl';
import { classNameOf, refusal, type Screen, screensFor } from './screens';

const UNITS_PER_SECOND = 1000n * UNITS_PER_MS;
const MAX_INTERVAL_SECONDS = 9_999_999;
const [HOME, CLEAR_LINE, CLEAR_REST] = ['\x1b[H', '\x1b[K', '\x1b[J'];

interface Schedule {
  readonly beginning: bigint;
  readonly ending: bigint | undefined;
  readonly interval: bigint;
  /** How many intervals each screen stays on a video terminal. */
  readonly turnLength: number;
}

/** Ctrl/C asks for the MONITOR> prompt, and Ctrl/Z for DCL's. */
export type Ending = 'time' | 'control-c' | 'control-z';

function scheduleIn(command: ParsedCommand, now: bigint): Schedule {
  const isWide = command.items(0).some((item) => /SYSTEM|ALL_CLASSES/.test(classNameOf(item)));
  const secondsIn = (qualifier: string, byDefault: number): number =>
    integerIn(command.value(qualifier) ?? `${byDefault}`, 1, MAX_INTERVAL_SECONDS);
  const [from, ending] = ['BEGINNING', 'ENDING'].map((qualifier) =>
    command.has(qualifier) ? parseAbsoluteTime(command.value(qualifier) ?? '', now) : undefined,
  );
  const beginning = from !== undefined && from > now ? from : now;
  if (ending !== undefined && ending <= beginning)
    throw refusal('BEGNLEND, beginning time not earlier than ending time');
  const seconds = secondsIn('INTERVAL', isWide ? 6 : 3);
  const turnLength = Math.ceil(secondsIn('VIEWING_TIME', seconds) / seconds);
  return { beginning, ending, interval: BigInt(seconds) * UNITS_PER_SECOND, turnLength };
}

function openReport(frame: Frame, name: string, defaults: string): Routine<Stream> {
  return explaining(
    '%MONITOR-E-DISPERR, error during display or summary output',
    openStream(frame, parseSpec(frame, name, defaults), 'write'),
  );
}

class Request {
  private readonly schedule: Schedule;
  private readonly terminal: Ucb | undefined;
  private pressed: number[] = [];

  constructor(
    private readonly frame: Frame,
    private readonly command: ParsedCommand,
  ) {
    const { exec, pcb } = frame;
    this.schedule = scheduleIn(command, exec.timers.now);
    const ucb = pcb.terminal === '' ? undefined : exec.devices.find(`_${pcb.terminal}`);
    this.terminal = ucb && exec.terminals.unitFor(ucb) ? ucb : undefined;
  }

  *run(): Routine<Ending> {
    const { frame, command, terminal } = this;
    const keys =
      terminal && (yield* catchKeys(frame, `_${frame.pcb.terminal}`, [KEY.controlC, KEY.controlZ]));
    const opened: Stream[] = [];
    function* open(qualifier: string, defaults: string): Routine<Stream> {
      opened.push(yield* openReport(frame, command.value(qualifier) ?? '', defaults));
      return opened[opened.length - 1];
    }
    try {
      this.pressed = keys?.pressed ?? [];
      const summary = command.has('SUMMARY') ? yield* open('SUMMARY', 'MONITOR.SUM') : undefined;
      let display = command.value('DISPLAY') ? yield* open('DISPLAY', 'MONITOR.LIS') : undefined;
      if (command.has('DISPLAY', true))
        display ??= yield* standardStream(frame, 'SYS$OUTPUT', 'write');
      yield* this.collect(display, summary);
    } finally {
      if (keys) yield* frame.call('SYS$DASSGN', keys.channel);
      for (const stream of opened) if (stream.close) yield* stream.close(frame);
    }
    if (this.pressed.length === 0) return 'time';
    return this.pressed.includes(KEY.controlZ) ? 'control-z' : 'control-c';
  }

  /** Intervals are timed from the beginning, so the time that a display takes does not add up. */
  private *collect(display: Stream | undefined, summary: Stream | undefined): Routine {
    const { frame } = this;
    const { exec } = frame;
    const { beginning, ending, interval } = this.schedule;
    if (beginning - exec.timers.now > UNITS_PER_SECOND)
      yield* putMessage(frame, ['%MONITOR-I-HIB, hibernating until requested beginning time....']);
    if (!(yield* this.waitUntil(beginning))) return;
    const screens = screensFor(exec, this.command.items(0));
    const summaryFrom = exec.timers.now;
    let time = summaryFrom;
    for (let count = 0; count === 0 || !this.isOver(time); count++) {
      const next = time + interval - ((time - beginning) % interval);
      const isOnTime = yield* this.waitUntil(ending !== undefined && ending < next ? ending : next);
      if (!isOnTime && count > 0) break;
      const seconds = Math.max(Number(exec.timers.now - time) / Number(UNITS_PER_SECOND), 0.01);
      time = exec.timers.now;
      for (const each of screens.flatMap(({ statistics }) => statistics)) each.endInterval(seconds);
      if (display && isOnTime) yield* this.show(display, screens, time, count);
    }
    if (summary)
      yield* this.print(
        summary,
        screens.map((screen) => screen.draw({ exec, time, summaryFrom })),
      );
  }

  /** With no /ENDING and nobody at the terminal to press a key, one interval is all. */
  private isOver(time: bigint): boolean {
    const { ending, interval, beginning } = this.schedule;
    if (ending !== undefined) return time + interval - ((time - beginning) % interval) > ending;
    const line = this.terminal && this.frame.exec.terminals.unitFor(this.terminal)?.line;
    return line !== undefined && (line.hasInputEnded || line.session?.commands !== undefined);
  }

  /** False if a key has been pressed. */
  private *waitUntil(time: bigint): Routine<boolean> {
    const isCutShort = (): boolean => this.pressed.length > 0;
    yield* delay(this.frame, this.frame.exec.timers.now - time, isCutShort);
    return !isCutShort();
  }

  /** The number of lines on the screen, if the stream leads to one. */
  private pageLengthOf(stream: Stream): number | undefined {
    const { devices, terminals } = this.frame.exec;
    const unit = stream.draw && terminals.unitFor(devices.find(`_${stream.name}`));
    if (!unit?.isWatched || (unit.ucb.dependent & TT.SCOPE) === 0) return undefined;
    return (unit.ucb.dependent2 & TT2.ANSICRT) === 0
      ? undefined
      : unit.ucb.dependent >>> PAGE_LENGTH_SHIFT;
  }

  private *show(stream: Stream, screens: readonly Screen[], time: bigint, count: number): Routine {
    const { frame } = this;
    const drawn = screens.map((screen) => screen.draw({ exec: frame.exec, time }));
    const { beginning, ending, interval, turnLength } = this.schedule;
    const pageLength = this.pageLengthOf(stream);
    const pages = drawn.flatMap((lines) => paged(lines, (pageLength ?? 0) - 1));
    const lastTurn = beginning + interval * BigInt((pages.length - 1) * turnLength + 1);
    const hasTimeForTurns = ending === undefined || pages.length === 1 || lastTurn <= ending;
    if (pageLength === undefined || !stream.draw || !hasTimeForTurns)
      return yield* this.print(stream, drawn);
    const lines = pages[Math.floor(count / turnLength) % pages.length];
    for (const [index, line] of lines.entries()) {
      const [before, after] = [
        index === 0 ? HOME : '',
        index === lines.length - 1 ? CLEAR_REST : '',
      ];
      yield* stream.draw(frame, `${before}${CLEAR_LINE}${line.trimEnd()}\r\n${after}`);
    }
  }

  private *print(stream: Stream, screens: readonly string[][]): Routine {
    const comment = this.command.value('COMMENT');
    const lines = screens.flatMap((screen) => ['', ...screen, ...(comment ? ['', comment] : [])]);
    yield* putRecords(
      this.frame,
      stream,
      lines.map((line) => line.trimEnd()),
    );
    if (stream.flush) yield* stream.flush(this.frame);
  }
}

/** A screen that is too long is cut into several, each with the heading. */
function paged(lines: readonly string[], pageLength: number): string[][] {
  const headingLength = 7;
  const room = Math.max(pageLength, 23) - headingLength;
  const pages: string[][] = [];
  for (let at = headingLength; at === headingLength || at < lines.length; at += room)
    pages.push([...lines.slice(0, headingLength), ...lines.slice(at, at + room)]);
  return pages;
}

export function carryOut(frame: Frame, command: ParsedCommand): Routine<Ending> {
  const absent = ['RECORD', 'INPUT', 'NODE'].find((qualifier) => command.has(qualifier));
  if (absent) throw unsupported(`MONITOR/${absent}`);
  if (command.items(0).length === 0) throw refusal('NOCLASSES, no classes specified');
  if (!command.has('DISPLAY', true) && !command.has('SUMMARY'))
    throw refusal('NOOUTPUT, no output selected ... specify /DISPLAY or /SUMMARY');
  // A mistake in a class is reported before any file is made.
  screensFor(frame.exec, command.items(0));
  return new Request(frame, command).run();
}
