// How long a student waits for the assembler, and how long it keeps the node from its cluster.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { assemble, bytesOf } from '@vaxcluster/vms';
import { printRow, PROJECT_ROOT, type Suite, type Target } from './suite';

const RUNS = 5;
const REPORT_TIME =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.cpuUsage())))';
const HELLO = `TEXT:\t.ASCID\t/Hello/
\t.ENTRY\tSTART,^M<>
\tPUSHAQ\tTEXT
\tCALLS\t#1,G^LIB$PUT_OUTPUT
\tRET
\t.END\tSTART
`;
const RUNAWAYS = {
  recursion: '.MACRO M\nNOP\nM\n.ENDM\nM\n.END',
  doubling: '.MACRO M A\nM <A,A>\n.ENDM\nM X\n.END',
  'repeat count': '.REPT 2000000000\nNOP\n.ENDR\n.END',
  'nested repeats': '.REPT 9999\n.REPT 9999\nNOP\n.ENDR\n.ENDR\n.END',
};

const best = (measure: () => number): number => Math.min(...Array.from({ length: RUNS }, measure));

/** Processor time of the whole process, which other programs' load does not lengthen. */
function processMs(args: readonly string[], output: string): number {
  const { stdout, stderr } = spawnSync(process.execPath, ['--import', REPORT_TIME, ...args], {
    encoding: 'utf8',
  });
  if (stdout !== output) throw new Error(`node ${args.join(' ')} printed ${stdout}${stderr}`);
  const { user, system } = JSON.parse(stderr) as NodeJS.CpuUsage;
  return (user + system) / 1000;
}

function measureHello(): Target {
  const directory = mkdtempSync(join(tmpdir(), 'vaxcluster-bench-'));
  try {
    const file = join(directory, 'hello.mar');
    writeFileSync(file, HELLO);
    const nodeMs = best(() => processMs(['-e', 'console.log("Hello")'], 'Hello\n'));
    const runMs = best(() =>
      processMs([join(PROJECT_ROOT, 'bin', 'vaxcluster'), 'run', file], 'Hello\n'),
    );
    printRow('', 'CPU ms', 'x bare Node');
    printRow('run hello.mar', runMs.toFixed(0), (runMs / nodeMs).toFixed(1));
    return { claim: 'vaxcluster run hello.mar takes about a second', isMet: runMs < 1500 };
  } finally {
    rmSync(directory, { recursive: true });
  }
}

/** Ten lines to a routine, with labels, a forward reference and a macro call. */
function program(lineCount: number): string {
  const routine = (index: number): string => `\t.ENTRY\tPART${index},^M<R2>\t; routine ${index}
\tMOVL\tCELL${index},R2
10$:\tADDL3\t#${index},4(AP)[R2],R0
\tCMPL\tR0,#<1@8>+3
\tBEQL\t20$
\tSOBGTR\tR2,10$
\t$SETEF_S #1
20$:\tRET
CELL${index}:\t.LONG\t${index}
\t.ASCID\t/text/
`;
  return `${Array.from({ length: lineCount / 10 }, (_, index) => routine(index)).join('')}\t.END\n`;
}

/** Processor time in all, and the longest stretch for which it did not give way. */
function timeAssembly(source: string): { totalMs: number; longestStepMs: number } {
  const work = assemble({
    sources: [{ name: 'BENCH.MAR', bytes: bytesOf(source) }],
    libraries: [],
    date: '',
  });
  let [totalMs, longestStepMs] = [0, 0];
  for (let isDone = false; !isDone;) {
    const before = process.cpuUsage();
    isDone = work.next().done ?? false;
    const { user, system } = process.cpuUsage(before);
    totalMs += (user + system) / 1000;
    longestStepMs = Math.max(longestStepMs, (user + system) / 1000);
  }
  return { totalMs, longestStepMs };
}

function measureAssembly(name: string, source: string): ReturnType<typeof timeAssembly> {
  const [timing] = Array.from({ length: RUNS }, () => timeAssembly(source)).sort(
    (a, b) => a.totalMs - b.totalMs,
  );
  printRow(name, timing.totalMs.toFixed(0), timing.longestStepMs.toFixed(1));
  return timing;
}

export const toolchainSuite: Suite = {
  name: 'toolchain',
  description: 'from source to output, and assembly against the size of the source',
  run() {
    const hello = measureHello();
    printRow('', 'CPU ms', 'longest');
    const large = measureAssembly('20,000 lines', program(20_000));
    const small = measureAssembly('2,000 lines', program(2000));
    const runaways = Object.entries(RUNAWAYS).map(([name, source]) =>
      measureAssembly(name, source),
    );
    const ratio = large.totalMs / small.totalMs;
    return [
      hello,
      {
        claim: `ten times the lines take about ten times as long (${ratio.toFixed(1)})`,
        isMet: ratio < 15,
      },
      {
        claim: 'a runaway macro is stopped within a second',
        isMet: runaways.every(({ totalMs }) => totalMs < 1000),
      },
      {
        claim: 'no step keeps the node from its cluster for 100 ms',
        isMet: [large, ...runaways].every(({ longestStepMs }) => longestStepMs < 100),
      },
    ];
  },
};
