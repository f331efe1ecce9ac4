// The console's end of a terminal line on a node. It asks for output by number and types one
// piece at a time, repeating each request until it is answered, so that nothing is lost or doubled
// however the messages fare.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  log,
  type Messenger,
  NoAnswer,
  type PayloadOf,
  type Replies,
  type TerminalEvent,
} from '@vaxcluster/service';
import { type Keyboard, OPERATOR_LINE } from '@vaxcluster/sim';
import { bytesOf, type OutputKind, textOf } from '@vaxcluster/vms';

export const MAX_UNSENT_BYTES = 1024 * 1024;
const MAX_PIECE_BYTES = 16_384;
const RETRY_MS = 100;
const GAP_NOTICE = '\r\n[some output was lost]\r\n';

export type Ending =
  | { readonly reason: 'logout'; readonly status: number }
  | { readonly reason: 'hangup' | 'refused' | 'closed' };

export interface TerminalListener {
  readonly onOutput: (bytes: Uint8Array, kind: OutputKind, timeMs: number) => void;
  readonly onEnd: (ending: Ending) => void;
}

export type LoginRequest = Omit<PayloadOf<'terminal.open'>, 'terminal'>;

export class RemoteTerminal implements Keyboard {
  isOpen = false;
  ending: Ending | undefined;
  private readonly terminal: string;
  private unsent = '';
  private mustEndInput = false;
  private isTyping = false;
  private lastInputId = '';
  private readyAfterInputId: string | undefined;

  /** Without a login, this is the node's OPA0. */
  constructor(
    private readonly messenger: Messenger,
    private readonly address: string,
    private readonly listener: TerminalListener,
    login?: LoginRequest,
  ) {
    this.terminal = login ? randomUUID() : OPERATOR_LINE;
    void this.follow(login);
  }

  get wantsInput(): boolean {
    return this.unsent === '' && this.readyAfterInputId === this.lastInputId;
  }

  get hasMissedKeys(): boolean {
    return this.ending?.reason === 'hangup' && this.unsent !== '';
  }

  type(bytes: Uint8Array): number {
    const accepted = bytes.subarray(0, MAX_UNSENT_BYTES - this.unsent.length);
    this.unsent += textOf(accepted);
    void this.sendInput();
    return accepted.length;
  }

  endInput(): void {
    this.mustEndInput = true;
    void this.sendInput();
  }

  /** Hangs up. Should the node not hear of it, it will notice that nobody reads the line. */
  close(ending: Ending = { reason: 'closed' }): void {
    if (this.ending) return;
    this.ending = ending;
    const { messenger, address, terminal } = this;
    messenger.request(address, 'terminal.close', { terminal }).catch(() => undefined);
    this.listener.onEnd(ending);
  }

  private async follow(login: LoginRequest | undefined): Promise<void> {
    const { terminal } = this;
    if (login && !(await this.ask('terminal.open', { terminal, ...login }))?.isOpen) {
      return this.close({ reason: 'refused' });
    }
    this.isOpen = true;
    void this.sendInput();
    for (let from = 0; ;) {
      const reply = await this.ask('terminal.read', { terminal, from });
      if (!reply) return;
      if (reply.first > from)
        this.listener.onOutput(bytesOf(GAP_NOTICE), 'output', firstTimeMs(reply.events));
      for (const event of reply.events) if (!this.ending) this.handle(event);
      from = reply.first + reply.events.length;
    }
  }

  private handle(event: TerminalEvent): void {
    if (event.kind === 'ready') this.readyAfterInputId = event.inputId;
    else if (event.kind === 'logout') this.close({ reason: 'logout', status: event.status });
    else if (event.kind === 'hangup') this.close({ reason: 'hangup' });
    else this.listener.onOutput(bytesOf(event.text), event.kind, event.timeMs);
  }

  private async sendInput(): Promise<void> {
    if (this.isTyping || !this.isOpen) return;
    this.isTyping = true;
    while (this.unsent !== '' || this.mustEndInput) {
      const text = this.unsent.slice(0, MAX_PIECE_BYTES);
      const isLast = this.mustEndInput && text.length === this.unsent.length;
      const inputId = (this.lastInputId = randomUUID());
      const reply = await this.ask('terminal.type', {
        terminal: this.terminal,
        inputId,
        text,
        isLast,
      });
      if (!reply) return;
      this.unsent = this.unsent.slice(reply.acceptedBytes);
      if (reply.acceptedBytes < text.length) await sleep(RETRY_MS);
      else if (isLast) this.mustEndInput = false;
    }
    this.isTyping = false;
  }

  /** Undefined once the terminal has ended. */
  private async ask<Name extends keyof Replies>(
    name: Name,
    payload: PayloadOf<Name>,
  ): Promise<Replies[Name] | undefined> {
    while (!this.ending) {
      try {
        return await this.messenger.request(this.address, name, payload);
      } catch (error) {
        if (error instanceof NoAnswer) {
          await sleep(RETRY_MS);
          continue;
        }
        log.error(error);
        this.close({ reason: 'hangup' });
      }
    }
    return undefined;
  }
}

function firstTimeMs(events: readonly TerminalEvent[]): number {
  return events.find((event) => 'timeMs' in event)?.timeMs ?? Date.now();
}
