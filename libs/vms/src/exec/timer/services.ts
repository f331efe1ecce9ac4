// The timer and time conversion services.
import { Mode } from '@vaxcluster/vax';
import { DYN, readQuad, SS, TQE, type Tqe, TQE_TYPE, VmsError, writeQuad } from '../../defs';
import { ACB_FLAGS } from '../ast/ast-queues';
import type { Executive } from '../executive';
import { targetProcess } from '../process/target';
import { type Facility, kernelService, service } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { checkEventFlag, clearEventFlag } from '../sched/event-flags';
import { kindOf, releaseTimer } from './interrupts';
import { formatTime, parseTime, splitTime } from './time';

const TIME_OF_DAY_LENGTH = 11;

function allocateTimer({ exec, pcb, callerMode }: Frame, requestType: number): Tqe {
  const jib = exec.processes.jobOf(pcb);
  if (jib.timersLeft === 0) throw new VmsError(SS.EXQUOTA);
  const tqe = exec.pool.allocate(TQE, DYN.TQE);
  jib.timersLeft--;
  tqe.requestType = requestType;
  tqe.requesterPid = pcb.pid;
  tqe.mode = callerMode;
  return tqe;
}

function setTimer(frame: Frame): number {
  const [eventFlag, timeAddress, ast, requestId] = frame.arguments();
  const { pcb } = frame;
  checkEventFlag(eventFlag);
  const time = readQuad(frame.memory, timeAddress);
  if (ast !== 0 && pcb.astsLeft === 0) return SS.EXQUOTA;

  const tqe = allocateTimer(frame, TQE_TYPE.TMSNGL);
  tqe.pid = pcb.pid;
  tqe.eventFlag = eventFlag;
  tqe.ast = ast;
  tqe.astParameter = requestId;
  if (ast !== 0) {
    pcb.astsLeft--;
    tqe.mode |= ACB_FLAGS.QUOTA;
  }
  clearEventFlag(pcb, eventFlag);
  frame.exec.timers.insert(tqe, time);
  return SS.NORMAL;
}

function scheduleWakeup(frame: Frame): number {
  const [, , timeAddress, repeatAddress] = frame.arguments();
  const target = targetProcess(frame, 0);
  const time = readQuad(frame.memory, timeAddress);
  const interval =
    repeatAddress === 0 ? 0n : -BigInt.asIntN(64, readQuad(frame.memory, repeatAddress));
  if (interval < 0n) return SS.IVTIME;

  const tqe = allocateTimer(frame, interval === 0n ? TQE_TYPE.WKSNGL : TQE_TYPE.WKREPT);
  tqe.pid = target.pid;
  tqe.interval = interval;
  frame.exec.timers.insert(tqe, time);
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
  const wanted = (flags & 1) === 0 ? text : text.slice(-TIME_OF_DAY_LENGTH);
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
    EXE$SETIMR: kernelService(4, setTimer),
    EXE$SCHDWK: kernelService(4, scheduleWakeup),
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
    });
  },
};
