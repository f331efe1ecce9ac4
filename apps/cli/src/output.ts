// Results go to stdout and diagnostics to stderr.
import { clearProgress } from '@vaxcluster/host';

export const EXIT = { success: 0, failure: 1, usage: 2 } as const;

export function print(line: string): void {
  clearProgress();
  process.stdout.write(`${line}\n`);
}

export function warn(message: string): void {
  clearProgress();
  process.stderr.write(`vaxcluster: ${message}\n`);
}
