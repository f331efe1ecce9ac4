// Change-mode dispatch: the way into a system service and out again, and the two services that lend an
// inner mode to a privileged program.
import { Mode, Scb, SP } from '@vaxcluster/vax';
import { Bugcheck, PCB_STATUS_BITS, PRV, SEVERITY, SEVERITY_MASK, SS } from '../../defs';
import { reflect } from '../conditions/exceptions';
import { switchStatusBit } from '../process/status-bits';
import {
  entryPoint,
  type Facility,
  kernelService,
  type Routine,
  service,
  subroutine,
} from './facility';
import type { Frame } from './frame';
import linkage from './linkage.mar';
import { currentModeOf } from './psl';
import { runDownUserServices } from './user-services';

const failureExceptionBit = (mode: number): number => 1 << (PCB_STATUS_BITS.SSFEXC + mode);

/** The routine gets the current PCB in R4. */
function* callInThisMode(frame: Frame, privileged: boolean): Routine<number> {
  const { pcb } = frame;
  if (frame.callerMode > Mode.executive && !privileged) return SS.NOPRIV;
  const mutexesHeld = pcb.mutexCount;
  frame.registers[4] = pcb.address;
  const status = yield* frame.callg(frame.argument(0), frame.argument(1));
  if (pcb.mutexCount > mutexesHeld) throw new Bugcheck('MTXCNTNONZ');
  return status;
}

/** A service has failed. That is an exception in the caller's mode, if $SETSFM has asked for it. */
function serviceFailed(frame: Frame): void {
  const { registers } = frame;
  const mode = currentModeOf(frame.memory.readLong((registers[SP] >>> 0) + 4));
  const isWanted = (frame.pcb.status & failureExceptionBit(mode)) !== 0;
  if (!isWanted || (registers[0] & SEVERITY_MASK) === SEVERITY.WARNING) return;
  reflect(frame, [SS.SSFAIL, registers[0], frame.pop(), frame.pop()]);
}

export const changeModeFacility: Facility = {
  name: 'CHANGE_MODE',
  sources: [linkage],
  scbEntries: [
    [Scb.chmk, 'EXE$CMODKRNL', 'kernel'],
    [Scb.chme, 'EXE$CMODEXEC', 'kernel'],
  ],
  routines: {
    EXE$CMKRNL: kernelService(2, (frame) => callInThisMode(frame, frame.hasPrivilege(PRV.CMKRNL))),
    EXE$CMEXEC: service(Mode.executive, 2, (frame) =>
      callInThisMode(frame, frame.hasPrivilege(PRV.CMEXEC) || frame.hasPrivilege(PRV.CMKRNL)),
    ),
    EXE$SSFAIL: entryPoint(serviceFailed, Mode.executive),
    EXE$SETSFM: kernelService(1, (frame) =>
      switchStatusBit(frame, failureExceptionBit(frame.callerMode)),
    ),
    /** Makes the access mode in R0 no more privileged than the previous mode. */
    EXE$MAXACMODE: subroutine(({ exec, registers }) =>
      Math.max(registers[0] & 3, exec.cpu.previousMode),
    ),
  },
  start(exec) {
    exec.onRundown(function* (frame, mode) {
      const { pcb } = frame;
      yield* runDownUserServices(frame, mode);
      pcb.status &= ~failureExceptionBit(Mode.user);
      if (mode === Mode.kernel) pcb.status &= ~failureExceptionBit(Mode.kernel);
    });
  },
};
