// Errors that carry their own message lines, for what a status alone cannot say.
import { SEVERITY_MASK, SS, VmsError } from '../defs';
import { formatMessage, messageControl, type Routine } from '../exec';

const SEVERITY_LETTERS = 'WSEIF';

export class Failure extends VmsError {
  constructor(
    status: number,
    readonly lines: readonly string[],
  ) {
    super(status);
  }
}

export function linesOf(error: VmsError): readonly string[] {
  if (error instanceof Failure) return error.lines;
  const { status, parameters } = error;
  return [parameters.length > 0 ? formatMessage(status, ...parameters) : messageControl(status)];
}

/**
 * `message` is a whole line, such as `%TYPE-W-OPENIN, error opening X as input`, and the cause's own
 * lines follow it. The status is the cause's, with the severity of the message.
 */
export function failure(message: string, cause: VmsError | number): Failure {
  const severity = SEVERITY_LETTERS.indexOf(message.split('-')[1]);
  const isSilent = typeof cause === 'number';
  const status = ((isSilent ? cause : cause.status) & ~SEVERITY_MASK) | severity;
  const causeLines = isSilent ? [] : linesOf(cause).map((line) => line.replace(/^%/, '-'));
  return new Failure(status, [message, ...causeLines]);
}

/** Runs `work`, and puts `message` in front of any error that it ends with. */
export function* explaining<Result>(message: string, work: Routine<Result>): Routine<Result> {
  try {
    return yield* work;
  } catch (error) {
    const isExplained = !(error instanceof VmsError) || error.status === SS.CONTROLY;
    throw isExplained ? error : failure(message, error);
  }
}

/** For what VMS has and this system does not. */
export function unsupported(what: string): Failure {
  return failure(`%SYSTEM-E-UNSUPPORTED, ${what} is not available on this system`, SS.UNSUPPORTED);
}

/** Throws a status that is not a success. */
export function check(status: number): number {
  if ((status & 1) === 0) throw new VmsError(status);
  return status;
}
