// $ASSIGN, $DASSGN, $CANCEL and $QIO: the part of I/O that is the same for every device.
import { ACB, DYN, IRP, PRV, RSN, SS, VmsError, writeQuad } from '../../defs';
import { ACB_FLAGS } from '../ast/ast-queues';
import type { Executive } from '../executive';
import { type Facility, kernelService, type Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { checkEventFlag, clearEventFlag, postEventFlag } from '../sched/event-flags';
import {
  allChannels,
  assign,
  cancel,
  channelAt,
  deassign,
  unitOf,
  verifyChannel,
} from './channels';
import { completeRequest, IRP_STATUS } from './completion';
import { DEVICE_CELLS, type Driver } from './devices';
import { isRead, isWrite } from './functions';

function assignChannel(frame: Frame): number {
  const [name, channelAddress, mode, mailbox] = frame.arguments();
  const { exec, memory, pcb } = frame;
  memory.requireWritable(channelAddress, 2);
  if (name === 0) return SS.IVDEVNAM;
  if (mailbox !== 0) return SS.DEVNOTMBX;
  const ucb = exec.devices.find(memory.readString(name));
  const isAnothers = ucb.ownerPid !== 0 && exec.processes.withPid(ucb.ownerPid)?.jib !== pcb.jib;
  if (isAnothers && !frame.hasPrivilege(PRV.SHARE)) return SS.DEVALLOC;
  // A terminal that nobody is using is the system's: a reader there would see the next password.
  if (ucb.ownerPid === 0 && ucb.typeAhead !== 0 && !frame.hasPrivilege(PRV.SYSPRV))
    return SS.NOPRIV;
  memory.writeWord(channelAddress, assign(frame, ucb, frame.maximizedMode(mode)));
  return SS.NORMAL;
}

function* queueRequest(frame: Frame): Routine<number> {
  const { exec, pcb } = frame;
  const eventFlag = frame.argument(0);
  checkEventFlag(eventFlag, pcb);
  while (pcb.bufferedIoLeft === 0) yield* frame.waitForResource(RSN.ASTWAIT, 0);
  clearEventFlag(pcb, eventFlag);
  try {
    return startRequest(frame);
  } catch (error) {
    // Whoever waits for the flag without looking at the status must not hang.
    postEventFlag(exec, pcb, eventFlag);
    throw error;
  }
}

function startRequest(frame: Frame): number {
  const [eventFlag, channelArgument, func, iosb, ast, astParameter, ...parameters] =
    frame.arguments();
  const { exec, pcb } = frame;
  const channel = verifyChannel(frame, channelArgument);
  const ucb = unitOf(exec, channel);
  if (iosb !== 0) writeQuad(frame.memory, iosb, 0n);
  if (ast !== 0 && pcb.astsLeft === 0) throw new VmsError(SS.EXQUOTA);

  const irp = exec.pool.allocate(IRP, DYN.IRP);
  Object.assign(irp, {
    pid: pcb.pid,
    ucb: ucb.address,
    eventFlag,
    channel,
    func,
    iosb,
    ast,
    astParameter,
  });
  irp.modeAndFlags = frame.callerMode | (ast === 0 ? 0 : ACB_FLAGS.QUOTA);
  irp.status = IRP_STATUS.BUFIO | (isRead(func) ? IRP_STATUS.FUNC : 0);
  if (ast !== 0) pcb.astsLeft--;
  try {
    exec.devices.driverOf(ucb).start(frame, irp, parameters);
  } catch (error) {
    exec.asts.release(ACB.at(exec.memory, irp.address));
    throw error;
  }
  pcb.bufferedIoLeft--;
  channelAt(exec, channel).pendingCount++;
  ucb.operationCount++;
  return SS.NORMAL;
}

/** NL: swallows every write, and is always at its end. */
function nullDriver(exec: Executive): Driver {
  return {
    name: 'NLDRIVER',
    start(_, irp, [, length]): void {
      if (isRead(irp.func)) completeRequest(exec, irp, SS.ENDOFFILE);
      else if (isWrite(irp.func)) completeRequest(exec, irp, SS.NORMAL, length);
      else throw new VmsError(SS.ILLIOFUNC);
    },
    cancel: () => undefined,
  };
}

export const ioServiceFacility: Facility = {
  name: 'IO_SERVICES',
  cells: [DEVICE_CELLS],
  routines: {
    EXE$ASSIGN: kernelService(4, assignChannel),
    EXE$QIO: kernelService(12, queueRequest),
    EXE$CANCEL: kernelService(1, (frame) => {
      cancel(frame, verifyChannel(frame, frame.argument(0)));
      return SS.NORMAL;
    }),
    EXE$DASSGN: kernelService(1, function* (frame) {
      yield* deassign(frame, verifyChannel(frame, frame.argument(0)));
      return SS.NORMAL;
    }),
  },
  waitingServices: { QIOW: { service: 'QIO', statusBlockArgument: 3 } },
  start(exec) {
    exec.devices.addUnit(exec.devices.addController('NLA', nullDriver(exec)), 0);
    exec.onRundown(function* (frame, mode) {
      for (const channel of allChannels(exec)) {
        if (channelAt(exec, channel).modePlusOne > mode) yield* deassign(frame, channel);
      }
    });
  },
};
