// The end of a command, of a procedure and of the process: what becomes of each one's status.
import { Mode } from '@vaxcluster/vax';
import { INHIBIT_MESSAGE, SEVERITY, SEVERITY_MASK, succeeded, VmsError } from '../defs';
import type { Frame, Routine } from '../exec';
import { putLines, report } from '../rtl';
import { accountingLines, farewell } from './farewell';
import { runDownImage } from './images';
import { leaveLevel, unwind } from './levels';
import { type Context, DEFAULT_ERROR_ACTION } from './session';

/** Shows a failure that nobody has shown yet. */
export function* showStatus({ frame }: Context, status: number): Routine {
  if (!succeeded(status) && (status & INHIBIT_MESSAGE) === 0)
    yield* report(frame, new VmsError(status));
}

/** Sets $STATUS, and takes the level's ON action if the status calls for it. */
export function* complete(context: Context, status: number): Routine {
  const { session } = context;
  const { level } = session;
  session.status = status;
  if (succeeded(status) || level.isInteractive || !level.checksErrors) return;
  if ((status & SEVERITY_MASK) < (level.procedure ? level.errorAction.severity : SEVERITY.ERROR))
    return;
  if (!level.procedure) return yield* logOut(context);
  if (level.errorAction === DEFAULT_ERROR_ACTION)
    return yield* exitProcedure(context, status | INHIBIT_MESSAGE);
  level.pendingCommand = level.errorAction.command;
  level.errorAction = DEFAULT_ERROR_ACTION;
}

/** The procedure's status is that of the @ or CALL command that started it. */
export function* exitProcedure(context: Context, status: number): Routine {
  yield* leaveLevel(context);
  yield* complete(context, status);
}

function* say(frame: Frame, lines: readonly string[], to?: string): Routine {
  try {
    yield* putLines(frame, lines, to);
  } catch (error) {
    yield* report(frame, error);
  }
}

/** Never returns. $STATUS is the process's final status. A batch job's farewell is full by default. */
export function* logOut(context: Context, isFull?: boolean): Routine {
  const { frame, session } = context;
  const isBatch = session.onBatchLogout !== undefined;
  const lines = (): string[] => [
    farewell(frame, isBatch),
    ...((isFull ?? isBatch) ? accountingLines(frame) : []),
  ];
  yield* unwind(context);
  session.onBatchLogout?.();
  // The rundown closes the log.
  if (isBatch) yield* say(frame, lines());
  const status = (yield* runDownImage(context, Mode.supervisor)) ?? session.status;
  if (session.level.isInteractive) yield* say(frame, lines(), `_${frame.pcb.terminal}`);
  yield* frame.call('SYS$CANEXH', 0);
  yield* frame.call('SYS$EXIT', status);
}
