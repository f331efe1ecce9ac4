// Services that change or report a process's attributes, and $GETSYI for the node's.
import { Ipr, Mode } from '@vaxcluster/vax';
import {
  JPI,
  type Jib,
  type Pcb,
  type Phd,
  PRV,
  readQuad,
  SS,
  SYI,
  VMS_VERSION,
  VmsError,
  writeQuad,
} from '../../defs';
import type { Executive } from '../executive';
import { type Facility, kernelService } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { answerItemList, type ItemValue } from '../routines/item-list';
import { flipPriority } from '../sched/scheduler';
import { mayTouch, readProcessName, targetProcess } from './target';

const WILDCARD = 0xffff;

function setProcessName(frame: Frame): number {
  const { exec, pcb } = frame;
  const name = frame.argument(0) === 0 ? '' : readProcessName(frame, frame.argument(0));
  if (name !== '' && name !== pcb.name && exec.processes.withName(name, pcb.group))
    return SS.DUPLNAM;
  pcb.name = name;
  return SS.NORMAL;
}

function setPriority(frame: Frame): number {
  const [, , requested, previous] = frame.arguments();
  const target = targetProcess(frame, 0);
  if (frame.exec.processes.isNull(target)) return SS.NOPRIV;
  if (previous !== 0) frame.memory.writeLong(previous, flipPriority(target.basePriority));
  const highest = frame.hasPrivilege(PRV.ALTPRI) ? 31 : flipPriority(target.authorizedPriority);
  frame.exec.scheduler.setBasePriority(target, Math.min(requested & 31, highest));
  return SS.NORMAL;
}

function setPrivileges(frame: Frame): number {
  const [enable, maskAddress, permanent, previous] = frame.arguments();
  const { exec, pcb, memory } = frame;
  const phd = exec.addressSpaces.headerOf(pcb);
  const requested = maskAddress === 0 ? 0n : readQuad(memory, maskAddress);
  if (previous !== 0) writeQuad(memory, previous, pcb.privileges);

  const mayHaveAny =
    frame.callerMode <= Mode.executive ||
    ((phd.authorizedPrivileges >> BigInt(PRV.SETPRV)) & 1n) === 1n;
  const granted = mayHaveAny ? requested : requested & phd.authorizedPrivileges;
  const change = (mask: bigint): bigint =>
    (enable & 1) === 1 ? mask | granted : mask & ~requested;
  pcb.privileges = phd.privileges = change(pcb.privileges);
  if ((permanent & 1) === 1)
    exec.control.permanentPrivileges = change(exec.control.permanentPrivileges);
  return (enable & 1) === 1 && granted !== requested ? SS.NOTALLPRIV : SS.NORMAL;
}

function processItems(pcb: Pcb, phd: Phd, jib: Jib): Record<keyof typeof JPI, ItemValue> {
  // prettier-ignore
  return {
    USERNAME: jib.username.padEnd(12), ACCOUNT: jib.account.padEnd(8), PRCNAM: pcb.name,
    TERMINAL: pcb.terminal, PID: pcb.extendedPid, OWNER: pcb.owner,
    UIC: pcb.uic, MEM: pcb.member, GRP: pcb.group,
    STS: pcb.status, STATE: pcb.state,
    PRI: flipPriority(pcb.priority), PRIB: flipPriority(pcb.basePriority),
    EFWM: pcb.waitMask, EFCS: pcb.eventFlags0, EFCU: pcb.eventFlags1,
    CURPRIV: pcb.privileges, AUTHPRIV: phd.authorizedPrivileges,
    GPGCNT: pcb.globalPageCount, PPGCNT: pcb.privatePageCount,
    FREP0VA: phd.firstFreeP0, FREP1VA: phd.firstFreeP1,
    CPUTIM: phd.cpuTicks, PAGEFLTS: phd.pageFaults,
    DIRIO: phd.directIoCount, BUFIO: phd.bufferedIoCount,
    ASTCNT: pcb.astsLeft, ASTLM: phd.astLimit,
    BIOCNT: pcb.bufferedIoLeft, BIOLM: pcb.bufferedIoLimit,
    BYTCNT: jib.bytesLeft, BYTLM: jib.byteLimit,
    ENQCNT: jib.locksLeft, ENQLM: jib.lockLimit,
    TQCNT: jib.timersLeft, TQLM: jib.timerLimit,
  };
}

/** A PID of -1 starts a scan of all processes, and then holds the index that the scan has reached. */
function jobProcessTarget(frame: Frame): Pcb {
  const pidAddress = frame.argument(1);
  const pid = pidAddress === 0 ? 0 : frame.memory.readLong(pidAddress);
  if (pid >>> 16 !== WILDCARD) return targetProcess(frame, 1);
  const from = (pid + 1) & 0xffff;
  const next = frame.exec.processes.all().find((pcb) => (pcb.pid & 0xffff) >= from);
  if (!next) throw new VmsError(SS.NOMOREPROC);
  frame.memory.writeWord(pidAddress, next.pid);
  if (!mayTouch(frame, next)) throw new VmsError(SS.NOPRIV);
  return next;
}

function systemItems({ cpu, timers, parameters }: Executive): Record<keyof typeof SYI, ItemValue> {
  const sid = cpu.readIpr(Ipr.SID);
  return {
    VERSION: VMS_VERSION.padEnd(8),
    SID: sid,
    CPU: sid >>> 24,
    BOOTTIME: timers.bootTime,
    NODENAME: parameters.SCSNODE,
  };
}

function answer<Name extends string>(
  frame: Frame,
  codes: Record<Name, number>,
  values: Record<Name, ItemValue>,
): number {
  const names = Object.keys(codes) as Name[];
  return answerItemList(frame, (code) => {
    const name = names.find((candidate) => codes[candidate] === code);
    return name === undefined ? undefined : values[name];
  });
}

export const processServiceFacility: Facility = {
  name: 'PROCESS_SERVICES',
  routines: {
    EXE$SETPRN: kernelService(1, setProcessName),
    EXE$SETPRI: kernelService(4, setPriority),
    EXE$SETPRV: kernelService(4, setPrivileges),
    EXE$GETJPI: kernelService(7, (frame) => {
      const { addressSpaces, processes } = frame.exec;
      const pcb = jobProcessTarget(frame);
      return answer(
        frame,
        JPI,
        processItems(pcb, addressSpaces.headerOf(pcb), processes.jobOf(pcb)),
      );
    }),
    EXE$GETSYI: kernelService(7, (frame) =>
      frame.argument(1) === 0 && frame.argument(2) === 0
        ? answer(frame, SYI, systemItems(frame.exec))
        : SS.BADPARAM,
    ),
  },
  waitingServices: {
    GETJPIW: { service: 'GETJPI', statusBlockArgument: 4 },
    GETSYIW: { service: 'GETSYI', statusBlockArgument: 4 },
  },
};
