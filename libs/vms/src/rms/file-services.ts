// The services that take a FAB: $OPEN, $CREATE, $CLOSE, $DISPLAY, $ERASE, $EXTEND and $RENAME.
import { FAB, type Fab, RECORD_FORMAT, RMS, VmsError } from '../defs';
import type { Frame, Routine } from '../exec';
import {
  deleteFile,
  findFile,
  findFiles,
  hasFailedWith,
  isDiskFile,
  type OpenFile,
  openFile,
  openNewFile,
  type OpenOptions,
  type ParsedSpec,
  RECORD_ATTRIBUTE,
  renameFile,
  requireSegmentRoom,
} from '../files';
import { describeFile, newFileIn, xabsOf } from './attributes';
import { blockAt, FAC, FOP, hasOption, SHR } from './blocks';
import { openDevice } from './devices';
import { existingFile, expand, storeResultant } from './names';
import type { FileEntry, OpenBlocks } from './open-blocks';
import { queueClosedFile } from './spooling';
import { assignToFab, handOver } from './user-open';

const WRITING = FAC.PUT | FAC.UPD | FAC.DEL | FAC.TRN;
const SHARED_WRITING = SHR.SHRPUT | SHR.SHRUPD | SHR.SHRDEL;
const OPTIONS_NOT_OFFERED = FOP.NFS;
const TEMPORARY_NAME = { name: 'RMS$TEMPORARY', type: '.TMP' } as const;

/** Gives the access asked for, which is GET, or for $CREATE PUT, unless the FAB says otherwise. */
function checkRequest(frame: Frame, fab: Fab, blocks: OpenBlocks, implied: number): number {
  if (fab.fileId !== 0) throw new VmsError(RMS.IFI);
  if (hasOption(fab, OPTIONS_NOT_OFFERED)) throw new VmsError(RMS.FOP);
  if ((fab.access & FAC.BIO) !== 0 && !hasOption(fab, FOP.UFO)) throw new VmsError(RMS.FAC);
  xabsOf(frame, fab);
  requireSegmentRoom(frame, frame.callerMode, blocks.files.all());
  const access = fab.access | implied;
  return access === 0 || (access & (FAC.UPD | FAC.DEL | FAC.TRN)) !== 0 ? access | FAC.GET : access;
}

/** With no SHR at all, a reader lets others read and a writer lets nobody in. */
function optionsFor({ sharing }: Fab, access: number): OpenOptions {
  const options = { writes: (access & WRITING) !== 0, hasManyStreams: (sharing & SHR.MSE) !== 0 };
  if ((sharing & SHR.NIL) !== 0) return { ...options, sharing: 'none' };
  if ((sharing & SHARED_WRITING) !== 0) return { ...options, sharing: 'write' };
  return { ...options, sharing: (sharing & SHR.SHRGET) !== 0 || !options.writes ? 'read' : 'none' };
}

function* describe(frame: Frame, fab: Fab, { spec, target }: FileEntry): Routine {
  storeResultant(frame, fab, spec);
  if ('file' in target) return yield* describeFile(frame, fab, target.file);
  fab.device = fab.spoolingDevice = target.device.characteristics;
  fab.organization = 0;
  fab.recordFormat ||= RECORD_FORMAT.VAR;
}

function* closeTarget(frame: Frame, { target }: FileEntry): Routine {
  if ('file' in target) yield* target.file.close(frame);
  else if (target.device.close) yield* target.device.close(frame);
}

function* enter(
  frame: Frame,
  fab: Fab,
  blocks: OpenBlocks,
  opened: Pick<FileEntry, 'spec' | 'access' | 'target'>,
  newBlockCount = 0,
): Routine {
  const entry = { ...opened, mode: frame.callerMode, sharing: fab.sharing, options: fab.options };
  const isUsers = hasOption(fab, FOP.UFO);
  try {
    if (isUsers && 'file' in entry.target)
      yield* handOver(frame, fab, entry.target.file, newBlockCount);
    yield* describe(frame, fab, entry);
  } catch (error) {
    yield* closeTarget(frame, entry);
    throw error;
  }
  if ('file' in entry.target)
    entry.target.file.deletesOnClose = hasOption(fab, FOP.DLT | FOP.TMP | FOP.TMD);
  if (!isUsers) blocks.addFile(fab, entry);
}

export function* open(frame: Frame, fab: Fab, blocks: OpenBlocks): Routine {
  const access = checkRequest(frame, fab, blocks, 0);
  const spec = existingFile(frame, fab);
  if (!isDiskFile(spec)) {
    if (hasOption(fab, FOP.UFO)) return void (yield* assignToFab(frame, fab, spec.device));
    fab.recordAttributes ||= RECORD_ATTRIBUTE.CR;
    const device = yield* openDevice(frame, spec, fab.recordAttributes);
    return yield* enter(frame, fab, blocks, { spec, access, target: { device } });
  }
  const file = yield* openFile(frame, yield* findFile(frame, spec), optionsFor(fab, access));
  yield* enter(frame, fab, blocks, { spec: file.spec, access, target: { file } });
}

/** FOP=CIF. Of two who find no file at the same moment, one makes version 1 and the other opens it. */
function* openOrCreate(
  frame: Frame,
  fab: Fab,
  spec: ParsedSpec,
  options: OpenOptions,
): Routine<[OpenFile, number]> {
  if ((yield* findFiles(frame, spec)).length === 0) {
    const first = { ...spec, version: Number(spec.version.slice(1)) > 0 ? spec.version : ';1' };
    try {
      return [
        yield* openNewFile(frame, first, { ...options, ...newFileIn(frame, fab) }),
        RMS.CREATED,
      ];
    } catch (error) {
      if (!hasFailedWith(error, RMS.FEX)) throw error;
    }
  }
  return [yield* openFile(frame, yield* findFile(frame, spec), options), RMS.NORMAL];
}

function* createVersion(
  frame: Frame,
  fab: Fab,
  spec: ParsedSpec,
  given: OpenOptions,
): Routine<[OpenFile, number]> {
  const options = { ...given, ...newFileIn(frame, fab) };
  const number = Number(spec.version.slice(1));
  if (number > 0 && hasOption(fab, FOP.MXV)) {
    const [newest] = yield* findFiles(frame, { ...spec, version: ';' });
    if (newest && Number(newest.version.slice(1)) >= number) spec = { ...spec, version: ';' };
  }
  try {
    return [yield* openNewFile(frame, spec, options), RMS.NORMAL];
  } catch (error) {
    if (!hasOption(fab, FOP.SUP) || !hasFailedWith(error, RMS.FEX)) throw error;
    yield* deleteFile(frame, spec);
    return [yield* openNewFile(frame, spec, options), RMS.SUPERSEDE];
  }
}

export function* create(frame: Frame, fab: Fab, blocks: OpenBlocks): Routine<number> {
  const access = checkRequest(frame, fab, blocks, FAC.PUT);
  const spec = expand(frame, fab);
  if (!isDiskFile(spec)) {
    if (hasOption(fab, FOP.UFO)) {
      yield* assignToFab(frame, fab, spec.device);
      return RMS.NORMAL;
    }
    const device = yield* openDevice(frame, spec, fab.recordAttributes);
    yield* enter(frame, fab, blocks, { spec, access, target: { device } });
    return RMS.NORMAL;
  }
  const isNameless = spec.name === '' && hasOption(fab, FOP.TMP | FOP.TMD);
  const make = hasOption(fab, FOP.CIF) ? openOrCreate : createVersion;
  const [file, status] = yield* make(
    frame,
    fab,
    isNameless ? { ...spec, ...TEMPORARY_NAME } : spec,
    optionsFor(fab, access),
  );
  yield* enter(frame, fab, blocks, { spec: file.spec, access, target: { file } }, fab.allocation);
  return status;
}

export function* close(frame: Frame, fab: Fab, blocks: OpenBlocks): Routine {
  const entry = blocks.fileOf(frame, fab);
  const options = entry.options | fab.options;
  const isQueued = 'file' in entry.target && (options & (FOP.SPL | FOP.SCF)) !== 0;
  if ('file' in entry.target) {
    const { file } = entry.target;
    file.deletesOnClose = !isQueued && (file.deletesOnClose || hasOption(fab, FOP.DLT));
  }
  blocks.streams.removeIf(({ parent }) => parent === entry);
  blocks.files.removeIf((other) => other === entry);
  fab.fileId = 0;
  yield* closeTarget(frame, entry);
  if (isQueued) yield* queueClosedFile(frame, entry.spec, options);
}

export function display(frame: Frame, fab: Fab, blocks: OpenBlocks): Routine {
  return describe(frame, fab, blocks.fileOf(frame, fab));
}

/** The host gives a file space as it grows, so there is nothing to set aside. */
export function extend(frame: Frame, fab: Fab, blocks: OpenBlocks): void {
  const { access, target } = blocks.fileOf(frame, fab);
  if (!('file' in target)) throw new VmsError(RMS.IOP);
  if ((access & WRITING) === 0) throw new VmsError(RMS.FAC);
}

function* closedFile(frame: Frame, fab: Fab): Routine<ParsedSpec> {
  if (fab.fileId !== 0) throw new VmsError(RMS.IFI);
  const spec = existingFile(frame, fab);
  if (!isDiskFile(spec)) throw new VmsError(RMS.IOP);
  const file = yield* findFile(frame, spec);
  storeResultant(frame, fab, file);
  return file;
}

export function* erase(frame: Frame, fab: Fab): Routine {
  yield* deleteFile(frame, yield* closedFile(frame, fab));
}

/** The fourth argument is the FAB with the new name. */
export function* rename(frame: Frame, fab: Fab): Routine {
  const newFab = blockAt(frame, FAB, frame.argument(3), 'FAB', RMS.FAB);
  const file = yield* closedFile(frame, fab);
  storeResultant(frame, newFab, yield* renameFile(frame, file, expand(frame, newFab)));
}
