// What $GETJPI answers for each item.
import { CTL, CTL_ADDRESS, type Ctl, type Jib, JPI, type Pcb, type Phd } from '../../defs';
import type { Executive } from '../executive';
import { MESSAGE_PARTS } from '../fao/messages';
import { type ItemValue, itemTable } from '../routines/item-list';
import { flipPriority } from '../sched/priority-queues';
import { modeOf } from './status-bits';

export interface Subject {
  readonly exec: Executive;
  readonly pcb: Pcb;
  readonly phd: Phd;
  readonly jib: Jib;
}

const masterOf = ({ exec, jib }: Subject): Pcb | undefined => exec.processes.withPid(jib.masterPid);

/** These are in the P1 pointer page, which only the process itself can read. */
const CONTROL_READERS = {
  ACCOUNT: (page: Ctl): ItemValue => page.account.padEnd(8),
  CREPRC_FLAGS: (page: Ctl): ItemValue => page.creationFlags,
  IMAGNAME: (page: Ctl): ItemValue => page.imageName,
  LOGINTIM: (page: Ctl): ItemValue => page.loginTime,
  MSGMASK: (page: Ctl): ItemValue => MESSAGE_PARTS.all & ~page.hiddenMessageParts,
  PROCPRIV: (page: Ctl): ItemValue => page.permanentPrivileges,
  SITESPEC: (page: Ctl): ItemValue => page.siteSpecific,
};
export const CONTROL_ITEMS = itemTable(JPI, CONTROL_READERS);

const SYSTEM_READERS: Record<
  Exclude<keyof typeof JPI, keyof typeof CONTROL_READERS>,
  (subject: Subject) => ItemValue
> = {
  ASTACT: ({ pcb }) => pcb.astActiveModes,
  ASTCNT: ({ pcb }) => pcb.astsLeft,
  ASTEN: ({ pcb }) => pcb.astEnabledModes,
  ASTLM: ({ phd }) => phd.astLimit,
  AUTHPRI: ({ pcb }) => flipPriority(pcb.authorizedPriority),
  AUTHPRIV: ({ phd }) => phd.authorizedPrivileges,
  BIOCNT: ({ pcb }) => pcb.bufferedIoLeft,
  BIOLM: ({ pcb }) => pcb.bufferedIoLimit,
  BUFIO: ({ phd }) => phd.bufferedIoCount,
  BYTCNT: ({ jib }) => jib.bytesLeft,
  BYTLM: ({ jib }) => jib.byteLimit,
  CPULIM: ({ phd }) => phd.cpuLimit,
  CPUTIM: ({ phd }) => phd.cpuTicks,
  CURPRIV: ({ pcb }) => pcb.privileges,
  DFWSCNT: ({ phd }) => phd.defaultWorkingSet,
  DIOCNT: ({ pcb }) => pcb.directIoLeft,
  DIOLM: ({ pcb }) => pcb.directIoLimit,
  DIRIO: ({ phd }) => phd.directIoCount,
  EFCS: ({ pcb }) => pcb.eventFlags0,
  EFCU: ({ pcb }) => pcb.eventFlags1,
  EFWM: ({ pcb }) => pcb.waitMask,
  ENQCNT: ({ jib }) => jib.locksLeft,
  ENQLM: ({ jib }) => jib.lockLimit,
  EXCVEC: () => CTL_ADDRESS + CTL.offset.exceptionVectors,
  FILCNT: ({ jib }) => jib.filesLeft,
  FILLM: ({ jib }) => jib.fileLimit,
  FINALEXC: () => CTL_ADDRESS + CTL.offset.lastChanceVectors,
  FREP0VA: ({ phd }) => phd.firstFreeP0,
  FREP1VA: ({ phd }) => phd.firstFreeP1,
  GPGCNT: ({ pcb }) => pcb.globalPageCount,
  GRP: ({ pcb }) => pcb.group,
  IMAGECOUNT: ({ phd }) => phd.imageCount,
  IMAGPRIV: ({ phd }) => phd.imagePrivileges,
  JOBPRCCNT: ({ jib }) => jib.subprocessCount,
  JOBTYPE: ({ jib }) => jib.jobType,
  MASTER_PID: (subject) => masterOf(subject)?.extendedPid ?? 0,
  MAXDETACH: ({ jib }) => jib.maxDetached,
  MAXJOBS: ({ jib }) => jib.maxJobs,
  MEM: ({ pcb }) => pcb.member,
  MODE: ({ pcb }) => modeOf(pcb),
  NODENAME: ({ exec }) => exec.parameters.SCSNODE,
  OWNER: ({ pcb }) => pcb.extendedOwner,
  PAGEFLTS: ({ phd }) => phd.pageFaults,
  APTCNT: ({ pcb }) => pcb.transferCount,
  DFPFC: ({ phd }) => phd.faultCluster,
  FREPTECNT: ({ phd }) => phd.freeEntryCount,
  PAGFILCNT: ({ jib }) => jib.pageFileLeft,
  PGFLQUOTA: ({ jib }) => jib.pageFileLimit,
  PID: ({ pcb }) => pcb.extendedPid,
  PPGCNT: ({ pcb }) => pcb.privatePageCount,
  PRCCNT: ({ pcb }) => pcb.subprocessCount,
  PRCLM: ({ jib }) => jib.subprocessLimit,
  PRCNAM: ({ pcb }) => pcb.name,
  PRI: ({ pcb }) => flipPriority(pcb.priority),
  PRIB: ({ pcb }) => flipPriority(pcb.basePriority),
  PROC_INDEX: ({ pcb }) => pcb.pid & 0xffff,
  STATE: ({ pcb }) => pcb.state,
  STS: ({ pcb }) => pcb.status,
  TERMINAL: ({ pcb }) => pcb.terminal,
  TMBU: ({ pcb }) => pcb.terminationMailbox,
  TQCNT: ({ jib }) => jib.timersLeft,
  TQLM: ({ jib }) => jib.timerLimit,
  UIC: ({ pcb }) => pcb.uic,
  USERNAME: ({ jib }) => jib.username.padEnd(12),
  VIRTPEAK: ({ phd }) => phd.peakVirtualPages,
  WSAUTH: ({ phd }) => phd.authorizedQuota,
  WSAUTHEXT: ({ phd }) => phd.authorizedExtent,
  WSPEAK: ({ phd }) => phd.peakWorkingSet,
  WSSIZE: ({ phd }) => phd.workingSetSize,
  WSEXTENT: ({ phd }) => phd.workingSetExtent,
  WSQUOTA: ({ phd }) => phd.workingSetQuota,
};
export const SYSTEM_ITEMS = itemTable(JPI, SYSTEM_READERS);
