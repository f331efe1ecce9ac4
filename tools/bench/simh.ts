// Runs a machine on SIMH's VAX-11/780, from the state that ours is in.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hex, Ipr, PC } from '@vaxcluster/vax';
import type { Cpu } from '@vaxcluster/vax';
import { IPR_NAMES } from '../conformance/vector-file';
import { CHECKSUM_REGISTER } from './workloads';

const SIMH = process.env.VAX780 ?? 'vax780';
const COMMAND_NOT_FOUND = 127;

function script(cpu: Cpu): string {
  return [
    'load -o memory 0',
    ...IPR_NAMES.map(
      (name) => `deposit ${name === 'ISP' ? 'IS' : name} ${hex(cpu.readIpr(Ipr[name]))}`,
    ),
    ...[...cpu.r].map((value, n) => `deposit ${n === PC ? 'PC' : `R${n}`} ${hex(value)}`),
    `deposit PSL ${hex(cpu.psl)}`,
    'go',
    `examine R${CHECKSUM_REGISTER}`,
    'quit\n',
  ].join('\n');
}

/** The shell's `times` ends with the user and system time of its children. */
function childSeconds(output: string): number {
  const times = [...output.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  return times.reduce(
    (sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds),
    0,
  );
}

export function runOnSimh(cpu: Cpu): { seconds: number; checksum: number } {
  const directory = mkdtempSync(join(tmpdir(), 'vaxcluster-bench-'));
  try {
    writeFileSync(join(directory, 'memory'), cpu.memory.bytes);
    writeFileSync(join(directory, 'script'), script(cpu));
    const { status, stdout, error } = spawnSync('sh', ['-c', '"$0" script && times', SIMH], {
      cwd: directory,
      encoding: 'latin1',
      env: { ...process.env, LC_ALL: 'C' },
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    if (error) throw error;
    if (status === COMMAND_NOT_FOUND) {
      throw new Error(
        `SIMH's ${SIMH} is not installed. Get it with "apt-get install simh" or "brew install simh", ` +
          'or set VAX780 to its full path.',
      );
    }
    const checksum = /HALT instruction[^]*R\d+:\s+([0-9A-F]+)/.exec(stdout);
    if (!checksum) throw new Error(`${SIMH} did not run to the HALT:\n${stdout.trim()}`);
    return { seconds: childSeconds(stdout), checksum: parseInt(checksum[1], 16) | 0 };
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}
