// Control keys that a utility takes for itself, by out-of-band ASTs, for as long as it runs. Each one
// also ends any `delay`, and sets the flag on which that waits.
import { IO_FUNCTION } from '../defs';
import {
  assignChannel,
  endDelay,
  type Facility,
  type Frame,
  IO_MODIFIER,
  PerProcess,
  procedure,
  type Routine,
} from '../exec';
import { IO_FLAG } from './device-io';
import { check } from './failure';

const MAX_WAITING_KEYS = 16;

export interface CaughtKeys {
  /** A channel to the terminal. Deassigning it gives the keys back. */
  readonly channel: number;
  /** Oldest first. The caller takes them out. */
  readonly pressed: number[];
}

export function* catchKeys(
  frame: Frame,
  terminal: string,
  keys: readonly number[],
): Routine<CaughtKeys> {
  const pressed = frame.exec.stateOf(keysFacility).of(frame);
  pressed.length = 0;
  const channel = yield* assignChannel(frame, terminal);
  const bits = keys.reduce((sum, key) => sum | (1 << key), 0);
  const mask = new Uint8Array(Uint32Array.of(0, bits).buffer);
  const request = [IO_FLAG, channel, IO_FUNCTION.SETMODE | IO_MODIFIER.OUTBAND, 0, 0, 0];
  check(
    yield* frame.call('SYS$QIOW', ...request, frame.exec.symbol('LIB$$NOTE_KEY'), mask, 0, 0, 0, 0),
  );
  return { channel, pressed };
}

export const keysFacility: Facility<PerProcess<number[]>> = {
  name: 'CONTROL_KEYS',
  routines: {
    LIB$$NOTE_KEY: procedure((frame, state) => {
      const pressed = state.of(frame);
      if (pressed.length < MAX_WAITING_KEYS) pressed.push(frame.argument(0));
      return endDelay(frame);
    }),
  },
  start: (exec) => new PerProcess(exec, (): number[] => []),
};
