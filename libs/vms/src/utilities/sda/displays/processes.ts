// SHOW SUMMARY, SET PROCESS and SHOW PROCESS.
import type { ParsedCommand } from '../../../cli';
import { unlessUnreadable } from '../../../crash';
import { CTL, CTL_ADDRESS, hex, JIB, type Pcb, printable, upcase } from '../../../defs';
import { flipPriority } from '../../../exec';
import { stateName } from '../../system/show-system';
import { chosenOf, type Display, type SdaCommand, sdaError } from '../command';
import { evaluate } from '../expression';
import { title } from '../layout';
import type { Session } from '../session';
import { channelLines } from './devices';
import { processLockLines } from './locks';
import { processPageTableLines, sectionTableLines, workingSetLines } from './page-tables';
import { headerLines, pcbLines } from './process-blocks';
import { generalRegisters, registerRows } from './registers';
import { rmsLines } from './rms';

const INDEX_MASK = 0xffff;

const CHOOSING_QUALIFIERS = {
  ID: { help: 'Chooses the process by its extended PID.', value: 'required' },
  INDEX: { help: 'Chooses the process by its index, as SHOW SUMMARY gives it.', value: 'required' },
  SYSTEM: { help: "Chooses the system's own PCB and header, which page paged pool." },
} as const;

/** Throws Unreadable if the process's P1 space is not in memory. */
export function imageOf(session: Session, pcb: Pcb): string {
  return printable(CTL.at(session.contextOf(pcb).memory, CTL_ADDRESS).imageName);
}

function summaryRow(session: Session, pcb: Pcb): string {
  const username = unlessUnreadable(() => session.at(JIB, pcb.jib).username) ?? '';
  const columns = [
    ` ${hex(pcb.extendedPid)} `,
    hex(pcb.pid & INDEX_MASK, 4),
    pcb.name.padEnd(15),
    username.padEnd(12),
    stateName(pcb).padEnd(6),
    `${flipPriority(pcb.priority)}`.padStart(3),
    hex(pcb.address),
    hex(pcb.header),
    `${pcb.privatePageCount + pcb.globalPageCount}`.padStart(5),
  ];
  return printable(columns.join(' '));
}

export const showSummary: SdaCommand = {
  name: 'SHOW SUMMARY',
  help: 'Lists the processes, with the addresses of their PCBs and headers.',
  qualifiers: { IMAGE: { help: 'Adds the image that each was running.' } },
  *show(session, command) {
    yield* title('Current process summary');
    yield ' Extended  Indx Process name    Username     State  Pri   PCB      PHD    Wkset';
    yield '-- PID --- ---- --------------- ------------ ------ --- -------- -------- -----';
    for (const pcb of session.processes()) {
      yield (
        unlessUnreadable(() => summaryRow(session, pcb)) ??
        `%SDA-W-NOREAD, unable to access the PCB at ${hex(pcb.address)}`
      );
      const image = command.has('IMAGE') && unlessUnreadable(() => imageOf(session, pcb));
      if (image) yield `                ${image}`;
    }
  },
};

/** Undefined if the command names no process. A name in the wrong case will do if none is right. */
function processNamedBy(session: Session, command: ParsedCommand): Pcb | undefined {
  const [name, index, id] = [command.parameter(0), command.value('INDEX'), command.value('ID')];
  const where = (test: (pcb: Pcb) => boolean): Pcb | undefined =>
    session.processes().find((pcb) => unlessUnreadable(() => test(pcb)));
  let pcb: Pcb | undefined;
  if (command.has('SYSTEM')) pcb = session.systemPcb;
  else if (index ?? id) {
    const number = evaluate(session, index ?? id ?? '');
    const byIndex = index === undefined ? undefined : session.processAt(number);
    pcb = byIndex ?? where(({ extendedPid, pid }) => extendedPid === number || pid === number);
  } else if (name === '') return undefined;
  else
    pcb =
      where((each) => each.name === name) ?? where((each) => upcase(each.name) === upcase(name));
  if (!pcb) throw sdaError(`NOSUCHPROC, no such process ${name || (index ?? id)}`);
  return pcb;
}

export const setProcess: SdaCommand = {
  name: 'SET PROCESS',
  help: "Makes a process SDA's current one: the one whose registers, stacks, P0 and P1 space other commands see.",
  parameters: [{ name: 'Name', isOptional: true }],
  qualifiers: CHOOSING_QUALIFIERS,
  show(session, command) {
    const pcb = processNamedBy(session, command);
    if (!pcb) throw sdaError('INSFPRM, give a process name, /INDEX, /ID or /SYSTEM');
    session.setProcess(pcb);
    return [];
  },
};

function registerLines({ registers }: Session): string[] {
  return [
    ...title('Process registers'),
    ...generalRegisters(registers),
    '',
    ...registerRows(registers, ['KSP', 'ESP', 'SSP', 'USP', 'P0BR', 'P0LR', 'P1BR', 'P1LR']),
  ];
}

type Part = readonly [help: string, show: (session: Session, command: ParsedCommand) => Display];

const PARTS: Readonly<Record<string, Part>> = {
  PCB: ['the software PCB. This is the default', pcbLines],
  PHD: ['the process header, which describes its memory', headerLines],
  REGISTERS: ['the registers, from the hardware PCB unless it was executing', registerLines],
  WORKING_SET: ['the working set list', workingSetLines],
  PROCESS_SECTION_TABLE: ['the section table', sectionTableLines],
  PAGE_TABLES: ['the P0 and P1 page tables', processPageTableLines],
  CHANNEL: ['the channels that are assigned', channelLines],
  LOCKS: ['the locks that it owns', processLockLines],
  RMS: ['the files and streams that it has open through RMS, as SET RMS chose', rmsLines],
};

export const showProcess: SdaCommand = {
  name: 'SHOW PROCESS',
  help: "Shows SDA's current process, or another, which then becomes the current one.",
  parameters: [{ name: 'Name', isOptional: true }],
  qualifiers: {
    ...CHOOSING_QUALIFIERS,
    ...Object.fromEntries(
      Object.entries(PARTS).map(([name, [help]]) => [name, { help: `Shows ${help}.` }]),
    ),
    RMS: { help: `Shows ${PARTS.RMS[0]}.`, value: 'optional' },
    ALL: { help: 'Shows all of these.' },
    P0: { help: 'Shows the P0 page table alone.' },
    P1: { help: 'Shows the P1 page table alone.' },
  },
  *show(session, command) {
    const isEvery = command.parameter(0) === 'ALL';
    const pcbs = isEvery ? session.processes() : [processNamedBy(session, command) ?? session.pcb];
    const hasRegion = command.has('P0') || command.has('P1');
    const parts = chosenOf(command, Object.keys(PARTS), hasRegion ? [] : ['PCB']);
    for (const pcb of pcbs) {
      session.setProcess(pcb);
      yield* title(
        `Process index: ${hex(pcb.pid & INDEX_MASK, 4)}   Name: ${printable(pcb.name)}   Extended PID: ${hex(pcb.extendedPid)}`,
      );
      for (const part of new Set(hasRegion ? [...parts, 'PAGE_TABLES'] : parts))
        yield* PARTS[part][1](session, command);
    }
  },
};
