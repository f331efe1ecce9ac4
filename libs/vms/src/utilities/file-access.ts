// What the utilities have in common: lists of input files, whole files in and out, and their errors.
import type { ParsedCommand } from '../cli';
import { RMS, SS, VmsError } from '../defs';
import type { Frame, Routine } from '../exec';
import {
  createFile,
  type FileHeader,
  findFile,
  findFiles,
  type FileSpec,
  formatSpec,
  type FoundFile,
  isDiskFile,
  type NewFile,
  type ParsedSpec,
  parseSpec,
  readFile,
} from '../files';
import {
  checkTextSize,
  encodeText,
  explaining,
  getLine,
  getRecord,
  linesIn,
  openStream,
  putLines,
  putMessage,
  putRecords,
  report,
} from '../rtl';
import type { InputFile } from '../toolchain';
import { selected } from './files/selection';

export const OUTPUT_QUALIFIER = {
  help: 'Writes to a file instead of SYS$OUTPUT.',
  value: 'required',
} as const;
export const LOG_QUALIFIER = { help: 'Names each file as it is done.' } as const;

export const CONFIRM_QUALIFIER = { help: 'Asks about each file first.' } as const;

export { isDiskFile };

export interface Input extends InputFile {
  /** Undefined for a device. */
  readonly header?: FileHeader;
}

/** Each file in a list takes the fields that it lacks from the one before, but not the version. */
export function parseList(frame: Frame, texts: readonly string[], defaults = ''): ParsedSpec[] {
  let related = '';
  return texts.map((text) => {
    const spec = parseSpec(frame, text, related, defaults);
    if (isDiskFile(spec))
      related = [spec.node, spec.device, spec.directory, spec.name, spec.type]
        .join('')
        .replace(/\.$/, '');
    return spec;
  });
}

function* readAll(frame: Frame, spec: ParsedSpec): Routine<Input> {
  if (isDiskFile(spec)) {
    const file = yield* findFile(frame, spec);
    return { name: formatSpec(file), header: file.header, bytes: yield* readFile(frame, file) };
  }
  const stream = yield* openStream(frame, spec, 'read');
  const lines: string[] = [];
  for (let sizeBytes = 0; ; checkTextSize(sizeBytes)) {
    const line = yield* getRecord(frame, stream);
    if (line === undefined) break;
    lines.push(line);
    sizeBytes += line.length + 1;
  }
  if (stream.close) yield* stream.close(frame);
  return { name: stream.name, bytes: encodeText(lines) };
}

/** A whole file, or all that a device or SYS$INPUT has to give. `who` is like `LINK-F`. */
export function readInput(frame: Frame, who: string, spec: ParsedSpec): Routine<Input> {
  return explaining(
    `%${who}-OPENIN, error opening ${formatSpec(spec)} as input`,
    readAll(frame, spec),
  );
}

function* writeAll(
  frame: Frame,
  spec: ParsedSpec,
  bytes: Uint8Array,
  options?: NewFile,
): Routine<string> {
  if (isDiskFile(spec)) return formatSpec(yield* createFile(frame, spec, bytes, options));
  const stream = yield* openStream(frame, spec, 'write');
  yield* putRecords(frame, stream, linesIn(bytes));
  if (stream.close) yield* stream.close(frame);
  return stream.name;
}

/** Creates a file, or sends the bytes to a device as text. Gives the name of what was written. */
export function writeOutput(
  frame: Frame,
  who: string,
  spec: ParsedSpec,
  bytes: Uint8Array,
  options?: NewFile,
): Routine<string> {
  return explaining(
    `%${who}-OPENOUT, error opening ${formatSpec(spec)} as output`,
    writeAll(frame, spec, bytes, options),
  );
}

/** Shows a utility's lines, or writes them where /OUTPUT says. */
export function* display(
  frame: Frame,
  facility: string,
  output: string | undefined,
  lines: readonly string[],
): Routine {
  if (output === undefined) yield* putLines(frame, lines);
  else
    yield* writeOutput(
      frame,
      `${facility}-F`,
      parseSpec(frame, output, `${facility}.LIS`),
      encodeText(lines),
    );
}

/** Throws if nothing matches, though the command's qualifiers may leave none. `who` is like `TYPE-W`. */
export function searchFiles(
  frame: Frame,
  who: string,
  spec: ParsedSpec,
  command?: ParsedCommand,
): Routine<FoundFile[]> {
  function* search(): Routine<FoundFile[]> {
    const files = yield* findFiles(frame, spec);
    if (files.length === 0) throw new VmsError(RMS.FNF);
    return command ? selected(frame, command, files) : files;
  }
  return explaining(`%${who}-SEARCHFAIL, error searching for ${formatSpec(spec)}`, search());
}

/** Does each piece of work even if others fail. Errors are shown, and the last one is the status. */
export function* forEach<Item>(
  frame: Frame,
  items: readonly Item[],
  work: (item: Item) => Routine<number | void>,
): Routine<number> {
  let status: number = SS.NORMAL;
  for (const item of items) {
    try {
      const result = (yield* work(item)) ?? SS.NORMAL;
      if (result !== SS.NORMAL) status = result;
    } catch (error) {
      status = yield* report(frame, error);
    }
  }
  return status;
}

/** Works on each file that the specifications match. A device or a held stream matches itself. */
export function forEachFile(
  frame: Frame,
  who: string,
  specs: readonly ParsedSpec[],
  work: (file: ParsedSpec) => Routine<number | void>,
  command?: ParsedCommand,
): Routine<number> {
  return forEach(frame, specs, function* (spec) {
    return yield* forEach(
      frame,
      isDiskFile(spec) ? yield* searchFiles(frame, who, spec, command) : [spec],
      work,
    );
  });
}

/** Where an output has an asterisk for a field, it takes the input's. */
export function outputFor(output: ParsedSpec, input: FileSpec): ParsedSpec {
  return {
    ...output,
    name: output.name === '*' ? input.name : output.name,
    type: output.type === '.*' ? input.type : output.type,
    version: output.version === ';*' ? input.version : output.version,
  };
}

/** Each file's versions from the oldest up, so that copies are numbered in the same order. */
export function oldestFirst<File extends FileSpec>(files: readonly File[]): File[] {
  const families = new Map<string, File[]>();
  for (const file of files) {
    const family = formatSpec({ ...file, version: '' });
    if (!families.get(family)?.push(file)) families.set(family, [file]);
  }
  return [...families.values()].flatMap((versions) => versions.reverse());
}

export function* isConfirmed(
  frame: Frame,
  command: ParsedCommand,
  question: string,
): Routine<boolean> {
  if (!command.has('CONFIRM')) return true;
  return /^[ \t]*[YT1]/i.test((yield* getLine(frame, `${question} ? [N]: `, 'SYS$COMMAND')) ?? '');
}

export function* log(frame: Frame, command: ParsedCommand, message: string): Routine {
  if (command.has('LOG')) yield* putMessage(frame, [message]);
}
