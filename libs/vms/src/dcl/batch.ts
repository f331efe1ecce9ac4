// What DCL needs in order to be a batch job's interpreter.
import { inQuotes } from '../defs';
import type { Session } from './session';
import { truthText } from './values';

export interface BatchJob {
  readonly procedures: readonly string[];
  readonly parameters: readonly string[];
  readonly isRestart: boolean;
  readonly restartValue?: string;
  /** Told when the job ends by itself, and not by being deleted. */
  readonly onLogout: () => void;
}

/** Gives the commands that run the job. They must be obeyed without substitution. */
export function prepareBatch(session: Session, job: BatchJob): string[] {
  session.globals.set('$RESTART', truthText(job.isRestart));
  if (job.restartValue !== undefined) session.globals.set('BATCH$RESTART', job.restartValue);
  session.verifiesCommands = session.verifiesData = true;
  session.seat.terminal = 'none';
  session.onBatchLogout = job.onLogout;
  return job.procedures.map((file) => [`@${file}`, ...job.parameters.map(inQuotes)].join(' '));
}
