// Performs scenario steps as they are thought of, and writes them down. The time between two steps
// becomes a `wait` to the microsecond, so playing the text repeats the run event for event.
import type { VirtualCluster } from '../cluster/virtual-cluster';
import { parseFault } from '../scenario/parse-fault';
import type { VirtualDriver } from '../scenario/virtual-driver';

export class Recorder {
  private readonly lines: string[] = [];
  private readonly cluster: VirtualCluster;
  private waitingSinceUs: number | undefined;

  constructor(private readonly driver: VirtualDriver) {
    this.cluster = driver.cluster;
  }

  /** Writes a step, and has the caller's `perform` do what the player would. */
  step(line: string, perform?: () => void): void {
    this.endWait();
    this.lines.push(line);
    perform?.();
  }

  fault(line: string): void {
    this.step(line, () => this.driver.inflictNow(parseFault(line)));
  }

  /** Runs until `isDone` or for `limitMs`, and tells which. */
  wait(limitMs: number, isDone = (): boolean => false): boolean {
    this.waitingSinceUs ??= this.cluster.nowUs;
    const wasInTime = this.cluster.runUntil(isDone, limitMs);
    // A `wait` cannot stop between two events of the same microsecond.
    this.cluster.run(0);
    return wasInTime;
  }

  finish(): string {
    this.endWait();
    return `${this.lines.join('\n')}\n`;
  }

  private endWait(): void {
    if (this.waitingSinceUs === undefined) return;
    this.lines.push(`wait ${((this.cluster.nowUs - this.waitingSinceUs) / 1e6).toFixed(6)}`);
    this.waitingSinceUs = undefined;
  }
}
