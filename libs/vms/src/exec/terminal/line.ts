// The hardware end of a terminal: a silo of received bytes, and whoever is connected.
import type { TerminalOptions } from '../../host';
import { isInterruptKey } from './keys';

const SILO_BYTES = 65_536;

export class Line {
  /** Absent while nobody is connected. */
  session: TerminalOptions | undefined = undefined;
  /** Whether the session's `username` and `commands` are still to be acted on. */
  isFirstLogin = true;
  hasInputEnded = false;
  private silo: number[] = [];
  private taken = 0;

  get pendingBytes(): number {
    return this.silo.length - this.taken;
  }

  connect(session: TerminalOptions | undefined): void {
    this.session = session;
    this.isFirstLogin = true;
    this.hasInputEnded = false;
    this.silo = [];
    this.taken = 0;
  }

  /** Gives the number of bytes that fitted. An interrupt key always does, by discarding the rest. */
  receive(bytes: Uint8Array): number {
    this.silo = this.silo.slice(this.taken);
    this.taken = 0;
    for (const [index, key] of bytes.entries()) {
      if (isInterruptKey(key)) this.silo = this.silo.filter(isInterruptKey).slice(-1);
      if (this.silo.length === SILO_BYTES) return index;
      this.silo.push(key);
    }
    return bytes.length;
  }

  peek(): number | undefined {
    return this.silo[this.taken];
  }

  drop(): void {
    this.taken++;
  }
}
