// An image's life, as DCL sees it. DCL activates it, then drops to user mode with an empty stack. The
// image's $EXIT calls DCL's supervisor-mode exit handler, which never returns: it runs the image down
// and goes on to the next command.
import { Mode, SP } from '@vaxcluster/vax';
import { ACTIVATION, imagesOf } from '../image';
import { CLI, RMS, SS, succeeded, VmsError } from '../defs';
import { formatMessage, type Frame, type Routine } from '../exec';
import { formatSpec, parseSpec } from '../files';
import {
  check,
  CLI_AREA,
  cliArea,
  closeStreams,
  Failure,
  failure,
  linesOf,
  putMessage,
  report,
  setCommandLine,
} from '../rtl';
import { unwind } from './levels';
import type { Context, Departure } from './session';

export function* declareExitHandler(frame: Frame): Routine {
  const block = cliArea(frame);
  block.exitHandler = frame.exec.symbol('DCL$IMAGE_EXIT');
  block.exitArgumentCount = 1;
  block.exitReasonAddress = block.address + CLI_AREA.offset.exitReason;
  yield* frame.call('SYS$CANEXH', 0);
  check(yield* frame.call('SYS$DCLEXH', block.address));
}

function toUserMode(frame: Frame, target: string, r0: number, r1: number): Departure {
  return () => {
    frame.emptyStack();
    frame.registers[0] = r0;
    frame.registers[1] = r1;
    frame.leaveFor(target, Mode.user);
  };
}

export function* startImage(
  { frame, session }: Context,
  transferAddress: number,
  line: string,
): Routine<Departure> {
  setCommandLine(frame, line);
  session.image = 'running';
  // A Ctrl/Y that came during activation is the image's.
  if (session.isControlYPending) yield* frame.call('DCL$CONTROL_Y');
  return toUserMode(frame, 'EXE$IMAGE_START', 0, transferAddress);
}

/** Frees all that the image had. Gives the status of any of its files that could not be written. */
export function* runDownImage(
  { frame, session }: Context,
  mode: number = Mode.user,
): Routine<number | undefined> {
  session.image = 'none';
  let status: number | undefined;
  const errors = yield* closeStreams(frame, mode);
  yield* frame.call('SYS$RUNDWN', Mode.user);
  for (const error of errors) status = yield* report(frame, error);
  yield* declareExitHandler(frame);
  return status;
}

/**
 * Gives up whatever Ctrl/Y suspended, down to `levelCount` levels, where `command` is then obeyed. An
 * image gets to run its exit handlers first.
 */
export function* abandon(
  context: Context,
  command: string | undefined,
  levelCount = 1,
): Routine<Departure | void> {
  const { frame, session } = context;
  yield* unwind(context, levelCount);
  session.level.pendingCommand = command;
  if (session.image === 'none') return undefined;
  yield* declareExitHandler(frame);
  session.image = 'abandoned';
  return toUserMode(frame, 'EXE$EXIT_WITH_R0', CLI.NORMAL, 0);
}

function activationFailure(name: string, file: string, status: number): Failure {
  const isMissing = status === RMS.FNF || status === RMS.DNF;
  const cause = isMissing
    ? new Failure(CLI.IMAGEFNF, [`%CLI-E-IMAGEFNF, image file not found ${file}`])
    : failure(`%CLI-E-IMGNAME, image file ${file}`, new VmsError(status));
  return new Failure(
    cause.status,
    linesOf(failure(`%DCL-W-ACTIMAGE, error activating image ${name}`, cause)),
  );
}

export interface Program {
  readonly file: string;
  readonly defaults: string;
  /** For LIB$GET_FOREIGN. */
  readonly line: string;
  /** Undefined leaves it to how the image was linked. */
  readonly wantsDebugger?: boolean;
}

export function* runProgram(
  context: Context,
  { file, defaults, line, wantsDebugger }: Program,
): Routine<Departure> {
  const { frame } = context;
  const fullName = formatSpec(parseSpec(frame, file, defaults));
  const header = ACTIVATION.at(
    frame.memory,
    frame.allocate(new Uint8Array(ACTIVATION.lengthBytes)),
  );
  const status = yield* frame.call('SYS$IMGACT', file, defaults, header.address, 0, 0, 0, 0, 0);
  const { transferAddress } = header;
  frame.registers[SP] += ACTIVATION.lengthBytes;
  const activated = imagesOf(frame);
  if (!succeeded(status) || transferAddress === 0) {
    const culprit = activated.attempt ?? { name: file, file: fullName };
    yield* runDownImage(context);
    throw succeeded(status)
      ? new VmsError(CLI.NOTFR)
      : activationFailure(culprit.name, culprit.file, status);
  }
  activated.wantsDebugger = wantsDebugger ?? activated.wantsDebugger;
  if (status === SS.SYSVERDIF) yield* putMessage(frame, [formatMessage(status & ~1)]);
  return yield* startImage(context, transferAddress, line);
}
