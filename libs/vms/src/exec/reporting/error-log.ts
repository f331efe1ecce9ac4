// The error log's buffer. Code at any IPL takes room in it, fills that in and releases it; once a
// second ERRFMT is woken to copy released entries to ERRLOG.SYS. Nothing waits: an entry that finds
// no room is only counted. Guarded by IPL$_POWER.
import {
  type Bugcheck,
  bytes,
  bytesOf,
  defineCells,
  EMB,
  EMB_BODY,
  EMB_PREFIX,
  EMB_STATE,
  type ErrorKind,
  errorTypeOf,
  long,
  PRV,
  SS,
  type Ucb,
  type View,
  VMS_VERSION,
} from '../../defs';
import { Ipr } from '@vaxcluster/vax';
import type { Executive } from '../executive';
import { DEV, isA } from '../io/driver';
import { type Facility, kernelService, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { wake } from '../sched/routines';

const BUFFER_BYTES = 6144;
const MAX_ENTRY_BYTES = 512;
const MAX_TEXT_LENGTH = MAX_ENTRY_BYTES - EMB.lengthBytes - EMB_BODY.lengthBytes;
const LEAST_SIZE_BYTES = EMB_PREFIX.lengthBytes + EMB.lengthBytes;

export const ERROR_LOG_CELLS = defineCells({
  buffer: [bytes(BUFFER_BYTES), 'ERL$AB_BUFFER'],
  usedBytes: [long, 'ERL$GL_BUFPTR'],
  sequence: [long, 'ERL$GL_SEQUENCE'],
  lostCount: [long, 'ERL$GL_ALLOCFAIL'],
  /** ERRFMT's. */
  pid: [long, 'ERL$GL_ERLPID'],
  machineCheckCount: [long, 'EXE$GL_MCHKERRS'],
  portErrorCount: [long, 'PA$GL_ERRCNT'],
});

type Prefix = View<typeof EMB_PREFIX>;

export interface ErrorReport {
  readonly kind: ErrorKind;
  /** Its error count is raised. */
  readonly device?: Ucb;
  readonly text?: string;
}

const entryAfter = ({ address }: Prefix): number => address + EMB_PREFIX.lengthBytes;

function allocate(exec: Executive, sizeBytes: number): Prefix | undefined {
  const cells = exec.cells(ERROR_LOG_CELLS);
  const total = Math.max(EMB_PREFIX.lengthBytes + sizeBytes, LEAST_SIZE_BYTES);
  cells.sequence++;
  if (sizeBytes > MAX_ENTRY_BYTES || cells.usedBytes + total > BUFFER_BYTES) {
    cells.lostCount++;
    return undefined;
  }
  const prefix = EMB_PREFIX.at(exec.memory, cells.address + cells.usedBytes);
  cells.usedBytes += total;
  exec.memory.writeBytes(prefix.address, new Uint8Array(total));
  prefix.sizeBytes = total;
  Object.assign(EMB.at(exec.memory, entryAfter(prefix)), {
    systemId: exec.cpu.readIpr(Ipr.SID),
    time: exec.timers.now,
    sequence: cells.sequence & 0xffff,
  });
  return prefix;
}

/** A size that kernel-mode code has overwritten ends the walk. */
function prefixesIn(exec: Executive): Prefix[] {
  const { address, usedBytes } = exec.cells(ERROR_LOG_CELLS);
  const end = address + Math.min(usedBytes, BUFFER_BYTES);
  const prefixes: Prefix[] = [];
  for (let at = address; at < end;) {
    const prefix = EMB_PREFIX.at(exec.memory, at);
    at += prefix.sizeBytes;
    if (prefix.sizeBytes < LEAST_SIZE_BYTES || at > end) break;
    prefixes.push(prefix);
  }
  return prefixes;
}

/** From any context. */
export function logError(exec: Executive, { kind, device, text = '' }: ErrorReport): void {
  const { memory, scheduler } = exec;
  const cells = exec.cells(ERROR_LOG_CELLS);
  if (device) device.errorCount++;
  if (device && !isA(device, DEV.ELG)) return;
  if (kind === 'port') cells.portErrorCount++;
  if (kind === 'machine check') cells.machineCheckCount++;
  const shown = bytesOf(text.slice(0, MAX_TEXT_LENGTH));
  const prefix = allocate(exec, EMB.lengthBytes + EMB_BODY.lengthBytes + shown.length);
  if (!prefix) return;
  EMB.at(memory, entryAfter(prefix)).type = errorTypeOf(kind);
  const body = EMB_BODY.at(memory, entryAfter(prefix) + EMB.lengthBytes);
  memory.writeBytes(body.address + EMB_BODY.lengthBytes, shown);
  prefix.state = EMB_STATE.VALID;
  if (device) {
    const { errorCount, operationCount } = device;
    Object.assign(body, { device: exec.devices.nameOf(device), errorCount, operationCount });
  } else if (kind === 'port') {
    Object.assign(body, { device: 'PAA0', errorCount: cells.portErrorCount });
  } else if (/check|message/.test(kind)) {
    Object.assign(body, { pid: scheduler.current.extendedPid, process: scheduler.current.name });
  }
}

export const hasErrorsToTake = (exec: Executive): boolean =>
  prefixesIn(exec).some(({ state }) => state === EMB_STATE.VALID);

/** For ERRFMT: hands over each released entry, and frees what room that allows. */
export function takeErrors<Taken>(
  exec: Executive,
  read: (address: number, sizeBytes: number) => Taken,
): Taken[] {
  const cells = exec.cells(ERROR_LOG_CELLS);
  const prefixes = prefixesIn(exec);
  const released = prefixes.filter(({ state }) => state === EMB_STATE.VALID);
  for (const prefix of released) prefix.state = EMB_STATE.TAKEN;
  const busy = prefixes.findLast(({ state }) => state === EMB_STATE.FILLING);
  cells.usedBytes = busy ? busy.address + busy.sizeBytes - cells.address : 0;
  return released.map((prefix) =>
    read(entryAfter(prefix), prefix.sizeBytes - EMB_PREFIX.lengthBytes),
  );
}

/** ERL$WAKE. Tells whether there is an ERRFMT. */
export function wakeErrorLogger(exec: Executive): boolean {
  const cells = exec.cells(ERROR_LOG_CELLS);
  const pcb = cells.pid === 0 ? undefined : exec.processes.withPid(cells.pid);
  if (pcb && hasErrorsToTake(exec)) wake(exec, pcb);
  return pcb !== undefined;
}

/** Logs a fatal bugcheck, and gives all that ERRFMT has not taken, for the dump. Never throws. */
export function saveErrorLog(exec: Executive, { code, message, detail }: Bugcheck): Uint8Array {
  const cells = exec.cells(ERROR_LOG_CELLS);
  try {
    // The crash matters more than the newest entries of a full buffer.
    const limit = cells.address + BUFFER_BYTES - 2 * (EMB_PREFIX.lengthBytes + MAX_ENTRY_BYTES);
    const dropped = prefixesIn(exec).find(({ address, sizeBytes }) => address + sizeBytes > limit);
    if (dropped) cells.usedBytes = dropped.address - cells.address;
    if (code === 'MACHINECHK') logError(exec, { kind: 'machine check', text: detail });
    logError(exec, { kind: 'fatal bugcheck', text: message });
  } catch {
    // The current PCB may be what is corrupt. The entry then lacks only its process.
  }
  return cells.buffer.slice(0, Math.min(cells.usedBytes, BUFFER_BYTES));
}

/** At the next boot. ERRFMT leaves out whatever ERRLOG.SYS has already. */
export function restoreErrorLog(exec: Executive, saved: Uint8Array): void {
  const cells = exec.cells(ERROR_LOG_CELLS);
  const kept = saved.subarray(0, BUFFER_BYTES - cells.usedBytes);
  const start = cells.address + cells.usedBytes;
  exec.memory.writeBytes(start, kept);
  cells.usedBytes += kept.length;
  const prefixes = prefixesIn(exec);
  for (const prefix of prefixes) {
    if (prefix.address >= start && prefix.state !== EMB_STATE.VALID) prefix.state = EMB_STATE.TAKEN;
  }
  cells.usedBytes = prefixes.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
}

function sendError(frame: Frame): number {
  if (!frame.hasPrivilege(PRV.BUGCHK)) return SS.NOPRIV;
  const cells = frame.exec.cells(ERROR_LOG_CELLS);
  const { lostCount } = cells;
  logError(frame.exec, { kind: 'message', text: frame.memory.readString(frame.argument(0)) });
  return cells.lostCount === lostCount ? SS.NORMAL : SS.INSFMEM;
}

export const errorLogFacility: Facility = {
  name: 'ERROR_LOG',
  cells: [ERROR_LOG_CELLS],
  routines: {
    EXE$SNDERR: kernelService(1, sendError),
    /** Takes a size in R1. Gives a status in R0, a sequence number in R1 and the entry in R2. */
    ERL$ALLOCEMB: subroutine(({ exec, registers }) => {
      const prefix = allocate(exec, registers[1] >>> 0);
      if (!prefix) return SS.INSFMEM;
      registers[1] = exec.cells(ERROR_LOG_CELLS).sequence;
      registers[2] = entryAfter(prefix);
      return SS.NORMAL;
    }),
    /** Takes the entry in R2. */
    ERL$RELEASEMB: subroutine(({ exec, registers }) => {
      const prefix = EMB_PREFIX.at(exec.memory, (registers[2] >>> 0) - EMB_PREFIX.lengthBytes);
      prefix.state = EMB_STATE.VALID;
    }),
  },
  start(exec) {
    const print = exec.logNonfatalBugcheck;
    exec.logNonfatalBugcheck = (bugcheck): void => {
      logError(exec, { kind: 'bugcheck', text: bugcheck.message });
      print(bugcheck);
    };
    logError(exec, { kind: 'start-up', text: `VAX/VMS ${VMS_VERSION}` });
  },
};
