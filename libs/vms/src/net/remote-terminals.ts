// RTTDRIVER: a terminal, RTAn, whose line is a logical link. The ordinary terminal driver does the
// editing and echoing. Keys stay at the user's own node until a read here wants one, so that what is
// typed ahead of a LOGOUT is still there afterwards; only keys such as Ctrl/Y come unasked.
import { LINK_STATE, SS, type Xwb } from '../defs';
import { type Executive, OUTPUT_KINDS, type RemoteLine } from '../exec';
import type { OutputKind } from '../host';
import { wire } from '../scs';
import { contentsOf, type Links } from './links';

const { blob, bool, checked, oneOf, range } = wire;

/** Below the least that MAXBUF can be, so that each piece can be shown with one write. */
const SHOWN_BYTES = 1024;
/** With this many waiting, programs' writes are held. */
const BUSY_MESSAGES = 3;
/** Broadcasts cannot be held, and beyond this are lost. */
const SILO_MESSAGES = 64;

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
  /** What waits for credit. Like a real line's silo, it stands for hardware. */
  private readonly silo: TerminalMessage[] = [];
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
    return this.hasLoggedOut && this.silo.length === 0;
  }

  receive(message: TerminalMessage): void {
    this.hasAskedForKey = false;
    if (message.type === 'endInput') this.line?.endInput();
    else if (message.type === 'keys' && !this.hasLoggedOut) this.line?.type(message.bytes);
  }

  /** Sends what the link has credit for, and holds programs' output if much is left. */
  transmit(): void {
    const { links, xwb, silo } = this;
    for (let next = silo.at(0); next && xwb.sendCredits > 0; next = silo.at(0)) {
      silo.shift();
      links.send(xwb, wire.encode(TERMINAL_MESSAGE, next));
    }
    this.line?.hold(silo.length >= BUSY_MESSAGES);
  }

  /** Output that has to wait is packed in behind other output of its kind. */
  private show(output: Uint8Array, outputKind: OutputKind): void {
    const { silo } = this;
    const kind = OUTPUT_KINDS.indexOf(outputKind);
    for (let at = 0; at < output.length && silo.length < SILO_MESSAGES; at += SHOWN_BYTES) {
      const bytes = output.slice(at, at + SHOWN_BYTES);
      const last = silo.at(-1);
      if (
        last?.type === 'show' &&
        last.kind === kind &&
        last.bytes.length + bytes.length <= SHOWN_BYTES
      )
        silo[silo.length - 1] = { ...last, bytes: Uint8Array.of(...last.bytes, ...bytes) };
      else silo.push({ type: 'show', kind, bytes });
    }
    this.transmit();
  }

  private askForKey(): void {
    if (this.hasAskedForKey) return;
    this.hasAskedForKey = true;
    this.silo.push({ type: 'wantKey' });
    this.transmit();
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
    terminal?.transmit();
    if (terminal?.isFinished) this.hangUp(xwb, SS.LINKDISCON);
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
