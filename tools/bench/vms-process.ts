// Runs a workload as a user would: a MACRO-32 source is assembled, linked and run from DCL on a
// booted node. What is timed is the RUN command, with its image activation, page faults and clock
// interrupts.

import { VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import { AP, PAGE_BYTES, PC } from '@vaxcluster/vax';
import { loginDirectory } from '@vaxcluster/vms';
import { cpuSeconds } from './suite';
import { CHECKSUM_REGISTER, P0_BYTES } from './workloads';
import type { Workload } from './workloads';

const NODE = 'ALPHA';
const CHMK = 0xbc;
const RSB = 0x05;
const LIMIT_MS = 600_000;

/** Every workload ends with SOBGTR R11 and then CHMK #0. */
function isLastInstruction(code: Uint8Array, at: number): boolean {
  return code[at - 3] === 0xf5 && code[at - 2] === 0x5b && code[at] === CHMK && code[at + 1] === 0;
}

/** The same bytes at the same addresses, except that they return where they would have halted. */
function source(workload: Workload, checksum: number): string {
  const { r } = workload.load();
  const code = Buffer.from(workload.code);
  code[code.findIndex((_, at) => isLastInstruction(code, at))] = RSB;
  const lines = [
    '.PSECT ALL,PAGE',
    '.ENTRY START,^M<R2,R3,R4,R5,R6,R7,R8,R9,R10,R11>',
    ...[...r.subarray(0, AP)].map((value, n) => `MOVL #${value},R${n}`),
    `JSB @#${r[PC]}`,
    `MOVL #SS$_NORMAL,R0`,
    `CMPL R${CHECKSUM_REGISTER},#${checksum}`,
    'BEQL 1$',
    'MOVL #SS$_ABORT,R0',
    '1$: RET',
    `. = START + ${r[PC] - PAGE_BYTES}`,
    ...[...code].map((byte) => `.BYTE ${byte}`),
    `.BLKB ${P0_BYTES - r[PC] - code.length}`,
    '.END START',
  ];
  return lines.map((line) => `\t${line}\n`).join('');
}

export function runAsVmsProcess(workload: Workload, checksum: number): number {
  const cluster = new VirtualCluster();
  const home = loginDirectory('SYSTEM');
  cluster.disk.makeDirectory(home);
  cluster.disk.write([...home, 'BENCH.MAR'], Buffer.from(source(workload, checksum)));
  cluster.boot(NODE);
  const terminal = new VirtualTerminal(cluster, NODE);
  const complaints = terminal.command('MACRO BENCH') + terminal.command('LINK BENCH');
  const seconds = cpuSeconds(() => {
    terminal.type('RUN BENCH');
    cluster.runUntil(() => terminal.line.wantsInput, LIMIT_MS);
  });
  if (complaints.trim() !== '' || terminal.command('WRITE SYS$OUTPUT $SEVERITY').trim() !== '1') {
    throw new Error(`${workload.name} failed as a VMS process:\n${terminal.text}`);
  }
  return seconds;
}
