// The end of an image: its exit handlers, newest first, and then the rundown or deletion that follows.
import { Mode } from '@vaxcluster/vax';
import { SS } from '../../defs';
import { type Facility, kernelService, type Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { deleteSelf } from './deletion';
import imageCall from './image-call.mar';
import { exitHandlerList, runDown } from './rundown';

const EXIT_BLOCK = { link: 0, argumentCount: 8, reasonAddress: 12, sizeBytes: 16 } as const;
const MAX_EXIT_HANDLERS = 4096;

function declareExitHandler(frame: Frame): number {
  if (frame.callerMode === Mode.kernel) return SS.IVSSRQ;
  const block = frame.argument(0);
  if (block === 0) return SS.NOHANDLER;
  const { memory } = frame.exec.control;
  const list = exitHandlerList(frame.callerMode);
  frame.memory.writeLong(block + EXIT_BLOCK.link, memory.readLong(list));
  memory.writeLong(list, block);
  return SS.NORMAL;
}

function cancelExitHandler(frame: Frame): number {
  if (frame.callerMode === Mode.kernel) return SS.IVSSRQ;
  const block = frame.argument(0);
  const list = exitHandlerList(frame.callerMode);
  const unlink = (link: number, next: number): number => {
    (link === list ? frame.exec.control.memory : frame.memory).writeLong(link, next);
    return SS.NORMAL;
  };
  if (block === 0) return unlink(list, 0);
  for (let link = list, steps = 0; link !== 0 && steps < MAX_EXIT_HANDLERS; steps++) {
    const next = frame.memory.readLong(link);
    if (next === block) return unlink(link, frame.memory.readLong(block + EXIT_BLOCK.link));
    link = next;
  }
  return SS.NOHANDLER;
}

/**
 * Calls the newest exit handler of the caller's mode or, failing that, of an inner one. The command
 * interpreter's handler never returns; a process with no handler left is deleted.
 */
function* exit(frame: Frame): Routine {
  const { control, processSpace } = frame.exec;
  const status = frame.argumentCount === 0 ? SS.NORMAL : frame.argument(0);
  control.finalStatus = status;
  for (let mode = frame.callerMode; mode > Mode.kernel; mode--) {
    const memory = processSpace[mode];
    const block = memory.readLong(exitHandlerList(mode));
    if (block === 0 || !memory.canRead(block, EXIT_BLOCK.sizeBytes)) continue;
    control.memory.writeLong(exitHandlerList(mode), memory.readLong(block + EXIT_BLOCK.link));
    const reasonAddress = memory.readLong(block + EXIT_BLOCK.reasonAddress);
    const wantsReason = memory.readByte(block + EXIT_BLOCK.argumentCount) > 0;
    if (wantsReason && memory.canWrite(reasonAddress, 4)) memory.writeLong(reasonAddress, status);
    frame.emptyStack();
    frame.registers[0] = status;
    frame.registers[1] = block;
    return frame.leaveFor('EXE$EXIT_HANDLER', mode);
  }
  yield* deleteSelf(frame);
}

export const imageExitFacility: Facility = {
  name: 'IMAGE_EXIT',
  sources: [imageCall],
  routines: {
    EXE$DCLEXH: kernelService(1, declareExitHandler),
    EXE$CANEXH: kernelService(1, cancelExitHandler),
    EXE$EXIT: kernelService(0, exit),
    EXE$RUNDWN: kernelService(1, function* (frame) {
      yield* runDown(frame, frame.maximizedMode(frame.argument(0)));
      return SS.NORMAL;
    }),
  },
};
