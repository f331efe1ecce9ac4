// The I/O system's subroutines for kernel-mode programs. As in a driver, R5 is the UCB and R3 the IRP.
import { bytesOf, IRP, type Irp, SS, UCB, type Ucb, VmsError } from '../../defs';
import { type Body, type Facility, type RoutineDefinition, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { previousModeOf } from '../routines/psl';
import { channelAt, verifyChannel } from './channels';
import { postRequest } from './completion';
import { UCB_STATUS } from './driver';
import { forkCaller } from './fork';
import { finishCurrent, queueForUnit } from './unit-queue';

export const unitIn = ({ exec, registers }: Frame): Ucb => UCB.at(exec.memory, registers[5] >>> 0);
const requestIn = ({ exec, registers }: Frame): Irp => IRP.at(exec.memory, registers[3] >>> 0);

/** A subroutine that reports failure in R0. */
function withStatus(run: Body<unknown>): RoutineDefinition {
  return subroutine((frame, state) => {
    try {
      return run(frame, state) ?? SS.NORMAL;
    } catch (error) {
      if (error instanceof VmsError) return error.status;
      throw error;
    }
  });
}

export const ioRoutineFacility: Facility = {
  name: 'IO_ROUTINES',
  routines: {
    /** Takes a channel number in R0, and gives its CCB in R1. */
    IOC$VERIFYCHAN: withStatus(({ exec, registers }) => {
      const channel = verifyChannel(exec, registers[0], previousModeOf(exec.cpu.psl));
      registers[1] = channelAt(exec, channel).address;
    }),
    /** Takes the address of a name's descriptor in R1. Gives the UCB in R1 and the DDB in R2. */
    IOC$SEARCHDEV: withStatus(({ exec, registers, memory }) => {
      const ucb = exec.devices.find(memory.readString(registers[1] >>> 0));
      registers[1] = ucb.address;
      registers[2] = ucb.ddb;
    }),
    /** Takes a buffer's size in R0 and its address in R1. Gives the length of the name in R1. */
    IOC$CVT_DEVNAM: subroutine((frame) => {
      const { exec, registers, memory } = frame;
      const name = bytesOf(`_${exec.devices.nameOf(unitIn(frame))}:`);
      const stored = name.subarray(0, registers[0] >>> 0);
      memory.writeBytes(registers[1] >>> 0, stored);
      registers[1] = stored.length;
      return stored.length < name.length ? SS.BUFFEROVF : SS.NORMAL;
    }),
    EXE$IOFORK: subroutine((frame) => {
      unitIn(frame).status &= ~UCB_STATUS.TIM;
      forkCaller(frame);
    }),
    EXE$INSIOQ: subroutine((frame) => queueForUnit(frame.exec, unitIn(frame), requestIn(frame))),
    // A driver dispatch table leads to these three.
    IOC$RETURN: subroutine(() => undefined),
    IOC$STARTIO: subroutine((frame) => {
      const ucb = unitIn(frame);
      frame.exec.devices.driverOf(ucb).startIo?.(ucb, requestIn(frame));
    }),
    /** Takes the current process's channel in R2. */
    IOC$CANCELIO: subroutine((frame) => {
      const ucb = unitIn(frame);
      frame.exec.devices.driverOf(ucb).cancel?.(ucb, frame.pcb.pid, frame.registers[2]);
    }),
    /** Takes the I/O status in R0 and R1. */
    IOC$REQCOM: subroutine((frame) =>
      finishCurrent(frame.exec, unitIn(frame), frame.registers[0], 0, frame.registers[1]),
    ),
    /** The status is already in IRP$L_IOST1 and IRP$L_IOST2. */
    COM$POST: subroutine((frame) => postRequest(frame.exec, requestIn(frame))),
  },
};
