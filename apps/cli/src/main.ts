// The vaxcluster command. Whatever goes wrong is one line on stderr, and an exit status.
import { clearProgress } from '@vaxcluster/host';
import { InputError, messageOf, ScenarioError, StepFailure } from '@vaxcluster/sim';
import { CommanderError } from 'commander';
import { EXIT, warn } from './output';
import { runProgram } from './program';

function report(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.usage;
  // A message that starts with FILE:LINE: is left so, for editors.
  if (error instanceof StepFailure || error instanceof ScenarioError)
    process.stderr.write(`${error.message}\n`);
  else warn(messageOf(error));
  if (process.env.VAXCLUSTER_LOG_LEVEL === 'debug') console.error(error);
  return error instanceof InputError ? EXIT.usage : EXIT.failure;
}

/** Waits for the output to be written, but not for an input that nobody closes. */
function exit(status: number): void {
  process.stdout.write('', () => process.stderr.write('', () => process.exit(status)));
}

// The reader has gone, as `head` does. Child services stop by themselves when this process ends.
process.stdout.on('error', () => process.exit(EXIT.failure));

void runProgram(process.argv.slice(2)).finally(clearProgress).catch(report).then(exit);
