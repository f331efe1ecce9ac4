// $CREPRC, in the creator's context, and PROCSTRT, the first code that the new process runs. Between
// the two, what belongs in the new process's P1 space waits in a process quota block.
import { Ipr, Mode } from '@vaxcluster/vax';
import {
  DYN,
  INHIBIT_MESSAGE,
  IPL,
  masksOf,
  type Pcb,
  PQB,
  type Pqb,
  PRC_FLAG_BITS,
  PRV,
  readQuad,
  SS,
  succeeded,
  VmsError,
} from '../../defs';
import { resetExceptionVectors } from '../conditions/search';
import type { Executive } from '../executive';
import {
  CHANNEL_TABLE_END,
  FIXED_P1_START,
  HEADER_WINDOW,
  STACK_BASES,
} from '../memory/control-region';
import {
  entryPoint,
  type Facility,
  procedure,
  retriedService,
  type Routine,
} from '../routines/facility';
import type { Frame } from '../routines/frame';
import { flipPriority } from '../sched/priority-queues';
import { deleteSelf } from './deletion';
import type { ProcessOptions } from './process-table';
import { quotasForNewProcess, readQuotaList } from './quotas';
import { hasStatus, PCB_STATUS } from './status-bits';
import { readShortName } from './target';

const PRC = masksOf(PRC_FLAG_BITS);
const ALL_FLAGS = Object.values(PRC).reduce((all, flag) => all | flag);
const MAX_IMAGE_NAME_LENGTH = 63;
const MAX_EQUIVALENCE_LENGTH = 255;
/** The image that puts a command interpreter in a process. */
const LOGINOUT = /^(SYS\$SYSTEM:|.*\[SYSEXE\])LOGINOUT(\.EXE)?;?\d*$/i;
const STANDARD_NAMES = ['SYS$INPUT', 'SYS$OUTPUT', 'SYS$ERROR', 'SYS$COMMAND', 'TT'];

/** The flags that become bits of PCB$L_STS, and the privilege that each needs. */
// prettier-ignore
const STATUS_FLAGS: readonly (readonly [name: keyof typeof PRC & keyof typeof PCB_STATUS, privilege?: number])[] = [
  ['SSRWAIT'], ['SSFEXCU'], ['HIBER'], ['DISAWS'], ['INTER'], ['PSWAPM', PRV.PSWAPM],
  ['NOACNT', PRV.ACNT], ['BATCH', PRV.DETACH], ['NETWRK', PRV.DETACH],
];

function statusFromFlags(frame: Frame, flags: number): number {
  if ((flags & ~ALL_FLAGS) !== 0) throw new VmsError(SS.IVSTSFLG);
  let status = 0;
  for (const [name, privilege] of STATUS_FLAGS) {
    if ((flags & PRC[name]) === 0) continue;
    if (privilege !== undefined && !frame.hasPrivilege(privilege)) throw new VmsError(SS.NOPRIV);
    status |= PCB_STATUS[name];
  }
  return status;
}

/** MAXJOBS counts all of a user's jobs, and MAXDETACH those that no terminal or queue started. */
function checkJobLimits({ exec: { processes }, pcb }: Frame): void {
  const { username, maxJobs, maxDetached } = processes.jobOf(pcb);
  if (maxJobs === 0 && maxDetached === 0) return;
  const jobs = processes
    .all()
    .filter((other) => other.owner === 0 && processes.jobOf(other).username === username);
  const detached = jobs.filter(
    (job) => job.terminal === '' && !hasStatus(job, PCB_STATUS.BATCH | PCB_STATUS.NETWRK),
  );
  if (jobs.length >= (maxJobs || Infinity) || detached.length >= (maxDetached || Infinity)) {
    throw new VmsError(SS.EXPRCLM);
  }
}

/** Privileges and priority that the creator may not give are cut down without complaint. */
function readOptions(frame: Frame): ProcessOptions {
  const [, , , , , privilegeMask, quotaList, nameDescriptor, priority, uic, mailbox, flags] =
    frame.arguments();
  const { exec, pcb, memory } = frame;
  const { username, account, maxJobs, maxDetached, subprocessCount, subprocessLimit } =
    exec.processes.jobOf(pcb);
  const isDetached = uic !== 0 || (flags & PRC.DETACH) !== 0;
  const mayDetach = frame.hasPrivilege(PRV.DETACH) || frame.hasPrivilege(PRV.CMKRNL);
  if (uic !== 0 && uic !== pcb.uic && !mayDetach) throw new VmsError(SS.NOPRIV);
  if (isDetached) checkJobLimits(frame);
  else if (subprocessCount >= subprocessLimit) throw new VmsError(SS.EXQUOTA);

  const name = nameDescriptor === 0 ? '' : readShortName(frame, nameDescriptor);
  if (name !== '' && exec.processes.withName(name, (uic || pcb.uic) >>> 16))
    throw new VmsError(SS.DUPLNAM);
  const wanted = privilegeMask === 0 ? pcb.privileges : readQuad(memory, privilegeMask);
  const privileges = frame.hasPrivilege(PRV.SETPRV) ? wanted : wanted & pcb.privileges;
  return {
    ...{ username, account, maxJobs, maxDetached, name, privileges, uic: uic || pcb.uic },
    authorizedPrivileges: isDetached
      ? privileges
      : privileges | exec.addressSpaces.headerOf(pcb).authorizedPrivileges,
    quotas: quotasForNewProcess(frame, readQuotaList(frame, quotaList), !(isDetached && mayDetach)),
    priority: Math.min(
      priority & 31,
      frame.hasPrivilege(PRV.ALTPRI) ? 31 : flipPriority(pcb.basePriority),
    ),
    status: statusFromFlags(frame, flags),
    owner: isDetached ? undefined : pcb,
    terminationMailbox: mailbox,
    start: 'EXE$RUN_IMAGE',
  };
}

function readText({ memory }: Frame, descriptor: number, maxLength: number): string {
  const text = descriptor === 0 ? '' : memory.readString(descriptor);
  if (text.length > maxLength) throw new VmsError(SS.IVLOGNAM);
  return text;
}

function createProcess(frame: Frame): number {
  const { exec, memory } = frame;
  const [pidAddress, image, input, output, error] = frame.arguments();
  if (pidAddress !== 0) memory.requireWritable(pidAddress, 4);
  const contents = {
    image: readText(frame, image, MAX_IMAGE_NAME_LENGTH),
    input: readText(frame, input, MAX_EQUIVALENCE_LENGTH),
    output: readText(frame, output, MAX_EQUIVALENCE_LENGTH),
    error: readText(frame, error, MAX_EQUIVALENCE_LENGTH),
    disk: exec.logicalNames.find('SYS$DISK', ['process'])?.entry.translation ?? '',
    defaultDirectory: exec.control.defaultDirectory,
    flags: frame.argument(11),
  };
  const options = readOptions(frame);
  exec.swapper.requireSwapSpace();
  const pqb = Object.assign(exec.pool.allocate(PQB, DYN.PQB), contents);
  let pcb: Pcb;
  try {
    pcb = exec.processes.create(options);
  } catch (failure) {
    exec.pool.deallocate(pqb);
    throw failure;
  }
  pcb.pqb = pqb.address;
  if (pidAddress !== 0) memory.writeLong(pidAddress, pcb.extendedPid);
  return SS.NORMAL;
}

function unpack(exec: Executive, pqb: Pqb): void {
  const { control, logicalNames } = exec;
  const { input, output, error, disk } = pqb;
  control.imageName = pqb.image;
  control.defaultDirectory = pqb.defaultDirectory;
  control.creationFlags = pqb.flags;
  const names = { SYS$INPUT: input, SYS$COMMAND: input, SYS$OUTPUT: output, SYS$ERROR: error };
  for (const [name, text] of Object.entries(names))
    logicalNames.define('process', name, text || '_NLA0:', Mode.executive);
  if (disk !== '') logicalNames.define('process', 'SYS$DISK', disk, Mode.executive);
  exec.pool.deallocate(pqb);
}

/** PROCSTRT fills in P1 space, which only the process itself can address, and calls the routine in R0. */
function* startProcess(frame: Frame): Routine {
  const { exec, pcb } = frame;
  const { control } = exec;
  const start = frame.registers[0] >>> 0;
  control.pcb = pcb.address;
  control.header = HEADER_WINDOW;
  control.stackBases = new Uint8Array(Uint32Array.from(STACK_BASES).buffer);
  control.kernelStackLimit = exec.addressSpaces.controlRegion.kernelStack.address;
  control.permanentP1Start = FIXED_P1_START;
  control.channelTable = CHANNEL_TABLE_END;
  control.channelCount = exec.parameters.CHANNELCNT;
  control.loginTime = exec.timers.now;
  control.finalStatus = SS.NORMAL;
  exec.processPool.start();
  exec.processes.copyIdentityToControlRegion();
  for (const mode of Object.values(Mode)) resetExceptionVectors(exec, mode);
  if (pcb.pqb !== 0) unpack(exec, PQB.at(exec.memory, pcb.pqb));
  else if (pcb.terminal !== '') {
    for (const name of STANDARD_NAMES)
      exec.logicalNames.define('process', name, `_${pcb.terminal}`, Mode.executive);
  }
  pcb.pqb = 0;

  exec.cpu.writeIpr(Ipr.IPL, 0);
  // The call does not pass through an REI, so look for ASTs that arrived before the process could run.
  if (exec.asts.deliverable(pcb)) exec.cpu.writeIpr(Ipr.SIRR, IPL.ASTDEL);
  control.finalStatus = yield* frame.call(start);
  yield* deleteSelf(frame);
}

/** In supervisor mode, so that an installed image gets its privileges. A process created to hibernate calls its image at each wake, until that fails. */
function* activateImage(frame: Frame): Routine {
  const { exec, pcb, registers } = frame;
  if (LOGINOUT.test(exec.control.imageName)) return yield* frame.abandonFor('DCL$CREATED');
  const header = new Uint32Array(2);
  const buffer = new Uint8Array(header.buffer);
  const status = yield* frame.call(
    'SYS$IMGACT',
    exec.control.imageName,
    '.EXE',
    buffer,
    0,
    0,
    0,
    0,
    0,
  );
  const [transferAddress] = header;
  if (!succeeded(status) || transferAddress === 0) {
    const failure = succeeded(status) ? SS.BADIMGHDR : status;
    yield* frame.call('SYS$PUTMSG', frame.push(1, failure));
    yield* frame.call('SYS$EXIT', failure | INHIBIT_MESSAGE);
  }
  frame.emptyStack();
  registers[1] = transferAddress;
  frame.leaveFor(
    hasStatus(pcb, PCB_STATUS.HIBER) ? 'EXE$IMAGE_AT_WAKE' : 'EXE$IMAGE_START',
    Mode.user,
  );
}

export const creationFacility: Facility = {
  name: 'PROCESS_CREATION',
  routines: {
    EXE$CREPRC: retriedService(12, createProcess),
    EXE$PROCSTRT: entryPoint(startProcess),
    EXE$RUN_IMAGE: procedure((frame) => {
      frame.emptyStack();
      frame.leaveFor('EXE$ACTIVATE_IMAGE', Mode.supervisor);
    }, Mode.kernel),
    EXE$ACTIVATE_IMAGE: entryPoint(activateImage, Mode.supervisor),
  },
};
