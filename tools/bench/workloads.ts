// The programs that the processor is measured on. Each runs in user mode with mapping on, leaves a
// checksum in R10, and ends with CHMK #0. They use the first 128 KiB of P0 space.

import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Mode, PC } from '@vaxcluster/vax';
import type { Cpu } from '@vaxcluster/vax';
import { assemble, finish, formatDiagnostic, link } from '@vaxcluster/vms';
import { loadMachine } from '../conformance/standard-machine';
import { readVectors } from '../conformance/vector-file';
import type { Vector } from '../conformance/vector-file';
import { PROJECT_ROOT } from './suite';

export const CHECKSUM_REGISTER = 10;
export const P0_BYTES = 0x20000;

/** Clear of the stacks and page tables of the kernels' machine. */
const PROGRAM_ORIGIN = 0x8000;

/** Around a program in ./programs, which defines ROUNDS and the subroutine ROUND. */
const MAIN_LOOP = `\t.PSECT\tMAIN,PAGE
\tMOVL\t#ROUNDS,R11
1$:\tBSBW\tROUND
\tSOBGTR\tR11,1$
\tCHMK\t#0
`;

export interface Workload {
  readonly name: string;
  readonly code: Uint8Array;
  /** A fresh machine, with PC at the first byte of the code. */
  load(): Cpu;
}

function readKernels(): Vector[] {
  return readVectors(join(PROJECT_ROOT, 'libs/vax/testdata/kernels.jsonl'));
}

export function standardKernels(): Workload[] {
  return readKernels().map((kernel) => {
    const { mem, regs } = kernel.before;
    const code = mem.find(({ address }) => address === regs[PC])?.data;
    if (!code) throw new Error(`${kernel.name} has no code at its PC`);
    return { name: kernel.name, code, load: () => loadMachine(kernel, 'hot') };
  });
}

function build(path: string): Uint8Array {
  const name = basename(path);
  const bytes = Buffer.from(`${MAIN_LOOP}${readFileSync(path, 'latin1')}\t.END\n`, 'latin1');
  const { object, diagnostics } = finish(
    assemble({ sources: [{ name, bytes }], libraries: [], date: '' }),
  );
  const request = { imageName: 'BENCH', date: '', systemBase: PROGRAM_ORIGIN };
  const image = object && finish(link({ ...request, inputs: [{ name, bytes: object }] })).image;
  if (image) return image;
  throw new Error([`cannot build ${path}`, ...diagnostics.flatMap(formatDiagnostic)].join('\n'));
}

export function macroPrograms(): Workload[] {
  const directory = join(PROJECT_ROOT, 'tools/bench/programs');
  const [machine] = readKernels();
  return readdirSync(directory).map((file) => {
    const code = build(join(directory, file));
    const load = (): Cpu => {
      const cpu = loadMachine(machine, 'hot');
      cpu.mmu.writeBytes(PROGRAM_ORIGIN, code, Mode.user);
      cpu.r[PC] = PROGRAM_ORIGIN;
      return cpu;
    };
    return { name: basename(file, '.mar'), code, load };
  });
}
