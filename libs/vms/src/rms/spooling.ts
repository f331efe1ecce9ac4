// FOP=SPL prints a file when it is closed, and FOP=SCF submits it. With DLT it is deleted afterwards.
import { RMS, VmsError } from '../defs';
import type { Frame, Routine } from '../exec';
import { type FileSpec, formatSpec } from '../files';
import { askJobController } from '../queues';
import { FOP } from './blocks';

export function* queueClosedFile(frame: Frame, file: FileSpec, options: number): Routine {
  const BATCH = (options & FOP.SCF) !== 0;
  try {
    yield* askJobController(frame, 'ENTER_FILE', {
      ...{ BATCH, QUEUE: BATCH ? 'SYS$BATCH' : 'SYS$PRINT' },
      ...{ FILE_SPECIFICATION: formatSpec(file), DELETE_FILE: (options & FOP.DLT) !== 0 },
    });
  } catch (error) {
    throw error instanceof VmsError ? new VmsError(RMS.SPL, [error.status]) : error;
  }
}
