// Writes the debug symbol table (DST). For a traceback, each module has its psects and its routines; for
// the debugger it may have its labels, constants and line numbers too. A record is a length, a type, a
// byte that qualifies it, a longword, a counted name, and for some types more.
import { ByteWriter } from '../binary';
import type { Command, ObjectModule } from '../object/module';
import { PSECT } from '../object/psect-attributes';
import { STORE } from '../object/stores';

// prettier-ignore
export const DST = {
  SOURCE: 155, PSECT: 184, LINES: 185, CONSTANT: 186, LABEL: 187, MODBEG: 188, MODEND: 189, RTNBEG: 190,
} as const;

/** What a label stands in front of, with its descriptor data type. */
// prettier-ignore
export const LABEL_TYPES = {
  UNKNOWN: 0, BYTE: 6, WORD: 7, LONGWORD: 8, QUADWORD: 9, FLOAT: 10, D_FLOAT: 11, ASCII: 14,
  INSTRUCTION: 22, ASCID: 24, OCTAWORD: 26, G_FLOAT: 27, ASCIC: 45, ASCIZ: 46,
} as const;
export type LabelType = keyof typeof LABEL_TYPES;

/** Each entry of a LINES record is a line's number, and how many bytes of code it made. */
export const LINE_ENTRY = { numberBytes: 3, sizeBytes: 3 } as const;
const LINES_PER_RECORD = 40;
const LANGUAGE_MACRO = 0;
const FIXED_BYTES = 6;
const MAX_FILE_NAME_LENGTH = 240;
const MODULE_END = Uint8Array.of(1, DST.MODEND);

/** An offset in a psect or, without one, a plain number. */
interface Place {
  psect?: number;
  value: number;
}

export interface LocalSymbol extends Place {
  name: string;
  type?: LabelType;
  /** Of a string. */
  lengthBytes?: number;
}

export interface CodeLine extends Place {
  file: string;
  line: number;
  sizeBytes: number;
}

interface DebugRecord extends Place {
  type: number;
  qualifier?: number;
  name: string;
  more?: ByteWriter;
}

/** The bytes before and after the longword. */
function partsOf({ type, qualifier = 0, name, more }: DebugRecord): [Uint8Array, Uint8Array] {
  const tail = new ByteWriter().counted(name).bytes(more?.take() ?? new Uint8Array());
  return [Uint8Array.of(FIXED_BYTES + tail.length, type, qualifier), tail.take()];
}

function commandsFor(record: DebugRecord): Command[] {
  const { psect, value } = record;
  const [head, tail] = partsOf(record);
  return [
    { kind: 'data', bytes: head },
    psect === undefined
      ? { kind: 'pushConstant', value }
      : { kind: 'pushAddress', psect, offset: value },
    { kind: 'store', store: STORE.long },
    { kind: 'data', bytes: tail },
  ];
}

function symbolRecord({ type, lengthBytes = 0, ...symbol }: LocalSymbol): DebugRecord {
  if (symbol.psect === undefined) return { ...symbol, type: DST.CONSTANT };
  const more = new ByteWriter().long(lengthBytes);
  return { ...symbol, type: DST.LABEL, qualifier: LABEL_TYPES[type ?? 'UNKNOWN'], more };
}

/** One record holds lines whose code is all in one piece. */
function lineRecords(lines: readonly CodeLine[]): DebugRecord[] {
  const records: DebugRecord[] = [];
  let [entries, count] = [new ByteWriter(), 0];
  lines.forEach(({ file, line, psect, value, sizeBytes }, index) => {
    const last: CodeLine | undefined = lines[index - 1];
    const isNewFile = last?.file !== file;
    if (isNewFile)
      records.push({ type: DST.SOURCE, value: 0, name: file.slice(0, MAX_FILE_NAME_LENGTH) });
    const follows = !isNewFile && last.psect === psect && last.value + last.sizeBytes === value;
    if (!follows || count === LINES_PER_RECORD) {
      [entries, count] = [new ByteWriter(), 0];
      records.push({ type: DST.LINES, psect, value, name: '', more: entries });
    }
    entries.integer(line, LINE_ENTRY.numberBytes).integer(sizeBytes, LINE_ENTRY.sizeBytes);
    count++;
  });
  return records;
}

/** The linker commands that make a module's records, for its traceback (TBT) records to carry. */
export function tracebackCommands(
  { name, psects, definitions }: Pick<ObjectModule, 'name' | 'psects' | 'definitions'>,
  symbols: readonly LocalSymbol[],
  lines: readonly CodeLine[],
): Command[] {
  const records: DebugRecord[] = [
    { type: DST.MODBEG, value: LANGUAGE_MACRO, name },
    ...psects.flatMap(({ name: psectName, flags, size }, psect) =>
      flags & PSECT.REL && size > 0
        ? { type: DST.PSECT, psect, value: 0, name: psectName, more: new ByteWriter().long(size) }
        : [],
    ),
    ...definitions
      .filter(({ entryMask, psect }) => entryMask !== undefined && psect !== undefined)
      .map((routine) => ({ ...routine, type: DST.RTNBEG })),
    ...symbols.map(symbolRecord),
    ...lineRecords(lines),
  ];
  return [...records.flatMap(commandsFor), { kind: 'data', bytes: MODULE_END }];
}

export interface GlobalValue {
  name: string;
  value: number;
  /** It lies in the image, and moves with it. */
  isAddress: boolean;
}

/** LINK/DEBUG ends the table with a module that has no name, and holds the global symbols. */
export function writeGlobals(table: ByteWriter, globals: readonly GlobalValue[]): void {
  const records = [
    { type: DST.MODBEG, value: LANGUAGE_MACRO, name: '' },
    ...globals.map(({ name, value, isAddress }) =>
      symbolRecord({ name, value, psect: isAddress ? 0 : undefined }),
    ),
  ];
  for (const record of records) {
    const [head, tail] = partsOf(record);
    table.bytes(head).long(record.value).bytes(tail);
  }
  table.bytes(MODULE_END);
}
