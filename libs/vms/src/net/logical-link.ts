// A process's use of a logical link, by $ASSIGN and $QIOW in its own access mode, as any program would.
import { Mode } from '@vaxcluster/vax';
import { CCB, IO_FUNCTION, LINK_STATE, NET_UCB, SS, succeeded, UCB, VmsError, XWB } from '../defs';
import {
  type Argument,
  assignChannel,
  channelAt,
  DEV,
  type Frame,
  IO_MODIFIER,
  isA,
  type Routine,
} from '../exec';
import { MAX_MESSAGE_BYTES } from './packets';

/** One of the flags that VMS keeps for itself, so a program's own are not disturbed. */
const LINK_FLAG = 29;
const PARTINGS: readonly number[] = [SS.LINKDISCON, SS.LINKABORT, SS.LINKEXIT];

/** Gives the byte count. DCL's own request is cancelled only by Ctrl/Y. */
function* perform(
  frame: Frame,
  channel: number,
  func: number,
  p1: Argument = 0,
  p2: Argument = 0,
): Routine<number> {
  const iosb = new Uint16Array(4);
  const request = [LINK_FLAG, channel, func, new Uint8Array(iosb.buffer), 0, 0];
  const queued = yield* frame.call('SYS$QIOW', ...request, p1, p2, 0, 0, 0, 0);
  const status = succeeded(queued) ? iosb[0] : queued;
  if (status === SS.CANCEL && frame.mode === Mode.supervisor) throw new VmsError(SS.CONTROLY);
  if (!succeeded(status)) throw new VmsError(status);
  return iosb[1];
}

/** Whether an error means that the other end closed the link or went away in good order. */
export const isParting = (error: unknown): boolean =>
  error instanceof VmsError && PARTINGS.includes(error.status);

export class LogicalLink {
  private isOpen = true;

  private constructor(
    readonly channel: number,
    private readonly mode: number,
    private readonly device: string,
  ) {}

  /** Asks for a link, or accepts the one that the connect block offers. Throws an SS$_ status. */
  static *open(
    frame: Frame,
    connectBlock: string,
    mode = frame.callerMode,
    mailbox = 0,
  ): Routine<LogicalLink> {
    const { exec } = frame;
    const channel = yield* assignChannel(frame, '_NET:', mode, mailbox);
    const device = exec.devices.nameOf(UCB.at(exec.memory, channelAt(exec, channel).ucb));
    try {
      yield* perform(frame, channel, IO_FUNCTION.ACCESS, 0, connectBlock);
    } catch (error) {
      yield* frame.call('SYS$DASSGN', channel);
      throw error;
    }
    return new LogicalLink(channel, mode, `_${device}:`);
  }

  /** False once the other end has gone. */
  isRunning({ exec }: Frame): boolean {
    const { link } = NET_UCB.at(exec.memory, channelAt(exec, this.channel).ucb);
    return link !== 0 && XWB.at(exec.memory, link).state === LINK_STATE.RUNNING;
  }

  *send(frame: Frame, bytes: Uint8Array): Routine {
    if (bytes.length > MAX_MESSAGE_BYTES) throw new VmsError(SS.TOOMUCHDATA);
    yield* this.transfer(frame, IO_FUNCTION.WRITEVBLK, bytes, bytes.length);
  }

  *receive(frame: Frame): Routine<Uint8Array> {
    const buffer = new Uint8Array(MAX_MESSAGE_BYTES);
    const length = yield* this.transfer(frame, IO_FUNCTION.READVBLK, buffer, buffer.length);
    return buffer.subarray(0, length);
  }

  /** Closing it again does nothing. */
  *close(frame: Frame): Routine {
    if (!this.isOpen) return;
    this.isOpen = false;
    const func = IO_FUNCTION.DEACCESS | IO_MODIFIER.SYNCH;
    yield* frame.call('SYS$QIOW', LINK_FLAG, this.channel, func, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    yield* frame.call('SYS$DASSGN', this.channel);
  }

  /** An image may use a link that DCL holds open, but not DCL's channel, so it borrows another. */
  private *transfer(frame: Frame, func: number, ...parameters: Argument[]): Routine<number> {
    if (!this.isOpen) throw new VmsError(SS.FILNOTACC);
    if (frame.mode <= this.mode) return yield* perform(frame, this.channel, func, ...parameters);
    const channel = yield* assignChannel(frame, this.device, frame.mode);
    try {
      return yield* perform(frame, channel, func, ...parameters);
    } finally {
      yield* frame.call('SYS$DASSGN', channel);
    }
  }
}

/** For Ctrl/Y: ends the command interpreter's own wait for a partner, who may never answer. */
export function* cancelLinkWaits(frame: Frame): Routine {
  const { exec } = frame;
  for (let index = 1; index <= exec.control.channelCount; index++) {
    const { modePlusOne, pendingCount, ucb } = channelAt(exec, index * CCB.lengthBytes);
    const isWaiting = modePlusOne === Mode.supervisor + 1 && pendingCount > 0;
    if (isWaiting && isA(UCB.at(exec.memory, ucb), DEV.NET))
      yield* frame.call('SYS$CANCEL', index * CCB.lengthBytes);
  }
}
