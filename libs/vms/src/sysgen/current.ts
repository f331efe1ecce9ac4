// A node's CURRENT parameters, as a running system reads and writes them. SYSBOOT has its own way.
import { ParameterError, type ParameterValues, RMS, SS } from '../defs';
import type { Frame, Routine } from '../exec';
import {
  createDirectory,
  createFile,
  directoryExists,
  directoryOf,
  DISK_DEVICE,
  findFile,
  findFiles,
  formatSpec,
  hasFailedWith,
  type ParsedSpec,
  parseSpec,
  readFile,
  rewriteFile,
} from '../files';
import { failure } from '../rtl';
import {
  CURRENT_FILE_NAME,
  currentFileDirectory,
  decodeCurrent,
  encodeCurrent,
  isParameterFile,
} from './parameter-file';

function currentSpec(frame: Frame): ParsedSpec {
  const directory = directoryOf(currentFileDirectory(frame.exec.boot.defaults.SCSNODE));
  return parseSpec(frame, DISK_DEVICE + directory + CURRENT_FILE_NAME);
}

/** Turns a complaint about a file's contents into a message. */
export function decoding(spec: ParsedSpec, decode: () => ParameterValues): ParameterValues {
  try {
    return decode();
  } catch (error) {
    if (!(error instanceof ParameterError)) throw error;
    throw failure(
      `%SYSGEN-E-NOTPARAM, cannot use ${formatSpec(spec)}: ${error.message}`,
      SS.BADPARAM,
    );
  }
}

export function* readCurrent(frame: Frame): Routine<ParameterValues> {
  const spec = currentSpec(frame);
  let bytes: Uint8Array | undefined;
  try {
    bytes = yield* readFile(frame, yield* findFile(frame, spec));
  } catch (error) {
    if (!hasFailedWith(error, RMS.FNF, RMS.DNF)) throw error;
  }
  return decoding(spec, () => decodeCurrent(bytes, frame.exec.boot));
}

/** The file is replaced in one step. One that this release cannot read is kept as an older version. */
export function* writeCurrent(frame: Frame, values: ParameterValues): Routine {
  const spec = currentSpec(frame);
  const bytes = encodeCurrent(values, frame.exec.boot);
  if (!(yield* directoryExists(frame, spec))) yield* createDirectory(frame, spec);
  const [file] = yield* findFiles(frame, spec);
  if (file && isParameterFile(yield* readFile(frame, file)))
    yield* rewriteFile(frame, file, () => bytes);
  else yield* createFile(frame, spec, bytes);
}
