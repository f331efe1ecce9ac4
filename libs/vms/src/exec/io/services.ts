// The I/O services that are the same for every device.
import { SS } from '../../defs';
import { waitToTranslate } from '../names/services';
import { wakeErrorLogger } from '../reporting/error-log';
import { type Facility, kernelService, type Routine, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { goOnInCallersMode } from '../routines/stall';
import { withMutex } from '../sched/mutexes';
import { DENY } from '../process/protection';
import { checkAvailable, mayAccess } from './access';
import { allocateDevice, deallocateAll, deallocateDevice } from './allocation';
import { assign, cancel, deassign, deassignAll, freeChannel, verifyChannel } from './channels';
import { DEVICE_CELLS, IO_MUTEX } from './devices';
import { DEV, isA, isMailbox, UCB_STATUS } from './driver';
import { getDeviceInformation, getInformationBlocks } from './getdvi';
import { addNullDevice } from './null-driver';
import { queueRequest } from './qio';
import { scanForTimeouts } from './unit-queue';

const SCAN_INTERVAL_MS = 1000;

function* assignChannel(frame: Frame): Routine<number | void> {
  const [name, channelAddress, mode, mailboxName] = frame.arguments();
  const { exec, memory } = frame;
  memory.requireWritable(channelAddress, 2);
  yield* waitToTranslate(frame, name);
  if (name !== 0 && exec.devices.isNetworkName(memory.readString(name)))
    return goOnInCallersMode(frame, 'NET$ASSIGN');
  return yield* withMutex(frame, IO_MUTEX, 'write', () => {
    if (name === 0) return SS.IVDEVNAM;
    const ucb = exec.devices.find(memory.readString(name));
    const hasMailbox = mailboxName !== 0 && !isA(ucb, DEV.SHR);
    const mailbox = hasMailbox ? exec.devices.find(memory.readString(mailboxName)) : undefined;
    if (mailbox && !isMailbox(mailbox)) return SS.DEVNOTMBX;
    if (mailbox && !mayAccess(frame, mailbox, DENY.write)) return SS.NOPRIV;
    checkAvailable(frame, ucb);
    const channel = freeChannel(frame);
    const isTemplate = (ucb.status & UCB_STATUS.TEMPLATE) !== 0;
    const unit = (isTemplate && exec.devices.driverOf(ucb).clone?.(frame)) || ucb;
    assign(frame, channel, unit, frame.maximizedMode(mode), mailbox);
    memory.writeWord(channelAddress, channel);
    return SS.NORMAL;
  });
}

const channelArgument = (frame: Frame): number =>
  verifyChannel(frame.exec, frame.argument(0), frame.callerMode);

export const ioServiceFacility: Facility = {
  name: 'IO_SERVICES',
  cells: [DEVICE_CELLS],
  routines: {
    EXE$ASSIGN: kernelService(4, assignChannel),
    EXE$QIO: kernelService(12, queueRequest),
    EXE$CANCEL: kernelService(1, (frame) => {
      cancel(frame, channelArgument(frame));
      return SS.NORMAL;
    }),
    EXE$DASSGN: kernelService(1, function* (frame) {
      yield* deassign(frame, channelArgument(frame));
      return SS.NORMAL;
    }),
    EXE$ALLOC: kernelService(4, allocateDevice),
    EXE$DALLOC: kernelService(2, deallocateDevice),
    EXE$GETDVI: kernelService(8, getDeviceInformation),
    EXE$GETCHN: kernelService(5, (frame) => getInformationBlocks(frame, 'channel')),
    EXE$GETDEV: kernelService(5, (frame) => getInformationBlocks(frame, 'name')),
    EXE$TIMEOUT: subroutine(({ exec }) => {
      scanForTimeouts(exec);
      wakeErrorLogger(exec);
    }),
  },
  waitingServices: {
    QIOW: { service: 'QIO', statusBlockArgument: 3 },
    GETDVIW: { service: 'GETDVI', statusBlockArgument: 4 },
  },
  start(exec) {
    addNullDevice(exec);
    exec.timers.repeat('EXE$TIMEOUT', SCAN_INTERVAL_MS);
    exec.onRundown(function* (frame, mode) {
      yield* deassignAll(frame, mode);
      deallocateAll(frame, mode);
    });
  },
};
