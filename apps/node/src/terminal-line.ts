// The node's end of one terminal line to the console.
import type { PayloadOf } from '@vaxcluster/service';
import type { Keyboard } from '@vaxcluster/sim';
import { bytesOf, type Terminal } from '@vaxcluster/vms';
import type { TerminalLog } from './terminal-log';

/** OPA0 can be neither ended nor closed. */
type Device = Keyboard & Partial<Pick<Terminal, 'endInput' | 'close'>>;

export class TerminalLine {
  /** Seconds since the console last asked for this line's output. */
  unreadSeconds = 0;
  private lastInput = { inputId: '', acceptedBytes: 0 };
  private isReadyAnnounced = false;

  constructor(
    readonly device: Device,
    readonly log: TerminalLog,
  ) {}

  /** Inputs come one at a time, so only the latest can be a repeat. Returns the bytes accepted. */
  type({ inputId, text, isLast }: PayloadOf<'terminal.type'>): number {
    if (inputId !== this.lastInput.inputId) {
      this.lastInput = { inputId, acceptedBytes: this.device.type(bytesOf(text)) };
      this.isReadyAnnounced = false;
      if (isLast && this.lastInput.acceptedBytes === text.length) this.device.endInput?.();
    }
    return this.lastInput.acceptedBytes;
  }

  announceIfReady(): void {
    if (this.isReadyAnnounced || !this.device.wantsInput) return;
    this.isReadyAnnounced = true;
    this.log.append({ kind: 'ready', inputId: this.lastInput.inputId });
  }
}
