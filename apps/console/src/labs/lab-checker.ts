// Checks a student's file in a child process: a check keeps a core busy, and under `npm start` the
// nodes share this one's event loop.
import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ConflictException, GatewayTimeoutException, Injectable } from '@nestjs/common';
import type { Lab, Verdict } from '@vaxcluster/labs';

const MAX_CHECKS = 2;
const CHECK_LIMIT_MS = 120_000;

@Injectable()
export class LabChecker {
  private runningCount = 0;

  async check(lab: Lab, text: string, signal: AbortSignal): Promise<Verdict> {
    if (this.runningCount >= MAX_CHECKS)
      throw new ConflictException(`${MAX_CHECKS} checks are running already; try again shortly`);
    this.runningCount++;
    try {
      const directory = await mkdtemp(join(tmpdir(), 'vaxcluster-lab-'));
      const path = join(directory, lab.file);
      return await writeFile(path, text)
        .then(() => runCheck(lab, path, signal))
        .finally(() => rm(directory, { recursive: true }));
    } finally {
      this.runningCount--;
    }
  }
}

function runCheck(lab: Lab, path: string, signal: AbortSignal): Promise<Verdict> {
  const words = [join(__dirname, 'cli.js'), 'lab', 'check', '--json', '--', lab.name, path];
  return new Promise((resolve, reject) => {
    const options = { timeout: CHECK_LIMIT_MS, signal };
    execFile(process.execPath, words, options, (error, stdout, stderr) => {
      if (stdout.endsWith('}\n')) resolve(JSON.parse(stdout) as Verdict);
      else if (error?.killed || signal.aborted)
        reject(new GatewayTimeoutException(`the check did not end in ${CHECK_LIMIT_MS / 1000} s`));
      else reject(new Error(stderr.trim() || 'the check ended without a verdict'));
    });
  });
}
