// How a debugger gets its hold on an image: the primary exception vector brings it every breakpoint
// and trace trap before the program's own handlers, and an exit handler brings it the image's end.
import { Mode } from '@vaxcluster/vax';
import { CLI, SS } from '../../defs';
import { DEBUGGER_AREA, type Executive, type Frame, PerProcess, type Routine } from '../../exec';
import { check } from '../../rtl';

const PRIMARY_VECTOR = 0;
const EXIT_BLOCK = DEBUGGER_AREA.address;
const EXIT_REASON = EXIT_BLOCK + 16;
/** The rest of the debugger's pages. */
export const SCRATCH_AREA = EXIT_REASON + 4;

/** A debugger's state for each process, from when it takes hold until the image is run down. */
export class Attachments<State> {
  private readonly slots: PerProcess<{ state?: State }>;

  constructor(exec: Executive) {
    exec.onRundown((frame) => void (this.slots.of(frame).state = undefined));
    this.slots = new PerProcess(exec, () => ({}));
  }

  of(frame: Frame): State | undefined {
    return this.slots.of(frame).state;
  }

  *attach(frame: Frame, state: State, handler: string, exitHandler: string): Routine {
    const { exec, memory } = frame;
    if (!this.of(frame)) {
      [0, exec.symbol(exitHandler), 1, EXIT_REASON].forEach((value, index) =>
        memory.writeLong(EXIT_BLOCK + 4 * index, value),
      );
      check(yield* frame.call('SYS$DCLEXH', EXIT_BLOCK));
    }
    this.slots.of(frame).state = state;
    yield* takeVector(frame, handler, Mode.user);
  }
}

export const isForDebugger = (status: number): boolean =>
  status === SS.BREAK || status === SS.TBIT || status === SS.DEBUG;

export function* takeVector(frame: Frame, handler: string, mode: number): Routine {
  yield* frame.call('SYS$SETEXV', PRIMARY_VECTOR, frame.exec.symbol(handler), mode, 0);
}

/** For the exit handler. Undefined if it is DCL that is ending the image, for another command. */
export function exitStatus({ memory }: Frame): number | undefined {
  const status = memory.readLong(EXIT_REASON);
  return status === CLI.NORMAL ? undefined : status;
}

/** The program's ASTs must wait while the debugger talks. Tells whether they had been enabled. */
export function* holdAsts(frame: Frame): Routine<boolean> {
  return (yield* frame.call('SYS$SETAST', 0)) === SS.WASSET;
}
