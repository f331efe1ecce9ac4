// SHOW PROCESS: one process of this node, read from its PCB, process header and JIB.
import type { Command, ParsedCommand } from '../../cli';
import { hex, JPI, type Pcb, SS, VmsError } from '../../defs';
import { describeRights, fao, flipPriority, type Frame, type Routine } from '../../exec';
import { defaultDirectory } from '../../files';
import { askProcess, longOf, privilegeNames, putLines } from '../../rtl';
import { display, OUTPUT_QUALIFIER } from '../file-access';
import { formatCpuTime, stateName } from './show-system';

const PRIVILEGES_PER_LINE = 6;

function summary(frame: Frame, pcb: Pcb): string[] {
  const isOwn = pcb.pid === frame.pcb.pid;
  return [
    fao('Pid: !XL   Proc. name: !15AF  UIC: !%U', pcb.extendedPid, pcb.name, pcb.uic),
    fao('Priority: !3UB   State: !5AS', flipPriority(pcb.basePriority), stateName(pcb)).trimEnd() +
      (isOwn ? `   Default file spec: ${defaultDirectory(frame)}` : ''),
  ];
}

type Figure = readonly [label: string, value: number | string];

function inTwoColumns(figures: readonly Figure[]): string[] {
  const cell = ([label, value]: Figure, width: number): string =>
    `${label}:${` ${value}`.padStart(width - label.length - 1)}`;
  return figures
    .filter((_, index) => index % 2 === 0)
    .map((left, row) => {
      const right = figures.at(2 * row + 1);
      return ` ${cell(left, 40)}${right ? `  ${cell(right, 30)}` : ''}`;
    });
}

/** A process, and indented beneath it those that it owns. */
function treeOf(frame: Frame, pcb: Pcb, shown: Pcb, indent = ' '): string[] {
  const owned = frame.exec.processes.all().filter(({ owner }) => owner === pcb.pid);
  return [
    `${indent}${pcb.name || hex(pcb.extendedPid)}${pcb.pid === shown.pid ? ' (*)' : ''}`,
    ...owned.flatMap((child) => treeOf(frame, child, shown, `${indent}  `)),
  ];
}

const SECTIONS: Readonly<Record<string, (frame: Frame, pcb: Pcb) => string[]>> = {
  QUOTAS({ exec }, pcb) {
    const jib = exec.processes.jobOf(pcb);
    const { cpuLimit, faultCluster } = exec.addressSpaces.headerOf(pcb);
    return [
      'Process Quotas:',
      ` Account name: ${jib.account}`,
      ...inTwoColumns([
        ['CPU limit', cpuLimit === 0 ? 'Infinite' : formatCpuTime(cpuLimit)],
        ['Direct I/O limit', pcb.directIoLimit],
        ['Buffered I/O byte count quota', jib.bytesLeft],
        ['Buffered I/O limit', pcb.bufferedIoLimit],
        ['Timer queue entry quota', jib.timersLeft],
        ['Open file quota', jib.filesLeft],
        ['Paging file quota', jib.pageFileLeft],
        ['Subprocess quota', jib.subprocessLimit],
        ['Default page fault cluster', faultCluster],
        ['AST limit', pcb.astsLeft],
        ['Enqueue quota', jib.locksLeft],
        ['Max active jobs', jib.maxJobs],
        ['Max detached processes', jib.maxDetached],
      ]),
    ];
  },
  ACCOUNTING({ exec }, pcb) {
    const phd = exec.addressSpaces.headerOf(pcb);
    return [
      'Accounting information:',
      ...inTwoColumns([
        ['Buffered I/O count', phd.bufferedIoCount],
        ['Peak working set size', phd.peakWorkingSet],
        ['Direct I/O count', phd.directIoCount],
        ['Peak virtual size', phd.peakVirtualPages],
        ['Page faults', phd.pageFaults],
        ['Images activated', phd.imageCount],
        ['Elapsed CPU time', formatCpuTime(phd.cpuTicks)],
      ]),
    ];
  },
  PRIVILEGES(_, pcb) {
    const names = privilegeNames(pcb.privileges).sort();
    const lineCount = Math.ceil(names.length / PRIVILEGES_PER_LINE);
    const lineOf = (row: number): string =>
      names
        .slice(row * PRIVILEGES_PER_LINE, (row + 1) * PRIVILEGES_PER_LINE)
        .map((name) => ` ${name.padEnd(12)}`)
        .join('');
    const rights = describeRights(pcb).map((name) => ` ${name}`);
    return [
      'Process privileges:',
      ...Array.from({ length: lineCount }, (_, row) => lineOf(row).trimEnd()),
      ...(rights.length > 0 ? ['', 'Process rights identifiers:', ...rights] : []),
    ];
  },
  MEMORY(frame, pcb) {
    if (pcb.pid !== frame.pcb.pid)
      return ['Only a process itself can see its dynamic memory area.'];
    const { currentBytes, usedBytes, freeBlocks } = frame.exec.processPool.usage();
    return [
      'Process Dynamic Memory Area',
      ...inTwoColumns([
        ['Current Size (bytes)', currentBytes],
        ['Space in Use (bytes)', usedBytes],
        ['Free Space (bytes)', currentBytes - usedBytes],
        ['Number of Free Blocks', freeBlocks.length],
        ['Size of Largest Block', Math.max(0, ...freeBlocks)],
      ]),
    ];
  },
  SUBPROCESSES(frame, pcb) {
    const { processes } = frame.exec;
    const master = processes.withPid(processes.jobOf(pcb).masterPid) ?? pcb;
    return ['Processes in this tree:', ...treeOf(frame, master, pcb)];
  },
};

function* run(frame: Frame, command: ParsedCommand): Routine {
  const { exec } = frame;
  // $GETJPI decides whether the caller may look.
  const pid = yield* askProcess(
    frame,
    JPI.PID,
    command.value('IDENTIFICATION'),
    command.parameter(0),
  );
  const pcb = exec.processes.withExtendedPid(longOf(pid));
  if (!pcb) throw new VmsError(SS.NONEXPR);
  const chosen = Object.keys(SECTIONS).filter((name) => command.has(name, command.has('ALL')));
  yield* display(frame, 'SHOW', command.value('OUTPUT'), [
    '',
    fao('!%D   !8AS  User: !AS', exec.timers.now, pcb.terminal, exec.processes.jobOf(pcb).username),
    ...(chosen.length === 0 || command.has('ALL') ? summary(frame, pcb) : []),
    ...chosen.flatMap((name) => ['', ...SECTIONS[name](frame, pcb)]),
  ]);
}

export const showProcess: Command = {
  name: 'SHOW PROCESS',
  help: 'Describes your process, or another on this node.',
  parameters: [{ name: 'Process', isOptional: true }],
  qualifiers: {
    ACCOUNTING: { help: 'What it has used.' },
    ALL: { help: 'Everything.' },
    IDENTIFICATION: { help: 'Names the process by its PID.', value: 'required' },
    MEMORY: { help: 'How full its allocation region is.' },
    OUTPUT: OUTPUT_QUALIFIER,
    PRIVILEGES: { help: 'The privileges that it has enabled.' },
    QUOTAS: { help: 'What is left of its quotas.' },
    SUBPROCESSES: { help: 'The processes of its job, each beneath its owner.' },
  },
  run,
};

export const showStatus: Command = {
  name: 'SHOW STATUS',
  help: 'Shows what your process has used: processor time, I/O, memory and files.',
  run(frame) {
    const { exec, pcb } = frame;
    const phd = exec.addressSpaces.headerOf(pcb);
    const { fileLimit, filesLeft } = exec.processes.jobOf(pcb);
    return putLines(frame, [
      fao('  Status on  !%D        Elapsed CPU :!AS', exec.timers.now, formatCpuTime(phd.cpuTicks)),
      fao(
        '  Buff. I/O :!9UL    Cur. ws. :!8UL    Open files :!10UL',
        ...[phd.bufferedIoCount, phd.workingSetSize, fileLimit - filesLeft],
      ),
      fao(
        '  Dir. I/O  :!9UL    Phys. Mem. :!6UL    Page Faults :!9UL',
        ...[phd.directIoCount, pcb.privatePageCount + pcb.globalPageCount, phd.pageFaults],
      ),
    ]);
  },
};
