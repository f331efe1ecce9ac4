// The way into the XQP, the part of the file system that takes locks. As in VMS it runs in kernel mode,
// in the process that asked. The whole cluster may be waiting for those locks, so meanwhile the process
// runs at a mutex owner's priority, and with kernel ASTs held off can be neither deleted nor suspended.
import { Mode } from '@vaxcluster/vax';
import { PRV, SS } from '../defs';
import {
  beginOwnership,
  endOwnership,
  type Facility,
  type Frame,
  kernelService,
  PerProcess,
  type Routine,
} from '../exec';

type Work<Result> = (frame: Frame) => Routine<Result>;

const KERNEL_ASTS = 1 << Mode.kernel;

function* uninterrupted<Result>(frame: Frame, work: Work<Result>): Routine<Result> {
  const { exec, pcb } = frame;
  const enabled = pcb.astEnabledModes & KERNEL_ASTS;
  pcb.astEnabledModes &= ~KERNEL_ASTS;
  pcb.xqpDepth++;
  exec.asts.updateLevel(pcb);
  beginOwnership(frame);
  try {
    return yield* work(frame);
  } finally {
    endOwnership(frame);
    pcb.xqpDepth--;
    pcb.astEnabledModes |= enabled;
    exec.asts.updateLevel(pcb);
  }
}

/** Does the work in the XQP, from any access mode. The work must use the frame that it is given. */
export function* inXqp<Result>(frame: Frame, work: Work<Result>): Routine<Result> {
  if (frame.mode === Mode.kernel) return yield* uninterrupted(frame, work);
  const outcome: { result?: Result; error?: unknown } = {};
  const requests = frame.exec.stateOf(xqpFacility).of(frame);
  requests.push(function* (inner) {
    try {
      outcome.result = yield* uninterrupted(inner, work);
    } catch (error) {
      outcome.error = error;
    }
  });
  yield* frame.call('SYS$XQP');
  if ('error' in outcome) throw outcome.error;
  return outcome.result as Result;
}

/** The same with BYPASS, for the system's own files. No AST can get in to make use of it. */
export function asSystem<Result>(frame: Frame, work: Work<Result>): Routine<Result> {
  return inXqp(frame, function* (xqp) {
    const { pcb } = xqp;
    const { privileges } = pcb;
    pcb.privileges |= 1n << BigInt(PRV.BYPASS);
    try {
      return yield* work(xqp);
    } finally {
      pcb.privileges = privileges;
    }
  });
}

/** A process's requests are a stack, because an AST can make one just as another is on its way in. */
export const xqpFacility: Facility<PerProcess<Work<void>[]>> = {
  name: 'XQP',
  routines: {
    EXE$XQP: kernelService(0, function* (frame, requests) {
      const work = requests.of(frame).pop();
      if (!work) return SS.ILLSER;
      yield* work(frame);
      return SS.NORMAL;
    }),
  },
  start: (exec) => new PerProcess(exec, (): Work<void>[] => []),
};
