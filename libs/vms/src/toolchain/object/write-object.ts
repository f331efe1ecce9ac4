// Writes a module as records of the VAX object language: header, global symbol directory (GSD),
// text and relocation (TIR), traceback (TBT), linker options (LNK), end of module.
import { ByteWriter } from '../binary';
import { dateToTheMinute } from '../report-text';
import { Pace, type Work } from '../work';
import { GSD, HEADER, MAX_DATA_BYTES, MAX_RECORD_BYTES, RECORD, SYMBOL_FLAG, TIR } from './codes';
import { putLinkRecord } from './link-records';
import type {
  Command,
  ObjectModule,
  PsectDefinition,
  SymbolDefinition,
  SymbolReference,
} from './module';
import { OPERATORS } from './operators';

const STRUCTURE_LEVEL = 0;
const UNTYPED = 0;
const ITEMS_PER_STEP = 2000;
/** No GSD entry or TIR command is longer than a full run of data. */
const MAX_ITEM_BYTES = 1 + MAX_DATA_BYTES;

export function* writeObject(module: ObjectModule): Work<Uint8Array> {
  const file = new ByteWriter();
  putRecord(file, moduleHeader(module));
  putRecord(file, new ByteWriter().byte(RECORD.HDR).byte(HEADER.LNM).text(module.creator));
  yield* putItems(file, RECORD.GSD, module.psects, putPsect);
  yield* putItems(file, RECORD.GSD, module.definitions, putDefinition);
  yield* putItems(file, RECORD.GSD, module.references, putReference);
  yield* putItems(file, RECORD.TIR, withShortData(module.commands), putCommand);
  yield* putItems(file, RECORD.TBT, module.traceback, putCommand);
  for (const named of module.files)
    putRecord(file, putLinkRecord(new ByteWriter().byte(RECORD.LNK), named));
  putRecord(file, endOfModule(module));
  return file.take();
}

function putRecord(file: ByteWriter, record: ByteWriter): void {
  file.word(record.length).bytes(record.take());
  if (file.length % 2) file.byte(0);
}

/** Packs items into as few records of one type as will hold them. */
function* putItems<Item>(
  file: ByteWriter,
  type: number,
  items: Iterable<Item>,
  put: (record: ByteWriter, item: Item) => unknown,
): Work<void> {
  const record = new ByteWriter();
  const pace = new Pace(ITEMS_PER_STEP);
  for (const item of items) {
    if (record.length === 0) record.byte(type);
    put(record, item);
    if (record.length + MAX_ITEM_BYTES > MAX_RECORD_BYTES) putRecord(file, record);
    if (pace.isDue()) yield;
  }
  if (record.length > 0) putRecord(file, record);
}

function moduleHeader({ name, identification, date }: ObjectModule): ByteWriter {
  const record = new ByteWriter().byte(RECORD.HDR).byte(HEADER.MHD);
  record.byte(STRUCTURE_LEVEL).word(MAX_RECORD_BYTES).counted(name).counted(identification);
  const [created, lastPatched] = [dateToTheMinute(date), dateToTheMinute('')];
  return record.text(created).text(lastPatched);
}

function endOfModule({ completion, transfer }: ObjectModule): ByteWriter {
  const record = new ByteWriter().byte(RECORD.EOM).byte(completion);
  return transfer ? record.byte(transfer.psect).long(transfer.offset) : record;
}

function putPsect(record: ByteWriter, { alignment, flags, size, name }: PsectDefinition): void {
  record.byte(GSD.PSC).byte(alignment).word(flags).long(size).counted(name);
}

function putDefinition(record: ByteWriter, symbol: SymbolDefinition): void {
  const { name, value, psect, weak, entryMask } = symbol;
  const flags =
    SYMBOL_FLAG.DEF | (weak ? SYMBOL_FLAG.WEAK : 0) | (psect === undefined ? 0 : SYMBOL_FLAG.REL);
  record.byte(entryMask === undefined ? GSD.SYM : GSD.EPM).byte(UNTYPED);
  record
    .word(flags)
    .byte(psect ?? 0)
    .long(value);
  if (entryMask !== undefined) record.word(entryMask);
  record.counted(name);
}

function putReference(record: ByteWriter, { name, weak }: SymbolReference): void {
  const flags = weak ? SYMBOL_FLAG.WEAK : 0;
  record.byte(GSD.SYM).byte(UNTYPED).word(flags).counted(name);
}

function* withShortData(commands: readonly Command[]): Generator<Command> {
  for (const command of commands) {
    if (command.kind !== 'data') {
      yield command;
      continue;
    }
    for (let start = 0; start < command.bytes.length; start += MAX_DATA_BYTES) {
      yield { kind: 'data', bytes: command.bytes.subarray(start, start + MAX_DATA_BYTES) };
    }
  }
}

function putCommand(record: ByteWriter, command: Command): ByteWriter {
  switch (command.kind) {
    case 'data':
      return record.byte(-command.bytes.length).bytes(command.bytes);
    case 'pushConstant':
      return record.byte(TIR.STA_LW).long(command.value);
    case 'pushAddress':
      return record.byte(TIR.STA_PL).byte(command.psect).long(command.offset);
    case 'pushSymbol':
      return record.byte(TIR.STA_GBL).counted(command.name);
    case 'pushEntryMask':
      return record.byte(TIR.STA_EPM).counted(command.name);
    case 'redefine':
      return record.byte(TIR.OPR_REDEF).counted(command.name);
    case 'operate':
      return record.byte(OPERATORS[command.operator].code);
    case 'store':
      return record.byte(command.store.code);
    case 'setLocation':
      return record.byte(TIR.CTL_SETRB);
    case 'advanceLocation':
      return record.byte(TIR.CTL_AUGRB).long(command.distance);
  }
}
