// Every node's OPA0 lines as one log. Lines are held for a moment and then entered in the order in
// which they were printed. A console that joins a running cluster holds them for longer, until
// every node has had time to hand over its past.
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { REPORT_INTERVAL_MS } from '@vaxcluster/service';
import { type LogLine, MAX_LOG_LINES, timeOfDay } from '@vaxcluster/views';
import { CONSOLE_SETTINGS, type ConsoleSettings } from '../console-settings';

const HOLD_MS = 100;
const CATCH_UP_MS = 3 * REPORT_INTERVAL_MS;
const NODE_WIDTH = 6;

function formatLogLine({ node, timeMs, text }: LogLine): string {
  return `${timeOfDay(timeMs)} ${node.padEnd(NODE_WIDTH)} | ${text}`.trimEnd();
}

@Injectable()
export class OperatorLog implements OnApplicationShutdown {
  private lines: LogLine[] = [];
  private held: Omit<LogLine, 'sequence'>[] = [];
  private timer: NodeJS.Timeout | undefined;
  private sequence = 0;
  private readonly caughtUpMs: number;

  constructor(@Inject(CONSOLE_SETTINGS) private readonly settings: ConsoleSettings) {
    this.caughtUpMs = performance.now() + (settings.isSupervised ? 0 : CATCH_UP_MS);
  }

  onApplicationShutdown(): void {
    this.enterUpTo(Infinity);
  }

  add(node: string, timeMs: number, text: string): void {
    this.held.push({ node, timeMs, text });
    if (!this.timer) this.hold();
  }

  /** The lines still kept whose sequence number is above `after`, of one node or of all. */
  read(after = 0, node?: string): LogLine[] {
    const newer = after < this.sequence ? this.lines.slice(after - this.sequence) : [];
    return newer.filter((line) => line.node === (node ?? line.node));
  }

  /** Waits for any line printed before the latest one held. */
  private hold(): void {
    const latestMs = this.held.reduce((latest, { timeMs }) => Math.max(latest, timeMs), 0);
    const holdMs = Math.max(HOLD_MS, this.caughtUpMs - performance.now());
    this.timer = setTimeout(() => this.enterUpTo(latestMs), holdMs);
  }

  private enterUpTo(latestMs: number): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const entered = this.held
      .filter(({ timeMs }) => timeMs <= latestMs)
      .sort((one, other) => one.timeMs - other.timeMs)
      .map((line) => ({ sequence: ++this.sequence, ...line, timeMs: Math.floor(line.timeMs) }));
    this.held = this.held.filter(({ timeMs }) => timeMs > latestMs);
    if (this.held.length > 0) this.hold();
    this.lines = this.lines.concat(entered).slice(-MAX_LOG_LINES);
    if (!this.settings.printsLog) return;
    process.stdout.write(entered.map((line) => `${formatLogLine(line)}\n`).join(''));
  }
}
