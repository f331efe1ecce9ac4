// Renaming. A file keeps its date and its header. Its locks go by its name, so an open file, or a
// directory with one anywhere below it, cannot be renamed.
import { RMS, VmsError } from '../defs';
import type { Frame, Routine } from '../exec';
import { FileChanges, type Step } from './changes';
import { enterDirectory } from './directories';
import { directoryOf, type FileSpec, levelsOf, MAX_DIRECTORY_DEPTH } from './file-spec';
import { ALONE, changesToRemove, vacancyFor, withFileAlone } from './files';
import { DIRECTORY_TYPE, readDirectory } from './layout';
import { dequeue, lockAccess } from './locks';
import { type Entry, entryOf, openDirectory, refuseWildcards, specIn } from './lookup';
import { FILE_ACCESS, requireAccess } from './protection';
import { carryOut } from './volume';

function* moveFile(frame: Frame, entry: Entry, to: FileSpec): Routine<FileSpec> {
  const { spec, version, header } = entry;
  const source = changesToRemove(frame, entry);
  const vacancy = vacancyFor(frame, to);
  const isSameFamily = to.directory + to.name + to.type === spec.directory + spec.name + spec.type;
  if (!isSameFamily) {
    yield* carryOut(
      frame,
      source.remove(version, vacancy.changes.adopt(vacancy.number, header, version.path)),
    );
    return vacancy.spec;
  }
  // Moving one version would renumber the others, so it is copied, and for a moment is there twice.
  yield* carryOut(
    frame,
    source.create(vacancy.number, header, (disk, path) => disk.copy(version.path, path)),
  );
  const old = entryOf(frame, spec);
  yield* carryOut(frame, new FileChanges(old.directory, spec.name + spec.type).remove(old.version));
  return vacancy.spec;
}

/** Throws RMS$_FLK if a file in the tree is open, and RMS$_DIR if it has more than `room` levels. */
function* checkTree(frame: Frame, levels: readonly string[], room: number): Routine {
  if (room < 1) throw new VmsError(RMS.DIR);
  const directory = readDirectory(frame.exec, levels);
  for (const [name, { versions }] of directory.families) {
    for (const version of versions) {
      const file = specIn(directory, name, version);
      if (version.place === 'directory') yield* checkTree(frame, [...levels, file.name], room - 1);
      else yield* dequeue(frame, yield* lockAccess(frame, file, ALONE));
    }
  }
}

function* moveDirectory(frame: Frame, entry: Entry, to: FileSpec): Routine<FileSpec> {
  const { spec, version, header } = entry;
  const source = changesToRemove(frame, entry);
  refuseWildcards(to);
  if (to.type !== DIRECTORY_TYPE) throw new VmsError(RMS.TYP);
  if (!/^;[01]?$/.test(to.version)) throw new VmsError(RMS.VER);
  const levels = [...entry.directory.levels, spec.name];
  const parent = openDirectory(frame, to);
  requireAccess(frame, parent, FILE_ACCESS.write);
  const isInsideItself =
    directoryOf(levelsOf(to.directory).slice(0, levels.length)) === directoryOf(levels);
  if (isInsideItself) throw new VmsError(RMS.IDR);
  if (parent.families.get(to.name + to.type)?.versions.length) throw new VmsError(RMS.FEX);
  yield* checkTree(frame, levels, MAX_DIRECTORY_DEPTH - parent.levels.length);
  const move = enterDirectory(
    parent,
    to.name,
    header,
    (path): Step =>
      (disk) =>
        disk.rename(version.path, path),
  );
  yield* carryOut(frame, source.remove(version, move));
  return { ...to, version: ';1' };
}

/** Gives the file's new specification. */
export function renameFile(frame: Frame, file: FileSpec, to: FileSpec): Routine<FileSpec> {
  return withFileAlone(frame, file, (xqp, entry) =>
    (entry.version.place === 'directory' ? moveDirectory : moveFile)(xqp, entry, to),
  );
}
