// A trial is a series of named checks on real programs, in a scratch directory that goes at the end.
// It exits 0 if all passed, and 1 at the first that fails or at Ctrl/C.
import { setMaxListeners } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { clearProgress, showProgress } from '@vaxcluster/host';
import { messageOf } from '@vaxcluster/sim';
import { interruption } from './shell';

const PATIENCE_MS = 120_000;
const POLL_MS = 500;

export type Checks<Subject> = Readonly<Record<string, (subject: Subject) => Promise<void>>>;

export function runTrial(name: string, trial: (scratch: string) => Promise<void>): void {
  const { signal } = interruption;
  setMaxListeners(Infinity, signal);
  for (const event of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(event, () => interruption.abort());
  const scratch = mkdtempSync(join(tmpdir(), `vaxcluster-${name}-`));
  trial(scratch)
    .catch((error: unknown) => {
      clearProgress();
      console.error(`${name}: ${signal.aborted ? 'interrupted' : messageOf(error)}`);
      process.exitCode = 1;
    })
    .finally(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
}

export async function step<Result>(title: string, work: () => Promise<Result>): Promise<Result> {
  const startMs = performance.now();
  const show = (): void =>
    showProgress(`${Math.round((performance.now() - startMs) / 1000)} s: ${title}`);
  const timer = setInterval(show, 1000);
  show();
  let outcome = 'FAILED';
  try {
    const result = await work();
    outcome = 'ok';
    return result;
  } finally {
    clearInterval(timer);
    clearProgress();
    if (!interruption.signal.aborted) console.log(`${outcome}: ${title}`);
  }
}

export async function passChecks<Subject>(
  checks: Checks<Subject>,
  subject: Subject,
): Promise<void> {
  for (const [title, check] of Object.entries(checks)) await step(title, () => check(subject));
}

export async function eventually<Result>(check: () => Result | Promise<Result>): Promise<Result> {
  for (const endMs = performance.now() + PATIENCE_MS; ;) {
    try {
      return await check();
    } catch (error) {
      if (performance.now() > endMs) throw error;
      await sleep(POLL_MS, undefined, { signal: interruption.signal });
    }
  }
}
