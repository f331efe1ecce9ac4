// Other programs, for the tools that try the product from outside.
import { execFile, type ExecFileOptions } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** A tool's bundle is dist/tools/NAME.js. */
export const PROJECT_ROOT = join(__dirname, '..', '..');
const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;

/** Aborted by Ctrl/C, which ends every program that `run` and `runIn` have started. */
export const interruption = new AbortController();

async function execute(command: readonly string[], options: ExecFileOptions): Promise<string> {
  const [program, ...words] = command;
  const running = promisify(execFile)(program, words, {
    ...options,
    encoding: 'utf8',
    maxBuffer: MAX_OUTPUT_BYTES,
  });
  running.child.stdin?.end();
  try {
    return (await running).stdout.trim();
  } catch (cause) {
    const { message, stdout = '' } = cause as Error & { stdout?: string };
    throw new Error(`${message}\n${stdout.slice(-2000)}`.trim(), { cause });
  }
}

/** Gives its output, and rejects with its complaint if it fails. */
export const runIn = (cwd: string, ...command: string[]): Promise<string> =>
  execute(command, { cwd, signal: interruption.signal });

export const run = (...command: string[]): Promise<string> => runIn(PROJECT_ROOT, ...command);

/** For clearing up, which Ctrl/C must not cut short. */
export const runRegardless = (...command: string[]): Promise<string> => execute(command, {});

export async function requirePrograms(programs: readonly string[]): Promise<void> {
  for (const program of programs) {
    await run('sh', '-c', 'command -v "$0"', program).catch(() => {
      throw new Error(`${program} is not installed`);
    });
  }
}
