// The PCB and the process header, as SHOW PROCESS lays them out.
import { hex, JIB, type Jib, type Pcb, PCB_STATUS_BITS, PHD, STATE } from '../../../defs';
import { flipPriority } from '../../../exec';
import { stateName } from '../../system/show-system';
import type { Display } from '../command';
import { bitNames, type Fact, sideBySide, title, twoColumns } from '../layout';
import type { Session } from '../session';

const modeLetters = (mask: number): string =>
  [...'KESU'].filter((_, mode) => ((mask >> mode) & 1) === 1).join('') || 'NONE';

export function uicText(uic: number): string {
  return `[${[uic >>> 16, uic & 0xffff].map((part) => part.toString(8).padStart(3, '0')).join()}]`;
}

function leftColumn(pcb: Pcb, jib: Jib | undefined): Fact[] {
  return [
    ['PCB address', hex(pcb.address)],
    ['PHD address', hex(pcb.header)],
    ['Master internal PID', hex(jib?.masterPid ?? 0)],
    ['Internal PID', hex(pcb.pid)],
    ['Extended PID', hex(pcb.extendedPid)],
    ['State', pcb.state === STATE.MWAIT ? `MWAIT (${stateName(pcb)})` : stateName(pcb)],
    ['Current priority', flipPriority(pcb.priority)],
    ['Base priority', flipPriority(pcb.basePriority)],
    ['UIC', uicText(pcb.uic)],
    ['Mutex count', pcb.mutexCount],
    ['Waiting EF cluster', pcb.waitCluster],
    ['Starting wait time', hex(pcb.waitTime)],
    ['Event flag wait mask', hex(pcb.waitMask)],
    ['Local EF cluster 0', hex(pcb.eventFlags0)],
    ['Local EF cluster 1', hex(pcb.eventFlags1)],
    ['Global cluster 2 pointer', hex(pcb.commonCluster2)],
    ['Global cluster 3 pointer', hex(pcb.commonCluster3)],
  ];
}

function rightColumn(pcb: Pcb, jib: Jib | undefined): Fact[] {
  return [
    ['JIB address', hex(pcb.jib)],
    ['Swapfile disk address', hex(pcb.swapBlock)],
    ['Subprocess count', pcb.subprocessCount],
    ['Creator internal PID', hex(pcb.owner)],
    ['Creator extended PID', hex(pcb.extendedOwner)],
    ['Termination mailbox', hex(pcb.terminationMailbox, 4)],
    ["AST's enabled", modeLetters(pcb.astEnabledModes)],
    ["AST's active", modeLetters(pcb.astActiveModes)],
    ["AST's remaining", pcb.astsLeft],
    ['Buffered I/O count/limit', pcb.bufferedIoLeft, `/${pcb.bufferedIoLimit}`],
    ['Direct I/O count/limit', pcb.directIoLeft, `/${pcb.directIoLimit}`],
    ['BUFIO byte count/limit', jib?.bytesLeft ?? 0, `/${jib?.byteLimit ?? 0}`],
    ['# open files allowed left', jib?.filesLeft ?? 0],
    ['Timer entries allowed left', jib?.timersLeft ?? 0],
    ['Active page table count', pcb.transferCount],
    ['Process WS page count', pcb.privatePageCount],
    ['Global WS page count', pcb.globalPageCount],
  ];
}

export function pcbLines(session: Session): Display {
  const { pcb } = session;
  const jib = pcb.jib === 0 ? undefined : session.at(JIB, pcb.jib);
  return [
    `Process status:  ${hex(pcb.status)}   ${bitNames(PCB_STATUS_BITS, pcb.status).join()}`,
    '',
    ...sideBySide(leftColumn(pcb, jib), rightColumn(pcb, jib)),
  ];
}

export function headerLines(session: Session): Display {
  const phd = session.at(PHD, session.pcb.header);
  const mask = (privileges: bigint): string =>
    privileges.toString(16).toUpperCase().padStart(16, '0');
  return [
    ...title('Process header'),
    ...twoColumns([
      ['First free P0 address', hex(phd.firstFreeP0)],
      ['First free P1 address', hex(phd.firstFreeP1)],
      ['Page fault cluster size', phd.faultCluster],
      ['Working set size', phd.workingSetSize],
      ['Working set quota', phd.workingSetQuota],
      ['Working set extent', phd.workingSetExtent],
      ['Peak working set size', phd.peakWorkingSet],
      ['Peak virtual pages', phd.peakVirtualPages],
      ['Page faults', phd.pageFaults],
      ['Page read I/O count', phd.pageReads],
      ['Process sections', phd.sectionCount],
      ['Accumulated CPU time', hex(phd.cpuTicks)],
      ['CPU since last quantum', hex(phd.quantum & 0xffff, 4)],
      ['Limit on CPU time', hex(phd.cpuLimit)],
      ['AST limit', phd.astLimit],
      ['Process header index', hex(phd.balanceSlot, 4)],
      ['Direct I/O count', phd.directIoCount],
      ['Buffered I/O count', phd.bufferedIoCount],
      ['Image count', phd.imageCount],
      ['Privileges', mask(phd.privileges)],
      ['Authorized', mask(phd.authorizedPrivileges)],
      ['Image privileges', mask(phd.imagePrivileges)],
    ]),
  ];
}
