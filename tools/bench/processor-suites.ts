// The processor's speed beside SIMH's, on a bare machine and under VMS. All three must come to the
// same checksum. Each starts cold, so the time to translate and compile is part of the figure.

import { hex } from '@vaxcluster/vax';
import { SLICE_CYCLES } from '../conformance/standard-machine';
import { runOnSimh } from './simh';
import { cpuSeconds, geometricMean, printRow } from './suite';
import type { Suite, Target } from './suite';
import { runAsVmsProcess } from './vms-process';
import { CHECKSUM_REGISTER, macroPrograms, standardKernels } from './workloads';
import type { Workload } from './workloads';

const TARGET_RATIO = 3;
/** A VMS process may fall short of the targets by this much. */
const VMS_ALLOWANCE = 0.8;

const times = (ratio: number): string => `${ratio.toFixed(1)}x`;

/** Returns how many times faster than SIMH it is. */
function measure(workload: Workload): { bare: number; vms: number } {
  const simh = runOnSimh(workload.load());
  const cpu = workload.load();
  const bareSeconds = cpuSeconds(() => {
    while (cpu.run(SLICE_CYCLES) !== 'halted');
  });
  const checksum = cpu.r[CHECKSUM_REGISTER];
  if (checksum !== simh.checksum) {
    throw new Error(
      `${workload.name} came to ${hex(checksum)}, but on SIMH to ${hex(simh.checksum)}`,
    );
  }
  const vmsSeconds = runAsVmsProcess(workload, checksum);
  const [bare, vms] = [simh.seconds / bareSeconds, simh.seconds / vmsSeconds];
  const seconds = [simh.seconds, bareSeconds, vmsSeconds].map((value) => value.toFixed(2));
  printRow(workload.name, ...seconds, times(bare), times(vms));
  return { bare, vms };
}

function targets(where: string, ratios: number[], allowance: number): Target[] {
  const mean = TARGET_RATIO * allowance;
  return [
    { claim: `${where}, a mean of at least ${times(mean)}`, isMet: geometricMean(ratios) >= mean },
    { claim: `${where}, none below ${times(allowance)}`, isMet: Math.min(...ratios) >= allowance },
  ];
}

function compare(workloads: Workload[]): Target[] {
  printRow('CPU seconds', 'SIMH', 'bare', 'VMS', 'SIMH/bare', 'SIMH/VMS');
  const results = workloads.map(measure);
  const [bare, vms] = [results.map((ratios) => ratios.bare), results.map((ratios) => ratios.vms)];
  printRow('geometric mean', '', '', '', times(geometricMean(bare)), times(geometricMean(vms)));
  console.log();
  return [...targets('on a bare machine', bare, 1), ...targets('under VMS', vms, VMS_ALLOWANCE)];
}

export const kernelSuite: Suite = {
  name: 'kernels',
  description: 'the five standard integer, call, queue and string kernels, beside SIMH',
  run: () => compare(standardKernels()),
};

export const programSuite: Suite = {
  name: 'programs',
  description: 'floating point, decimal, text, indirect jumps and a large program, beside SIMH',
  run: () => compare(macroPrograms()),
};
