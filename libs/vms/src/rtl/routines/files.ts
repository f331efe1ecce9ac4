// Finding and deleting files by a name that may have wildcards, without any RMS blocks.
import { RMS, SS } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { deleteFile, findFiles, formatSpec, type FoundFile, parseSpec } from '../../files';
import { longArgument, type Routines, setLong } from './arguments';
import { giveText, textArgument } from './descriptors';

/** The name is argument 0. Its defaults are argument `defaultsIndex`, and then the next. */
function filesNamed(frame: Frame, defaultsIndex: number): Routine<FoundFile[]> {
  const defaults = [defaultsIndex, defaultsIndex + 1].map((index) =>
    textArgument(frame, index, ''),
  );
  return findFiles(frame, parseSpec(frame, textArgument(frame, 0), ...defaults));
}

export const FILE_ROUTINES: Routines = {
  /** The caller's context counts the files that it has been given. */
  *LIB$FIND_FILE(frame) {
    const given = longArgument(frame, 2) >>> 0;
    const file = (yield* filesNamed(frame, 3)).at(given);
    if (!file) return given === 0 ? RMS.FNF : RMS.NMF;
    setLong(frame, 2, given + 1);
    yield* giveText(frame, 1, formatSpec(file));
    return RMS.NORMAL;
  },
  LIB$FIND_FILE_END(frame) {
    setLong(frame, 0, 0);
    return SS.NORMAL;
  },
  *LIB$DELETE_FILE(frame) {
    // It would be wrong to delete what a confirm routine was there to spare.
    if (
      frame
        .arguments()
        .slice(3, 6)
        .some((routine) => routine !== 0)
    )
      return SS.UNSUPPORTED;
    const files = yield* filesNamed(frame, 1);
    for (const file of files) yield* deleteFile(frame, file);
    return files.length > 0 ? SS.NORMAL : RMS.FNF;
  },
};
