// The timer and time conversion services.
import { Mode } from '@vaxcluster/vax';
import {
  DYN,
  PRV,
  readQuad,
  RSN,
  SS,
  TQE,
  type Tqe,
  TQE_FLAG_BITS,
  TQE_TYPE,
  writeQuad,
} from '../../defs';
import { ACB_FLAGS } from '../ast/ast-queues';
import type { Executive } from '../executive';
import { targetProcess } from '../process/target';
import { type Facility, kernelService, retriedService, service } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { checkEventFlag, clearEventFlag } from '../sched/event-flags';
import { kindOf, releaseTimer } from './interrupts';
import { formatTime, parseTime, splitTime, timeFromUnixMs, timeOfDayIn } from './time';

/** A timer takes one of the job's TQELM. A wakeup, and a timer's AST, take one of ASTLM. */
function queueTimer(
  { exec, pcb, callerMode }: Frame,
  requestType: number,
  time: bigint,
  takesAst: boolean,
): Tqe {
  const tqe = exec.pool.allocate(TQE, DYN.TQE);
  const isAbsolute = BigInt.asIntN(64, time) >= 0n;
  tqe.requestType = requestType | (Number(isAbsolute) << TQE_FLAG_BITS.ABSOLUTE);
  tqe.requesterPid = pcb.pid;
  tqe.mode = callerMode | (takesAst ? ACB_FLAGS.QUOTA : 0);
  if (takesAst) pcb.astsLeft--;
  exec.timers.insert(tqe, time);
  return tqe;
}

function setTimer(frame: Frame): number | void {
  const [eventFlag, timeAddress, ast, requestId] = frame.arguments();
  const { pcb } = frame;
  const jib = frame.exec.processes.jobOf(pcb);
  checkEventFlag(eventFlag, pcb);
  const time = readQuad(frame.memory, timeAddress);
  if (jib.timersLeft === 0 || (ast !== 0 && pcb.astsLeft === 0)) {
    return frame.retryWhenAvailable(RSN.ASTWAIT, SS.EXQUOTA);
  }

  const tqe = queueTimer(frame, TQE_TYPE.TMSNGL, time, ast !== 0);
  jib.timersLeft--;
  tqe.pid = pcb.pid;
  tqe.eventFlag = eventFlag;
  tqe.ast = ast;
  tqe.astParameter = requestId;
  clearEventFlag(pcb, eventFlag);
  return SS.NORMAL;
}

function scheduleWakeup(frame: Frame): number | void {
  const [, , timeAddress, repeatAddress] = frame.arguments();
  const target = targetProcess(frame, 0);
  const time = readQuad(frame.memory, timeAddress);
  const interval =
    repeatAddress === 0 ? 0n : -BigInt.asIntN(64, readQuad(frame.memory, repeatAddress));
  if (interval < 0n) return SS.IVTIME;
  if (frame.pcb.astsLeft === 0) return frame.retryWhenAvailable(RSN.ASTWAIT, SS.EXQUOTA);

  const tqe = queueTimer(frame, interval === 0n ? TQE_TYPE.WKSNGL : TQE_TYPE.WKREPT, time, true);
  tqe.pid = target.pid;
  tqe.interval = interval;
  return SS.NORMAL;
}

/** Wakeups outlive the process that asked for them, if their target can pay for them. */
function handOverWakeups(exec: Executive, pid: number): void {
  for (const tqe of exec.timers.entries()) {
    if (kindOf(tqe) !== TQE_TYPE.WKSNGL || tqe.requesterPid !== pid) continue;
    const target = exec.processes.withPid(tqe.pid);
    if (target && target.astsLeft > 0) {
      target.astsLeft--;
      tqe.requesterPid = target.pid;
    } else {
      exec.timers.remove(tqe);
      releaseTimer(exec, tqe);
    }
  }
}

function setTime(frame: Frame): number {
  const { timers } = frame.exec;
  if (!frame.hasPrivilege(PRV.OPER) || !frame.hasPrivilege(PRV.LOG_IO)) return SS.NOPRIV;
  const address = frame.argument(0);
  const time =
    address === 0 ? timeFromUnixMs(frame.exec.host.clock.wallTimeMs()) : timeAt(frame, address);
  const [year] = splitTime(time) ?? [0];
  if (year === 0 || time < timers.now - timers.bootTime) return SS.IVTIME;
  timers.setTime(time);
  return SS.NORMAL;
}

/** Cancels a process's requests of one kind that were made from `mode` or an outer mode. */
function cancel(exec: Executive, kind: number, pid: number, mode: number, requestId = 0): number {
  for (const tqe of exec.timers.entries()) {
    if (kindOf(tqe) !== kind || tqe.pid !== pid || (tqe.mode & 3) < mode) continue;
    if (requestId !== 0 && tqe.astParameter !== requestId) continue;
    exec.timers.remove(tqe);
    releaseTimer(exec, tqe);
  }
  return SS.NORMAL;
}

/** An address of 0 stands for the current time. */
export function timeAt({ exec, memory }: Frame, address: number): bigint {
  return address === 0 ? exec.timers.now : readQuad(memory, address);
}

function timeToText(frame: Frame): number {
  const [lengthAddress, buffer, timeAddress, flags] = frame.arguments();
  const text = formatTime(timeAt(frame, timeAddress));
  if (text === undefined) return SS.IVTIME;
  const wanted = (flags & 1) === 0 ? text : timeOfDayIn(text);
  return frame.memory.writeString(buffer, lengthAddress, wanted);
}

function textToTime(frame: Frame): number {
  const time = parseTime(frame.memory.readString(frame.argument(0)), frame.exec.timers.now);
  if (time === undefined) return SS.IVTIME;
  writeQuad(frame.memory, frame.argument(1), time);
  return SS.NORMAL;
}

function timeToNumbers(frame: Frame): number {
  const fields = splitTime(timeAt(frame, frame.argument(1)));
  fields?.forEach((field, index) => frame.memory.writeWord(frame.argument(0) + 2 * index, field));
  return fields ? SS.NORMAL : SS.IVTIME;
}

export const timeServiceFacility: Facility = {
  name: 'TIME_SERVICES',
  routines: {
    EXE$SETIMR: retriedService(4, setTimer),
    EXE$SCHDWK: retriedService(4, scheduleWakeup),
    EXE$CANTIM: kernelService(2, (frame) => {
      const [requestId, mode] = frame.arguments();
      return cancel(
        frame.exec,
        TQE_TYPE.TMSNGL,
        frame.pcb.pid,
        frame.maximizedMode(mode),
        requestId,
      );
    }),
    EXE$CANWAK: kernelService(2, (frame) =>
      cancel(frame.exec, TQE_TYPE.WKSNGL, targetProcess(frame, 0).pid, Mode.kernel),
    ),
    EXE$SETIME: kernelService(1, setTime),
    EXE$GETTIM: service(Mode.user, 1, (frame) => {
      writeQuad(frame.memory, frame.argument(0), frame.exec.timers.now);
      return SS.NORMAL;
    }),
    EXE$ASCTIM: service(Mode.user, 4, timeToText),
    EXE$BINTIM: service(Mode.user, 2, textToTime),
    EXE$NUMTIM: service(Mode.user, 2, timeToNumbers),
  },
  start(exec) {
    exec.onRundown(({ pcb }, mode) => {
      for (const kind of [TQE_TYPE.TMSNGL, TQE_TYPE.WKSNGL]) cancel(exec, kind, pcb.pid, mode);
      if (mode === Mode.kernel) handOverWakeups(exec, pcb.pid);
    });
  },
};
