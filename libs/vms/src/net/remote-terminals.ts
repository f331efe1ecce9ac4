// RTTDRIVER: a terminal, RTAn, whose line is a logical link. The ordinary terminal driver does the
// editing and echoing. Keys stay at the user's own node until a read here wants one, so that what is
// typed ahead of a LOGOUT is still there afterwards; only keys such as Ctrl/Y come unasked.
import { LINK_STATE, SS, type Xwb } from '../defs';
import { type Executive, OUTPUT_KINDS, type RemoteLine } from '../exec';
import type { OutputKind } from '../host';
import { wire } from '../scs';
import { contentsOf, type Links, WINDOW_MESSAGES } from './links';

const { blob, bool, checked, oneOf, range } = wire;

/** Below the least that MAXBUF can be, so that each piece can be shown with one write. */
const SHOWN_BYTES = 1024;
/** Programs' writes are held long before this. Broadcasts cannot be, and beyond it are lost. */
const MAX_WAITING_MESSAGES = 128;

/** What SET HOST and RTTDRIVER tell each other. */
export const TERMINAL_MESSAGE = oneOf({
  /** `characteristics` are as IO$_SENSEMODE gives them. */
  start: { echoes: bool, characteristics: checked(blob, ({ length }) => length === 12) },
  keys: { bytes: blob },
  endInput: {},
  show: { kind: range(0, OUTPUT_KINDS.length - 1), bytes: blob },
  wantKey: {},
});
export type TerminalMessage = wire.Decoded<typeof TERMINAL_MESSAGE>;

class RemoteTerminal {
  readonly line: RemoteLine | undefined;
  private hasAskedForKey = false;
  private hasLoggedOut = false;

  constructor(
    exec: Executive,
    private readonly links: Links,
    private readonly xwb: Xwb,
    { echoes, characteristics }: Extract<TerminalMessage, { type: 'start' }>,
    private readonly onLogout: () => void,
  ) {
    this.line = exec.terminals.openRemote(characteristics, {
      echo: echoes,
      onOutput: (bytes, kind) => this.show(bytes, kind),
      onStarved: () => this.askForKey(),
      onLogout: () => {
        this.hasLoggedOut = true;
        this.onLogout();
      },
    });
  }

  /** The last lines of a session leave before its link is ended. */
  get isFinished(): boolean {
    return this.hasLoggedOut && this.xwb.outboundCount === 0;
  }

  receive(message: TerminalMessage): void {
    this.hasAskedForKey = false;
    if (message.type === 'endInput') this.line?.endInput();
    else if (message.type === 'keys' && !this.hasLoggedOut) this.line?.type(message.bytes);
  }

  regulate(): void {
    this.line?.hold(this.xwb.outboundCount >= WINDOW_MESSAGES);
  }

  private show(bytes: Uint8Array, kind: OutputKind): void {
    for (let at = 0; at < bytes.length; at += SHOWN_BYTES) {
      if (this.xwb.outboundCount >= MAX_WAITING_MESSAGES) break;
      const piece = bytes.subarray(at, at + SHOWN_BYTES);
      this.send({ type: 'show', kind: OUTPUT_KINDS.indexOf(kind), bytes: piece });
    }
    this.regulate();
  }

  private askForKey(): void {
    this.hasAskedForKey ||= this.send({ type: 'wantKey' });
  }

  private send(message: TerminalMessage): boolean {
    return this.links.send(this.xwb, wire.encode(TERMINAL_MESSAGE, message));
  }
}

export class RemoteTerminals {
  /** By the address of the XWB. */
  private readonly terminals = new Map<number, RemoteTerminal>();

  constructor(
    private readonly exec: Executive,
    private readonly links: Links,
  ) {}

  has(xwb: Xwb): boolean {
    return this.terminals.has(xwb.address);
  }

  /** Acts on all that has come by a link. Its first message makes the terminal. */
  serve(xwb: Xwb): void {
    const { links, exec } = this;
    if (xwb.state === LINK_STATE.ENDED) return this.hangUp(xwb, xwb.endStatus);
    for (let block = links.take(xwb); block; block = links.take(xwb)) {
      const bytes = contentsOf(block);
      exec.pool.deallocate(block);
      const status = this.obey(xwb, bytes);
      if (status !== SS.NORMAL) return this.hangUp(xwb, status);
    }
    const terminal = this.terminals.get(xwb.address);
    if (terminal?.isFinished) this.hangUp(xwb, SS.LINKDISCON);
    else terminal?.regulate();
  }

  private obey(xwb: Xwb, bytes: Uint8Array): number {
    const message = wire.tryDecode(TERMINAL_MESSAGE, bytes);
    const known = this.terminals.get(xwb.address);
    if (known && message) known.receive(message);
    else if (message?.type === 'start') {
      const made = new RemoteTerminal(this.exec, this.links, xwb, message, () => this.serve(xwb));
      if (!made.line) return SS.REMRSRC;
      this.terminals.set(xwb.address, made);
    } else return SS.PROTOCOL;
    return SS.NORMAL;
  }

  /** A process that is still logged in there is deleted, as on any line that hangs up. */
  private hangUp(xwb: Xwb, status: number): void {
    this.terminals.get(xwb.address)?.line?.close();
    this.terminals.delete(xwb.address);
    this.links.release(xwb, status);
  }
}
