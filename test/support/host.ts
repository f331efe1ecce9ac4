// Ports, directories and patience, for tests that use the real machine.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export { freePort, occupyPort } from '../../tools/support/ports';

const PATIENCE_MS = 60_000;
const POLL_MS = 50;

/** Repeats a check until it passes. The limit is long, so that a loaded machine only takes longer. */
export async function eventually<Result>(check: () => Result | Promise<Result>): Promise<Result> {
  const endMs = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > endMs) throw error;
      await sleep(POLL_MS);
    }
  }
}

/** Call it while defining tests. The directories that it then makes go after the last test. */
export function scratchDirectories(): (files?: Record<string, string | Uint8Array>) => string {
  const made: string[] = [];
  afterAll(() => made.forEach((directory) => rmSync(directory, { recursive: true, force: true })));
  return (files = {}) => {
    const directory = mkdtempSync(join(tmpdir(), 'vaxcluster-test-'));
    made.push(directory);
    for (const [name, contents] of Object.entries(files)) {
      mkdirSync(dirname(join(directory, name)), { recursive: true });
      writeFileSync(join(directory, name), contents);
    }
    return directory;
  };
}
