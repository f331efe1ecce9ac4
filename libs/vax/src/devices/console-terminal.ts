// The console terminal, a byte at a time through four processor registers. Output is never busy.
// Input waits in a bounded queue, and each byte interrupts as it reaches RXDB.

import { Ipr, Scb } from '../architecture/constants';
import type { Cpu } from '../processor/cpu';

const CONSOLE_IPL = 20;

export const CONSOLE_INPUT_LIMIT = 4096;

/** Bits of RXCS and TXCS. */
export const ConsoleStatus = { INTERRUPT_ENABLE: 0x40, READY: 0x80 } as const;

/** TXDB can also address the console's floppy disk and its commands, which are not there. */
const DESTINATION_MASK = 0xf00;

export class ConsoleTerminal {
  private readonly input: number[] = [];
  private lastReceived = 0;
  private receiveEnable = 0;
  private transmitEnable = 0;

  constructor(
    private readonly cpu: Cpu,
    onTransmit: (byte: number) => void,
  ) {
    cpu.deviceRegisters
      .set(Ipr.RXCS, {
        read: () => this.receiveEnable | (this.input.length > 0 ? ConsoleStatus.READY : 0),
        write: (_, value) => {
          this.receiveEnable = value & ConsoleStatus.INTERRUPT_ENABLE;
          this.signalReceiver();
        },
      })
      .set(Ipr.RXDB, {
        read: () => {
          this.lastReceived = this.input.shift() ?? this.lastReceived;
          this.signalReceiver();
          return this.lastReceived;
        },
      })
      .set(Ipr.TXCS, {
        read: () => this.transmitEnable | ConsoleStatus.READY,
        write: (_, value) => {
          const enable = value & ConsoleStatus.INTERRUPT_ENABLE;
          if (enable !== this.transmitEnable) this.signal(Scb.consoleTransmit, enable !== 0);
          this.transmitEnable = enable;
        },
      })
      .set(Ipr.TXDB, {
        write: (_, value) => {
          if ((value & DESTINATION_MASK) === 0) onTransmit(value & 0xff);
          this.signal(Scb.consoleTransmit, this.transmitEnable !== 0);
        },
      });
  }

  get pendingInput(): number {
    return this.input.length;
  }

  /** Queues typed bytes, and returns how many there was room for. */
  receive(bytes: ArrayLike<number>): number {
    const accepted = Math.min(bytes.length, CONSOLE_INPUT_LIMIT - this.input.length);
    for (let i = 0; i < accepted; i++) this.input.push(bytes[i] & 0xff);
    this.signalReceiver();
    return accepted;
  }

  private signalReceiver(): void {
    this.signal(Scb.consoleReceive, this.receiveEnable !== 0 && this.input.length > 0);
  }

  private signal(scbOffset: number, wanted: boolean): void {
    if (wanted) this.cpu.requestInterrupt(CONSOLE_IPL, scbOffset);
    else this.cpu.withdrawInterrupt(CONSOLE_IPL, scbOffset);
  }
}
