// Reads an object file, which may hold several modules. Whatever comes back is well formed: every
// psect number in it exists. Anything else is a CorruptFileError that says what is wrong.
import { ByteReader } from '../binary';
import { CorruptFileError } from '../diagnostic';
import type { NamedFile } from '../types';
import type { Work } from '../work';
import { DATE_LENGTH, GSD, HEADER, MAX_RECORD_BYTES, RECORD, SYMBOL_FLAG, TIR } from './codes';
import { readLinkRecord } from './link-records';
import {
  COMPLETION,
  MAX_NAME_LENGTH,
  MAX_PSECTS,
  type Command,
  type ObjectModule,
  type PsectDefinition,
} from './module';
import { OPERATORS, type Operator } from './operators';
import { MAX_ALIGNMENT } from './psect-attributes';
import { STORE } from './stores';

export interface StoredModule {
  module: ObjectModule;
  /** The module's own records, as they stand in the file. */
  bytes: Uint8Array;
}

/** The commands that are nothing but their code. */
const PLAIN_COMMANDS = new Map<number, Command[]>([
  [TIR.CTL_SETRB, [{ kind: 'setLocation' }]],
  [TIR.OPR_NOP, []],
  [TIR.OPR_NEG, [pushConstant(-1), { kind: 'operate', operator: '*' }]],
  [TIR.OPR_COM, [pushConstant(-1), { kind: 'operate', operator: '\\' }]],
]);
for (const store of Object.values(STORE)) {
  PLAIN_COMMANDS.set(store.code, [{ kind: 'store', store }]);
}
for (const operator of Object.keys(OPERATORS) as Operator[]) {
  PLAIN_COMMANDS.set(OPERATORS[operator].code, [{ kind: 'operate', operator }]);
}

export function* readObjectFile(bytes: Uint8Array): Work<StoredModule[]> {
  const file = new ByteReader(bytes, 'the object file');
  const modules: StoredModule[] = [];
  do {
    const start = file.position;
    const module = yield* readModule(file);
    modules.push({ module, bytes: bytes.subarray(start, file.position) });
  } while (!file.atEnd);
  return modules;
}

/** The files that .LINK named. Damage is left for the linker to report. */
export function filesNamedIn(bytes: Uint8Array): NamedFile[] {
  const file = new ByteReader(bytes, 'the object file');
  const files: NamedFile[] = [];
  try {
    while (!file.atEnd) {
      const record = nextRecord(file);
      if (record.byte() === RECORD.LNK) files.push(readLinkRecord(record));
    }
  } catch (error) {
    if (!(error instanceof CorruptFileError)) throw error;
  }
  return files;
}

function* readModule(file: ByteReader): Work<ObjectModule> {
  const module = readModuleHeader(nextRecord(file));
  for (;;) {
    const record = nextRecord(file);
    const type = record.byte();
    if (type === RECORD.EOM) return endModule(record, module);
    if (type === RECORD.GSD) while (!record.atEnd) readDirectoryEntry(record, module);
    else if (type === RECORD.TIR || type === RECORD.TBT) {
      const commands = type === RECORD.TIR ? module.commands : module.traceback;
      while (!record.atEnd) commands.push(...readCommand(record));
    } else if (type === RECORD.HDR) readSubheader(record, module);
    else if (type === RECORD.LNK) module.files.push(readLinkRecord(record));
    else if (type !== RECORD.DBG) {
      throw new CorruptFileError(`record type ${type} is illegal or not supported`);
    }
    yield;
  }
}

function nextRecord(file: ByteReader): ByteReader {
  const length = file.word();
  if (length === 0 || length > MAX_RECORD_BYTES) {
    throw new CorruptFileError(`illegal record length (${length})`);
  }
  const record = file.bytes(length);
  if (length % 2 && !file.atEnd) file.byte();
  return new ByteReader(record, 'a record');
}

function readModuleHeader(record: ByteReader): ObjectModule {
  if (record.byte() !== RECORD.HDR || record.byte() !== HEADER.MHD) {
    throw new CorruptFileError('the first record is not a module header');
  }
  const level = record.byte();
  if (level !== 0)
    throw new CorruptFileError(
      `illegal object language structure level (${level}); this release reads only level 0`,
    );
  record.word(); // the size of the largest record
  return {
    name: readName(record),
    identification: record.counted(),
    date: record.text(DATE_LENGTH),
    creator: '',
    psects: [],
    definitions: [],
    references: [],
    commands: [],
    traceback: [],
    files: [],
    completion: COMPLETION.success,
  };
}

function readSubheader(record: ByteReader, module: ObjectModule): void {
  const subtype = record.byte();
  if (subtype === HEADER.MHD) throw new CorruptFileError(`module ${module.name} has no end`);
  if (subtype === HEADER.LNM) module.creator = record.text(record.remaining);
}

function readName(record: ByteReader): string {
  const name = record.counted();
  if (name.length > MAX_NAME_LENGTH || !/^[ -~]+$/.test(name)) {
    throw new CorruptFileError('a name is empty, too long or not printable');
  }
  return name;
}

function readDirectoryEntry(record: ByteReader, module: ObjectModule): void {
  const type = record.byte();
  if (type === GSD.PSC) {
    module.psects.push(readPsect(record));
    if (module.psects.length > MAX_PSECTS) throw new CorruptFileError('too many psects');
  } else if (type === GSD.SYM || type === GSD.EPM) {
    readSymbol(record, type === GSD.EPM, module);
  } else {
    throw new CorruptFileError(`symbol directory entry type ${type} is illegal or not supported`);
  }
}

function readPsect(record: ByteReader): PsectDefinition {
  const psect = {
    alignment: record.byte(),
    flags: record.word(),
    size: record.long(),
    name: readName(record),
  };
  if (psect.alignment > MAX_ALIGNMENT) {
    throw new CorruptFileError(`psect ${psect.name} has an illegal alignment`);
  }
  return psect;
}

function readSymbol(record: ByteReader, isEntryPoint: boolean, module: ObjectModule): void {
  record.byte(); // the data type
  const flags = record.word();
  const weak = (flags & SYMBOL_FLAG.WEAK) !== 0;
  if (!isEntryPoint && !(flags & SYMBOL_FLAG.DEF)) {
    module.references.push({ name: readName(record), weak });
    return;
  }
  const psect = record.byte();
  module.definitions.push({
    psect: flags & SYMBOL_FLAG.REL ? psect : undefined,
    value: record.signed(4),
    entryMask: isEntryPoint ? record.word() : undefined,
    name: readName(record),
    weak,
  });
}

function readCommand(record: ByteReader): Command[] {
  const code = record.signed(1);
  if (code < 0) return [{ kind: 'data', bytes: record.bytes(-code) }];
  return PLAIN_COMMANDS.get(code) ?? [readCommandWithOperand(code, record)];
}

function readCommandWithOperand(code: number, record: ByteReader): Command {
  switch (code) {
    case TIR.STA_GBL:
      return { kind: 'pushSymbol', name: readName(record) };
    case TIR.STA_EPM:
      return { kind: 'pushEntryMask', name: readName(record) };
    case TIR.OPR_REDEF:
      return { kind: 'redefine', name: readName(record) };
    case TIR.STA_SB:
    case TIR.STA_SW:
    case TIR.STA_LW:
      return pushConstant(record.signed(2 ** (code - TIR.STA_SB)));
    case TIR.STA_UB:
    case TIR.STA_UW:
      return pushConstant(record.unsigned(2 ** (code - TIR.STA_UB)));
    case TIR.STA_PB:
    case TIR.STA_PW:
    case TIR.STA_PL:
      return {
        kind: 'pushAddress',
        psect: record.byte(),
        offset: record.signed(2 ** (code - TIR.STA_PB)),
      };
    case TIR.CTL_AUGRB:
      return { kind: 'advanceLocation', distance: record.signed(4) };
    default:
      throw new CorruptFileError(`relocation command ${code} is illegal or not supported`);
  }
}

function pushConstant(value: number): Command {
  return { kind: 'pushConstant', value };
}

function endModule(record: ByteReader, module: ObjectModule): ObjectModule {
  module.completion = record.byte();
  if (!record.atEnd) module.transfer = { psect: record.byte(), offset: record.signed(4) };
  const check = (psect = -1): void => {
    if (psect < module.psects.length) return;
    throw new CorruptFileError(
      `module ${module.name} uses psect ${psect}, which it does not define`,
    );
  };
  check(module.transfer?.psect);
  for (const { psect } of module.definitions) check(psect);
  for (const command of [...module.commands, ...module.traceback])
    if (command.kind === 'pushAddress') check(command.psect);
  return module;
}
