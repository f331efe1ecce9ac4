// COPY and APPEND.
import type { Command, ParsedCommand } from '../../cli';
import { bytesOf, textOf } from '../../defs';
import { fao, type Frame, type Routine } from '../../exec';
import {
  blocksOf,
  defaultProtection,
  findFile,
  findFiles,
  formatSpec,
  isBinary,
  type ParsedSpec,
  parseSpec,
  type RecordAttributes,
  Records,
  rewriteFile,
  TEXT_ATTRIBUTES,
} from '../../files';
import { explaining } from '../../rtl';
import {
  CONFIRM_QUALIFIER,
  forEach,
  type Input,
  isConfirmed,
  isDiskFile,
  log,
  LOG_QUALIFIER,
  oldestFirst,
  outputFor,
  parseList,
  readInput,
  searchFiles,
  writeOutput,
} from '../file-access';
import { PROTECTION_QUALIFIER, protectionFrom } from './protection';
import { SELECTION_QUALIFIERS } from './selection';

const PARAMETERS = [{ name: 'From', form: 'list' }, { name: 'To' }] as const;

/** Files are joined record by record, whatever way each was saved, in the form of the first. */
function joined(
  start: Uint8Array,
  attributes: RecordAttributes,
  { bytes, header }: Input,
): Uint8Array {
  if (isBinary(attributes)) return bytesOf(textOf(start) + textOf(bytes));
  const records = new Records(start, attributes);
  for (const record of new Records(bytes, header ?? TEXT_ATTRIBUTES).all)
    records.put(records.count + 1, record);
  return records.encode();
}

/** Nothing is written unless every input is there. */
function* findInputs(frame: Frame, command: ParsedCommand): Routine<ParsedSpec[]> {
  const who = `${command.definition.name}-E`;
  const inputs: ParsedSpec[][] = [];
  for (const spec of parseList(frame, command.texts(0))) {
    const files = isDiskFile(spec) ? yield* searchFiles(frame, who, spec, command) : undefined;
    inputs.push(files ? oldestFirst(files.filter(({ isDirectory }) => !isDirectory)) : [spec]);
  }
  const confirmed: ParsedSpec[] = [];
  for (const input of inputs.flat()) {
    if (yield* isConfirmed(frame, command, `${command.definition.name} ${formatSpec(input)}`))
      confirmed.push(input);
  }
  return confirmed;
}

/** Gives the file's name, or undefined if there is no such version to replace. */
function* replace(frame: Frame, spec: ParsedSpec, bytes: Uint8Array): Routine<string | undefined> {
  const isOneVersion = isDiskFile(spec) && Number(spec.version.slice(1)) > 0;
  const old = isOneVersion ? (yield* findFiles(frame, spec)).at(0) : undefined;
  if (!old) return undefined;
  const message = `%COPY-E-OPENOUT, error opening ${formatSpec(old)} as output`;
  yield* explaining(
    message,
    rewriteFile(frame, old, () => bytes),
  );
  return formatSpec(old);
}

function* copyTogether(
  frame: Frame,
  command: ParsedCommand,
  inputs: readonly ParsedSpec[],
  output: ParsedSpec,
): Routine {
  let bytes: Uint8Array | undefined;
  let attributes: RecordAttributes | undefined;
  for (const input of inputs) {
    const file = yield* readInput(frame, 'COPY-E', input);
    attributes = bytes ? attributes : file.header;
    bytes = bytes ? joined(bytes, attributes ?? TEXT_ATTRIBUTES, file) : file.bytes;
  }
  if (!bytes) return;
  const protection = command.has('PROTECTION')
    ? protectionFrom(command.list('PROTECTION'), defaultProtection(frame))
    : undefined;
  const target = outputFor(output, inputs[0]);
  const name =
    (command.has('REPLACE') && (yield* replace(frame, target, bytes))) ||
    (yield* writeOutput(frame, 'COPY-E', target, bytes, { attributes, protection }));
  const from = inputs.map(formatSpec).join('+');
  yield* log(
    frame,
    command,
    fao('%COPY-S-COPIED, !AS copied to !AS (!UL block!%S)', from, name, blocksOf(bytes.length)),
  );
}

export const copy: Command = {
  name: 'COPY',
  help: `Copies files.
If the output's name or type is an asterisk, or both are left out, each input gets its own copy. Otherwise the inputs are joined into one file.`,
  parameters: PARAMETERS,
  qualifiers: {
    ...SELECTION_QUALIFIERS,
    CONCATENATE: { help: '/NOCONCATENATE makes a version of the output for each input.' },
    CONFIRM: CONFIRM_QUALIFIER,
    CONTIGUOUS: { help: 'The host decides where blocks go, so this changes nothing.' },
    LOG: LOG_QUALIFIER,
    PROTECTION: PROTECTION_QUALIFIER,
    REPLACE: { help: 'If the output names a version that exists, replaces what that holds.' },
  },
  *run(frame, command) {
    const inputs = yield* findInputs(frame, command);
    const given = parseSpec(frame, command.parameter(1));
    const isOneByOne = given.name === '*' || given.type === '.*' || given.name + given.type === '.';
    const output = parseSpec(frame, command.parameter(1), '*.*');
    const groups =
      isOneByOne || !command.has('CONCATENATE', true) ? inputs.map((input) => [input]) : [inputs];
    return yield* forEach(frame, groups, (group) => copyTogether(frame, command, group, output));
  },
};

function* appendOne(
  frame: Frame,
  command: ParsedCommand,
  input: ParsedSpec,
  output: ParsedSpec,
): Routine<string> {
  const more = yield* readInput(frame, 'APPEND-E', input);
  const isNew =
    !isDiskFile(output) ||
    (command.has('NEW_VERSION') && (yield* findFiles(frame, output)).length === 0);
  if (isNew)
    return yield* writeOutput(frame, 'APPEND-E', output, more.bytes, { attributes: more.header });
  function* extend(): Routine<string> {
    const file = yield* findFile(frame, output);
    yield* rewriteFile(frame, file, (start, header) => joined(start, header, more));
    return formatSpec(file);
  }
  return yield* explaining(
    `%APPEND-E-OPENOUT, error opening ${formatSpec(output)} as output`,
    extend(),
  );
}

export const append: Command = {
  name: 'APPEND',
  help: 'Adds files to the end of another, which keeps its version.',
  parameters: PARAMETERS,
  qualifiers: {
    ...SELECTION_QUALIFIERS,
    CONFIRM: CONFIRM_QUALIFIER,
    LOG: LOG_QUALIFIER,
    NEW_VERSION: { help: 'Creates the output if it does not exist.' },
  },
  *run(frame, command) {
    const inputs = yield* findInputs(frame, command);
    const output = parseSpec(frame, command.parameter(1), '*.*');
    for (const input of inputs) {
      const name = yield* appendOne(frame, command, input, outputFor(output, inputs[0]));
      yield* log(frame, command, `%APPEND-S-APPENDED, ${formatSpec(input)} appended to ${name}`);
    }
  },
};
