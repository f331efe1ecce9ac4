// SET HOST, which VMS calls RTPAD. It joins this terminal to a logical link that ends in an RTAn on
// another node: it shows what comes, reads a key whenever one is wanted, and passes Ctrl/Y along.
import type { Command } from '../../cli';
import { IO_FUNCTION, NETWORK_OBJECT, SS, succeeded, VmsError } from '../../defs';
import {
  type Argument,
  assignChannel,
  DELAY_FLAG,
  type Frame,
  IO_MODIFIER,
  KEY,
  type Routine,
  UNITS_PER_MS,
} from '../../exec';
import { parseSpec } from '../../files';
import {
  isParting,
  LogicalLink,
  MAX_MESSAGE_BYTES,
  TERMINAL_MESSAGE,
  type TerminalMessage,
} from '../../net';
import {
  catchKeys,
  type CaughtKeys,
  check,
  failure,
  IO_FLAG,
  putMessage,
  readDevice,
  report,
} from '../../rtl';
import { wire } from '../../scs';

/** Two Ctrl/Ys within this time, with no other key between, offer a way out. */
const REPEAT_UNITS = 5000n * UNITS_PER_MS;
const PASSED_KEYS = [KEY.controlY, KEY.controlC, KEY.controlT];
const READ_KEY =
  IO_FUNCTION.READVBLK | IO_MODIFIER.NOECHO | IO_MODIFIER.NOFILTR | IO_MODIFIER.TRMNOECHO;
const CHARACTERISTICS_BYTES = 12;
const TYPED_BYTES = 256;

/** A read that goes on while its process does other things. It sets the flag that caught keys set. */
class PendingRead {
  isQueued = false;
  private readonly iosb: number;
  private readonly buffer: number;
  private readonly noTerminators: number;

  constructor(
    private readonly frame: Frame,
    private readonly channel: number,
    private readonly sizeBytes: number,
  ) {
    this.iosb = frame.push(0, 0);
    this.noTerminators = frame.push(0, 0);
    this.buffer = frame.allocate(new Uint8Array(sizeBytes));
  }

  get isDone(): boolean {
    return this.isQueued && this.frame.memory.readWord(this.iosb) !== 0;
  }

  *queue(func: number): Routine {
    if (this.isQueued) return;
    const request = [DELAY_FLAG, this.channel, func, this.iosb, 0, 0];
    const parameters = [this.buffer, this.sizeBytes, 0, this.noTerminators, 0, 0];
    check(yield* this.frame.call('SYS$QIO', ...request, ...parameters));
    this.isQueued = true;
  }

  take(): { status: number; bytes: Uint8Array } {
    const { memory } = this.frame;
    this.isQueued = false;
    const bytes = memory.readBytes(this.buffer, memory.readWord(this.iosb + 2)).slice();
    return { status: memory.readWord(this.iosb), bytes };
  }
}

class Relay {
  private readonly fromLink: PendingRead;
  private readonly fromKeyboard: PendingRead;
  private lastControlYAt: bigint | undefined;

  constructor(
    private readonly frame: Frame,
    private readonly node: string,
    private readonly link: LogicalLink,
    private readonly keys: CaughtKeys,
    /** A channel of its own, since $CANCEL on the other would give the caught keys back. */
    private readonly keyboard: number,
  ) {
    this.fromLink = new PendingRead(frame, link.channel, MAX_MESSAGE_BYTES);
    this.fromKeyboard = new PendingRead(frame, keyboard, 1);
  }

  /** Returns if the user gives up. The end of the link is thrown, once all that came has been shown. */
  *run(echoes: boolean): Routine {
    const { frame, fromLink, fromKeyboard, keys } = this;
    const characteristics = new Uint8Array(CHARACTERISTICS_BYTES);
    yield* this.onTerminal(IO_FUNCTION.SENSEMODE, characteristics, characteristics.length, 0, 0);
    yield* this.tell({ type: 'start', echoes, characteristics });
    for (;;) {
      yield* fromLink.queue(IO_FUNCTION.READVBLK);
      yield* frame.call('SYS$CLREF', DELAY_FLAG);
      const key = keys.pressed.shift();
      if (key !== undefined) {
        if (!(yield* this.passControlKey(key))) return;
      } else if (fromKeyboard.isDone) yield* this.passKey();
      else if (fromLink.isDone) yield* this.obey();
      else yield* frame.call('SYS$WAITFR', DELAY_FLAG);
    }
  }

  private *obey(): Routine {
    const { status, bytes } = this.fromLink.take();
    check(status);
    const message = wire.tryDecode(TERMINAL_MESSAGE, bytes);
    if (message?.type === 'wantKey') return yield* this.fromKeyboard.queue(READ_KEY);
    if (message?.type !== 'show') throw new VmsError(SS.PROTOCOL);
    const func = IO_FUNCTION.WRITEVBLK | IO_MODIFIER.EXTEND;
    yield* this.onTerminal(func, message.bytes, message.bytes.length, 0, message.kind);
  }

  private *passKey(): Routine {
    const { status, bytes } = this.fromKeyboard.take();
    this.lastControlYAt = undefined;
    if (!succeeded(status)) return yield* this.tell({ type: 'endInput' });
    const more = bytes[0] >= ' '.charCodeAt(0) ? yield* this.restOfLine() : [];
    yield* this.tell({ type: 'keys', bytes: Uint8Array.of(...bytes, ...more) });
  }

  /** What has been typed ahead, as far as the first control character, saves a round trip for each key. */
  private *restOfLine(): Routine<Uint8Array> {
    const buffer = new Uint8Array(TYPED_BYTES);
    const terminators = new Uint8Array(Uint32Array.of(0, 0xffffffff).buffer);
    const func = READ_KEY | IO_MODIFIER.TIMED;
    const [, length, , terminatorBytes] = yield* this.onTerminal(
      func,
      buffer,
      buffer.length,
      0,
      terminators,
    );
    return buffer.subarray(0, length + terminatorBytes);
  }

  /** False if the user wants the session ended. */
  private *passControlKey(key: number): Routine<boolean> {
    const { now } = this.frame.exec.timers;
    const isRepeat = key === KEY.controlY && now - (this.lastControlYAt ?? 0n) < REPEAT_UNITS;
    this.lastControlYAt = key === KEY.controlY && !isRepeat ? now : undefined;
    if (key !== KEY.controlT) yield* this.purgeTypeAhead();
    if (isRepeat && (yield* this.wantsToAbort())) return false;
    yield* this.tell({ type: 'keys', bytes: Uint8Array.of(key) });
    return true;
  }

  /** If a read is waiting, nothing has been typed ahead. */
  private *purgeTypeAhead(): Routine {
    const func = READ_KEY | IO_MODIFIER.PURGE | IO_MODIFIER.TIMED;
    if (!this.fromKeyboard.isQueued) yield* this.onTerminal(func, 0, 0, 0, 0);
  }

  /** The question would queue behind a read for a key, so that is cancelled. Ctrl/Y makes it be asked for anew. */
  private *wantsToAbort(): Routine<boolean> {
    const { frame, fromKeyboard } = this;
    yield* frame.call('SYS$CANCEL', this.keyboard);
    fromKeyboard.isQueued = false;
    const prompt = `Are you repeating ^Y to abort the remote session on node ${this.node}? `;
    const { text, ending } = yield* readDevice(frame, frame.pcb.terminal, { prompt });
    return ending === 'hang-up' || /^\s*Y/i.test(text);
  }

  /** A link that has ended is for its reads to report, after what is still to be shown. */
  private *tell(message: TerminalMessage): Routine {
    if (!this.link.isRunning(this.frame)) return;
    try {
      yield* this.link.send(this.frame, wire.encode(TERMINAL_MESSAGE, message));
    } catch (error) {
      if (!isParting(error)) throw error;
    }
  }

  /** Gives the words of the I/O status block. */
  private *onTerminal(func: number, ...parameters: Argument[]): Routine<Uint16Array> {
    const iosb = new Uint16Array(4);
    const request = [IO_FLAG, this.keys.channel, func, new Uint8Array(iosb.buffer), 0, 0];
    check(yield* this.frame.call('SYS$QIOW', ...request, ...parameters, 0, 0));
    return iosb;
  }
}

export const setHost: Command = {
  name: 'SET HOST',
  help: `Connects your terminal to another node, where you log in. LOGOUT brings you back.
Ctrl/Y goes to the other node. Pressed twice, it offers to end the session.`,
  parameters: [{ name: 'Node' }],
  *run(frame, command) {
    const { exec, pcb } = frame;
    const unit = pcb.terminal && exec.terminals.unitFor(exec.devices.find(`_${pcb.terminal}`));
    if (!unit) throw failure('%REM-F-NOTERM, SYS$COMMAND is not a terminal', SS.IVDEVNAM);
    const { node = '' } = parseSpec(frame, command.parameter(0).replace(/:*$/, '::'));
    const link = yield* LogicalLink.open(frame, `${node}"${NETWORK_OBJECT.CTERM}="`);
    const keys = yield* catchKeys(frame, `_${pcb.terminal}`, PASSED_KEYS);
    const keyboard = yield* assignChannel(frame, `_${pcb.terminal}`);
    let loss: VmsError | undefined;
    try {
      yield* new Relay(frame, node.replace(/[":].*/, ''), link, keys, keyboard).run(unit.echoes);
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
      if (!isParting(error)) loss = error;
    }
    for (const channel of [keyboard, keys.channel]) yield* frame.call('SYS$DASSGN', channel);
    yield* link.close(frame);
    const status = loss
      ? yield* report(
          frame,
          failure('%REM-F-NETERR, DECnet channel error on remote terminal link', loss),
        )
      : SS.NORMAL;
    yield* putMessage(frame, [
      `%REM-S-END, control returned to node _${exec.parameters.SCSNODE}::`,
    ]);
    return status;
  },
};
