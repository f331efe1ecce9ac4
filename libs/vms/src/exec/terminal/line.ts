// The hardware end of a terminal: a silo of received bytes, and whoever is connected.
import type { TerminalOptions } from '../../host';
import { isInterruptKey, KEY } from './keys';

const SILO_BYTES = 65_536;

/** How the driver is treating keys, which the line must know to tell what it may do with them. */
export type Discipline = 'editing' | 'plain' | 'script' | 'raw';

export interface Session extends TerminalOptions {
  /** A read has found no key. */
  readonly onStarved?: () => void;
}

export class Line {
  /** Absent while nobody is connected. */
  session: Session | undefined = undefined;
  /** Whether the session's `username` and `commands` are still to be acted on. */
  isFirstLogin = true;
  hasInputEnded = false;
  /** The far end cannot take more for now, which holds output as Ctrl/S does. */
  isBusy = false;
  private silo: number[] = [];
  private taken = 0;

  constructor(private readonly discipline: () => Discipline) {}

  get pendingBytes(): number {
    return this.silo.length - this.taken;
  }

  connect(session: Session | undefined): void {
    this.session = session;
    this.isFirstLogin = true;
    this.hasInputEnded = this.isBusy = false;
    this.silo = [];
    this.taken = 0;
  }

  /**
   * Gives the number of bytes that fitted. An interrupt key always does, by discarding the rest. A line
   * feed that comes with other text was pasted as a line end, and not pressed as an editing key.
   */
  receive(bytes: Uint8Array): number {
    const discipline = this.discipline();
    const isPasted = discipline === 'editing' && bytes.length > 1;
    this.silo = this.silo.slice(this.taken);
    this.taken = 0;
    for (const [index, key] of bytes.entries()) {
      if (isInterruptKey(key) && discipline !== 'raw')
        this.silo = this.silo.filter(isInterruptKey).slice(-1);
      if (this.silo.length === SILO_BYTES) return index;
      const isLineEnd = isPasted && key === KEY.lineFeed && bytes[index - 1] !== KEY.return;
      this.silo.push(isLineEnd ? KEY.return : key);
    }
    return bytes.length;
  }

  peek(): number | undefined {
    return this.silo[this.taken];
  }

  /** Takes a key out of turn. False if it is not there. */
  extract(key: number): boolean {
    const index = this.silo.indexOf(key, this.taken);
    if (index >= 0) this.silo.splice(index, 1);
    return index >= 0;
  }

  drop(): void {
    this.taken++;
  }
}
