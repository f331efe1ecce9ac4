// Files that are open on channels, which is how a section service is told of one. The file system
// supplies the file, and the channel's control block points to a WCB for as long as it is open.
import { type Ccb, DYN, SS, VmsError, WCB } from '../../defs';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';

/** A block's number, counting from 0, and its bytes. */
export type BlockWrite = readonly [block: number, bytes: Uint8Array];

export interface ChannelFile {
  readonly isWritable: boolean;
  /** As it was opened, or as it was last written by way of this. */
  readonly contents: Uint8Array;
  /** Any process of the node may call this, even after the file is closed. */
  writeBlocks(frame: Frame, blocks: () => readonly BlockWrite[]): Routine;
  close(frame: Frame): Routine;
}

export function openOn({ exec, pcb }: Frame, ccb: Ccb, file: ChannelFile): void {
  const wcb = Object.assign(exec.pool.allocate(WCB, DYN.WCB), { pid: pcb.pid, ucb: ccb.ucb });
  exec.devices.openFiles.set(wcb.address, file);
  ccb.window = wcb.address;
}

/** A file that cannot be deleted on closing, as its opener asked, is closed all the same. */
export function* closeOn(frame: Frame, ccb: Ccb): Routine {
  const { devices, pool } = frame.exec;
  const address = ccb.window;
  const file = devices.openFiles.get(address);
  if (!file) return;
  ccb.window = 0;
  devices.openFiles.delete(address);
  pool.deallocate({ address });
  try {
    yield* file.close(frame);
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
  }
}

export function fileOn({ exec }: Frame, ccb: Ccb): ChannelFile {
  const file = exec.devices.openFiles.get(ccb.window);
  if (!file) throw new VmsError(SS.NOTFILEDEV);
  return file;
}
