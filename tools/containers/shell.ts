// Other programs, run from the project's root.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** The bundle is dist/tools/containers.js. */
export const PROJECT_ROOT = join(__dirname, '..', '..');
const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;

/** Gives its output, and rejects with its complaint if it fails. */
export async function run(program: string, ...words: string[]): Promise<string> {
  const options = { cwd: PROJECT_ROOT, maxBuffer: MAX_OUTPUT_BYTES };
  return (await promisify(execFile)(program, words, options)).stdout.trim();
}
