// SHOW PROCESS: one process of this node, read from its PCB, process header and JIB.
import type { Command, ParsedCommand } from '../../cli';
import { JPI, type Pcb, SS, VmsError } from '../../defs';
import { describeRights, fao, flipPriority, type Frame, type Routine } from '../../exec';
import { defaultDirectory } from '../../files';
import { askProcess, longOf, privilegeNames } from '../../rtl';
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

const SECTIONS: Readonly<Record<string, (frame: Frame, pcb: Pcb) => string[]>> = {
  QUOTAS({ exec }, pcb) {
    const jib = exec.processes.jobOf(pcb);
    return [
      'Process Quotas:',
      ` Account name: ${jib.account}`,
      fao(
        ' Buffered I/O byte count quota: !9UL  Buffered I/O limit: !9UL',
        jib.bytesLeft,
        pcb.bufferedIoLimit,
      ),
      fao(
        ' Timer queue entry quota:       !9UL  AST limit:          !9UL',
        jib.timersLeft,
        pcb.astsLeft,
      ),
      fao(' Enqueue quota:                 !9UL', jib.locksLeft),
    ];
  },
  ACCOUNTING({ exec }, pcb) {
    const phd = exec.addressSpaces.headerOf(pcb);
    return [
      'Accounting information:',
      fao(
        ' Buffered I/O count: !9UL  Direct I/O count: !9UL',
        phd.bufferedIoCount,
        phd.directIoCount,
      ),
      fao(' Page faults:        !9UL  Images activated: !9UL', phd.pageFaults, phd.imageCount),
      ` Elapsed CPU time: ${formatCpuTime(phd.cpuTicks)}`,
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
    OUTPUT: OUTPUT_QUALIFIER,
    PRIVILEGES: { help: 'The privileges that it has enabled.' },
    QUOTAS: { help: 'What is left of its quotas.' },
  },
  run,
};
