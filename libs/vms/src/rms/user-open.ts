// FOP=UFO, the user file open. RMS opens the file on a channel, puts the channel's number in
// FAB$L_STV, and has no more to do with it: $DASSGN closes it.
import { type Fab, RMS, VmsError } from '../defs';
import { assignChannel, channelAt, type Frame, openOn, type Routine } from '../exec';
import { BlockFile, type OpenFile } from '../files';

/** The most that FAB$L_ALQ may ask for: 32 MiB. */
const MAX_ALLOCATION_BLOCKS = 65_536;

export function* assignToFab(frame: Frame, fab: Fab, device: string): Routine<number> {
  return (fab.statusValue = yield* assignChannel(frame, device, frame.callerMode));
}

/** `blockCount` is the size to give a file that is empty. */
export function* handOver(frame: Frame, fab: Fab, file: OpenFile, blockCount: number): Routine {
  if (file.spec.node) throw new VmsError(RMS.SUP);
  if (blockCount > MAX_ALLOCATION_BLOCKS) throw new VmsError(RMS.FUL);
  const blocks = new BlockFile(file);
  yield* blocks.load(frame, blockCount);
  const channel = yield* assignToFab(frame, fab, `_${file.spec.device}`);
  openOn(frame, channelAt(frame.exec, channel), blocks);
}
