// $ALLOC and $DALLOC: keeping a device for one process, even while it has no channel to it.
import { Mode } from '@vaxcluster/vax';
import { SS, type Ucb } from '../../defs';
import { waitToTranslate } from '../names/services';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { withMutex } from '../sched/mutexes';
import { allocateTo, checkAvailable, deallocate, ownerOf } from './access';
import { IO_MUTEX } from './devices';
import { DEV, isA } from './driver';

const isAllocatedTo = (ucb: Ucb, pid: number): boolean => isA(ucb, DEV.ALL) && ucb.ownerPid === pid;

export function* allocateDevice(frame: Frame): Routine<number> {
  const [name, lengthAddress, buffer, mode] = frame.arguments();
  const { exec, memory, pcb } = frame;
  yield* waitToTranslate(frame, name);
  return yield* withMutex(frame, IO_MUTEX, 'write', () => {
    if (name === 0) return SS.IVDEVNAM;
    const ucb = exec.devices.find(memory.readString(name));
    const owner = ownerOf(exec, ucb);
    if (isA(ucb, DEV.MNT | DEV.MBX)) return SS.DEVMOUNT;
    if (owner ? owner.jib !== pcb.jib : ucb.referenceCount > 0) return SS.DEVALLOC;
    checkAvailable(frame, ucb);
    const found = `_${exec.devices.nameOf(ucb)}:`;
    const status = buffer === 0 ? SS.NORMAL : memory.writeString(buffer, lengthAddress, found);
    if (isA(ucb, DEV.ALL)) return SS.DEVALRALLOC;
    allocateTo(ucb, pcb, frame.maximizedMode(mode));
    return status;
  });
}

export function deallocateDevice(frame: Frame): Routine<number> {
  const [name, requestedMode] = frame.arguments();
  const mode = frame.maximizedMode(requestedMode);
  return withMutex(frame, IO_MUTEX, 'write', () => {
    if (name === 0) {
      deallocateAll(frame, Math.max(mode, Mode.executive));
      return SS.NORMAL;
    }
    const ucb = frame.exec.devices.find(frame.memory.readString(name));
    if (!isAllocatedTo(ucb, frame.pcb.pid)) return SS.DEVNOTALLOC;
    if (ucb.allocationMode < mode) return SS.NOPRIV;
    if (ucb.referenceCount > 0) return SS.DEVASSIGN;
    deallocate(ucb);
    return SS.NORMAL;
  });
}

/** Gives up what the process allocated in `mode` and the outer modes. */
export function deallocateAll({ exec, pcb: { pid } }: Frame, mode: number): void {
  for (const ucb of exec.devices.units()) {
    if (isAllocatedTo(ucb, pid) && ucb.allocationMode >= mode) deallocate(ucb);
  }
}
