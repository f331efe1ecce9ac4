// The file operations that work through DECnet too. Each does its work on the disk, or, if the
// specification names a node, asks a FAL there to do just the same.
import { RMS, VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import type { FileSpec } from '../file-spec';
import * as files from '../files';
import type { FileHeader } from '../header';
import * as lookup from '../lookup';
import * as opening from '../open-file';
import { isRemoteFile, type ParsedSpec } from '../parse';
import type { Security } from '../protection';
import { RecordStream } from '../record-stream';
import * as renaming from '../rename';
import { directoryEntriesIn, type Request } from './dap';
import { type Answer, conversing, withoutNode } from './dap-client';
import { RemoteFile } from './remote-file';

function ask(frame: Frame, spec: FileSpec, request: Request, data?: Uint8Array): Routine<Answer> {
  return conversing(frame, spec, (fal) => fal.ask(frame, request, data));
}

function askForName(
  frame: Frame,
  spec: FileSpec,
  request: Request,
  data?: Uint8Array,
): Routine<FileSpec> {
  return conversing(frame, spec, function* (fal) {
    return fal.specOf((yield* fal.ask(frame, request, data)).spec);
  });
}

/** Every match, in directory order with the newest version first. There may be none. */
export function findFiles(frame: Frame, spec: ParsedSpec): Routine<lookup.FoundFile[]> {
  if (!isRemoteFile(spec)) return lookup.findFiles(frame, spec);
  return conversing(frame, spec, function* (fal) {
    const { data } = yield* fal.ask(frame, { type: 'search', spec: withoutNode(spec) });
    return directoryEntriesIn(data).map(({ spec: text, revisionLow, revisionHigh, ...rest }) => {
      const revisionTime = (BigInt(revisionHigh) << 32n) | BigInt(revisionLow);
      return { ...fal.specOf(text), ...rest, revisionTime };
    });
  });
}

export function* findFile(frame: Frame, spec: ParsedSpec): Routine<lookup.FoundFile> {
  lookup.refuseWildcards(spec);
  const [file] = yield* findFiles(frame, spec);
  if (!file) throw new VmsError(RMS.FNF);
  return file;
}

export function* directoryExists(frame: Frame, spec: FileSpec): Routine<boolean> {
  if (!isRemoteFile(spec)) return yield* lookup.directoryExists(frame, spec);
  return (
    (yield* ask(frame, spec, { type: 'directoryExists', spec: withoutNode(spec) })).value !== 0
  );
}

/** The file as it was last closed or flushed. Through DECnet, only the right to read it will do. */
export function* readFile(frame: Frame, file: FileSpec, access?: number): Routine<Uint8Array> {
  if (!isRemoteFile(file)) return yield* files.readFile(frame, file, access);
  return (yield* ask(frame, file, { type: 'read', spec: withoutNode(file) })).data;
}

/** Gives the new file's specification. */
export function createFile(
  frame: Frame,
  spec: FileSpec,
  bytes: Uint8Array,
  options?: files.NewFile,
): Routine<FileSpec> {
  if (!isRemoteFile(spec)) return files.createFile(frame, spec, bytes, options);
  const fields = { attributes: options?.attributes, protection: options?.protection };
  return askForName(frame, spec, { type: 'create', spec: withoutNode(spec), ...fields }, bytes);
}

/** Replaces one version's contents, and undoes no change that anyone else makes meanwhile. */
export function rewriteFile(
  frame: Frame,
  file: FileSpec,
  edit: (bytes: Uint8Array, header: FileHeader) => Uint8Array,
): Routine {
  if (!isRemoteFile(file)) return files.rewriteFile(frame, file, edit);
  const spec = withoutNode(file);
  return conversing(frame, file, function* (fal) {
    const { data, header } = yield* fal.ask(frame, { type: 'read', spec });
    if (header) yield* fal.ask(frame, { type: 'rewrite', spec }, edit(data, header));
  });
}

export function* deleteFile(frame: Frame, file: FileSpec): Routine {
  if (!isRemoteFile(file)) return yield* files.deleteFile(frame, file);
  yield* ask(frame, file, { type: 'erase', spec: withoutNode(file) });
}

/** Gives the file's new specification. It stays with its node. */
export function renameFile(frame: Frame, file: FileSpec, to: FileSpec): Routine<FileSpec> {
  if (to.node && to.node !== file.node) throw new VmsError(RMS.NOD);
  if (!isRemoteFile(file)) return renaming.renameFile(frame, file, to);
  return askForName(frame, file, { type: 'rename', spec: withoutNode(file), to: withoutNode(to) });
}

/** Gives what the file has now. */
export function* changeSecurity(
  frame: Frame,
  file: FileSpec,
  edit: (security: Security) => Partial<Security>,
): Routine<Security> {
  if (!isRemoteFile(file)) return yield* files.changeSecurity(frame, file, edit);
  const { header } = yield* findFile(frame, file);
  const { owner, protection } = { ...header, ...edit(header) };
  yield* ask(frame, file, { type: 'protect', spec: withoutNode(file), owner, protection });
  return { owner, protection };
}

/** Opens a file that exists. It stays open until it is closed, or the caller's access mode is run down. */
export function openFile(
  frame: Frame,
  spec: FileSpec,
  options: opening.OpenOptions,
): Routine<opening.OpenFile> {
  if (!isRemoteFile(spec)) return opening.openFile(frame, spec, options);
  return RemoteFile.open(frame, spec, options, false);
}

/** The same for a new, empty version. */
export function openNewFile(
  frame: Frame,
  spec: FileSpec,
  options: opening.OpenOptions & files.NewFile,
): Routine<opening.OpenFile> {
  if (!isRemoteFile(spec)) return opening.openNewFile(frame, spec, options);
  return RemoteFile.open(frame, spec, options, true);
}

export const connectTo = (file: opening.OpenFile): RecordStream =>
  file instanceof RemoteFile ? file.connect() : new RecordStream(file);
