// Reads an image's debug symbol table, for the traceback, the debugger and PATCH.
import { nameOf } from '../../defs';
import { ByteReader } from '../binary';
import { CorruptFileError } from '../diagnostic';
import { DST, LABEL_TYPES, type LabelType, LINE_ENTRY } from './debug-records';

/** Reading does not give way, so it must be short. */
const MAX_READ_BYTES = 1_000_000;

export interface DebugSymbol {
  readonly name: string;
  readonly kind: 'routine' | 'label' | 'constant';
  readonly value: number;
  readonly type?: LabelType;
  /** Of a string. */
  readonly lengthBytes?: number;
}

interface Span {
  readonly address: number;
  readonly sizeBytes: number;
}

export interface DebugLine extends Span {
  readonly file: string;
  readonly number: number;
}

export interface DebugModule {
  /** '' for the one that holds the global symbols. */
  readonly name: string;
  readonly psects: (Span & { readonly name: string })[];
  readonly symbols: DebugSymbol[];
  readonly lines: DebugLine[];
}

export interface SourcePlace {
  readonly module: DebugModule;
  /** The entry point before the address or, if there is none, the psect. */
  readonly routine: string;
  readonly psect: Span & { readonly name: string };
  readonly line?: DebugLine;
}

function readLines(record: ByteReader, start: number, file: string): DebugLine[] {
  const lines: DebugLine[] = [];
  for (let address = start; !record.atEnd; address += lines[lines.length - 1].sizeBytes) {
    const number = record.unsigned(LINE_ENTRY.numberBytes);
    lines.push({ file, number, address, sizeBytes: record.unsigned(LINE_ENTRY.sizeBytes) });
  }
  return lines;
}

function readModules(records: ByteReader, base: number, modules: DebugModule[]): void {
  let file = '';
  for (let length = records.byte(); length > 0; length = records.atEnd ? 0 : records.byte()) {
    const record = new ByteReader(records.bytes(length), 'a debug symbol record');
    const type = record.byte();
    if (type === DST.MODEND || nameOf(DST, type) === undefined) continue;
    const [qualifier, value, name] = [record.byte(), record.long(), record.counted()];
    const address = value + base;
    const module = modules.at(-1);
    if (type === DST.MODBEG) modules.push({ name, psects: [], symbols: [], lines: [] });
    else if (type === DST.SOURCE) file = name;
    else if (type === DST.PSECT) module?.psects.push({ name, address, sizeBytes: record.long() });
    else if (type === DST.LINES) module?.lines.push(...readLines(record, address, file));
    else if (type === DST.RTNBEG) module?.symbols.push({ name, kind: 'routine', value: address });
    else if (type === DST.CONSTANT) module?.symbols.push({ name, kind: 'constant', value });
    else {
      const labelled = nameOf(LABEL_TYPES, qualifier) as LabelType | undefined;
      const lengthBytes = record.long();
      module?.symbols.push({ name, kind: 'label', value: address, type: labelled, lengthBytes });
    }
  }
}

/** For an image that is mapped at `base`. Of a damaged table, it gives what comes before the damage. */
export function readDebugTable(table: Uint8Array | undefined, base = 0): DebugModule[] {
  const modules: DebugModule[] = [];
  try {
    if (table) readModules(new ByteReader(table.subarray(0, MAX_READ_BYTES), ''), base, modules);
  } catch (error) {
    if (!(error instanceof CorruptFileError)) throw error;
  }
  return modules;
}

export function findSourcePlace(
  modules: readonly DebugModule[],
  address: number,
): SourcePlace | undefined {
  const holdsIt = (span: Span): boolean =>
    address >= span.address && address < span.address + span.sizeBytes;
  const module = modules.find(({ psects }) => psects.some(holdsIt));
  const psect = module?.psects.find(holdsIt);
  if (!module || !psect) return undefined;
  let [routine, nearest] = [psect.name, psect.address];
  for (const { name, kind, value } of module.symbols) {
    if (kind === 'routine' && value >= nearest && value <= address)
      [routine, nearest] = [name, value];
  }
  return { module, routine, psect, line: module.lines.find(holdsIt) };
}
