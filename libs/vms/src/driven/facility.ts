// The code that a driven process runs: it takes its host's orders one at a time, in its own access
// mode, and hibernates between them. In user mode it is an image, with a supervisor-mode exit handler
// that runs it down and starts it again, as a command interpreter would.
import { Mode } from '@vaxcluster/vax';
import { SS } from '../defs';
import { CLI_DATA, entryPoint, type Facility, type Frame, procedure, type Routine } from '../exec';
import { LockCalls } from './lock-calls';

export type Order = (frame: Frame, calls: LockCalls) => Routine;

/** What the host and the process share. */
export interface Channel {
  readonly mode: number;
  readonly orders: Order[];
  calls: LockCalls;
  /** Told when the image that is exiting has been run down. */
  onImageGone?: () => void;
  readonly onDeleted?: () => void;
}

/** By internal PID. */
type Channels = Map<number, Channel>;

function channelOf({ pcb }: Frame, channels: Channels): Channel {
  const channel = channels.get(pcb.pid);
  if (!channel) throw new Error(`${pcb.name} is not a driven process`);
  return channel;
}

function start(frame: Frame, channels: Channels): void {
  const { mode } = channelOf(frame, channels);
  frame.emptyStack();
  if (mode === Mode.user) frame.leaveFor('DRV$START_IMAGE', Mode.supervisor);
  else frame.leaveFor('DRV$OBEY', mode);
}

function* startImage(frame: Frame): Routine {
  const block = CLI_DATA.address;
  const fields = [0, frame.exec.symbol('DRV$END_IMAGE'), 1, block + 16];
  fields.forEach((value, index) => frame.memory.writeLong(block + 4 * index, value));
  yield* frame.call('SYS$DCLEXH', block);
  frame.leaveFor('DRV$OBEY', Mode.user);
}

function* endImage(frame: Frame, channels: Channels): Routine {
  const channel = channelOf(frame, channels);
  yield* frame.call('SYS$RUNDWN', Mode.user);
  channel.calls = new LockCalls(Mode.user);
  channel.onImageGone?.();
  channel.onImageGone = undefined;
  frame.emptyStack();
  frame.jump('DRV$START_IMAGE');
}

function* obey(frame: Frame, channels: Channels): Routine {
  const channel = channelOf(frame, channels);
  for (;;) {
    const order = channel.orders.shift();
    yield* order ? order(frame, channel.calls) : frame.call('SYS$HIBER');
  }
}

/** An inner mode's process has no image of its own, and only runs user mode down. */
export function* exitImage(frame: Frame, channel: Channel, onGone: () => void): Routine {
  if (channel.mode === Mode.user) {
    channel.onImageGone = onGone;
    yield* frame.call('SYS$EXIT', SS.NORMAL);
  } else {
    yield* frame.call('SYS$RUNDWN', Mode.user);
    onGone();
  }
}

export const drivenFacility: Facility<Channels> = {
  name: 'DRIVEN',
  routines: {
    DRV$START: procedure(start, Mode.kernel),
    DRV$START_IMAGE: entryPoint(startImage, Mode.supervisor),
    DRV$END_IMAGE: procedure(endImage, Mode.supervisor),
    DRV$OBEY: entryPoint(obey, Mode.user),
    DRV$COMPLETION_AST: procedure((frame, channels) =>
      channelOf(frame, channels).calls.completionAst(frame),
    ),
    DRV$BLOCKING_AST: procedure((frame, channels) =>
      channelOf(frame, channels).calls.blockingAst(frame),
    ),
  },
  start(exec) {
    const channels: Channels = new Map();
    exec.onRundown(({ pcb }, mode) => {
      if (mode !== Mode.kernel) return;
      channels.get(pcb.pid)?.onDeleted?.();
      channels.delete(pcb.pid);
    });
    return channels;
  },
};
