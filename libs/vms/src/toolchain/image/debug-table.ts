// The debug symbol table (DST), as far as a traceback needs it: for each module its psects and its
// routines. A record is a length, a type, a byte of flags, a longword and a name.
import { ByteReader, ByteWriter } from '../binary';
import type { Command, ObjectModule } from '../object/module';
import { PSECT } from '../object/psect-attributes';
import { STORE } from '../object/stores';

const DST = { PSECT: 184, MODBEG: 188, MODEND: 189, RTNBEG: 190 } as const;
const LANGUAGE_MACRO = 0;
const FIXED_BYTES = 7;
/** A search does not give way, so it must be short. */
const MAX_SEARCHED_BYTES = 500_000;

export interface SourcePlace {
  module: string;
  /** The entry point before the address or, if there is none, the psect. */
  routine: string;
  /** From the start of the module's part of the psect, as its listing counts. */
  offset: number;
}

/** The linker commands that make a module's records, for its traceback (TBT) records to carry. */
export function tracebackCommands({
  name,
  psects,
  definitions,
}: Pick<ObjectModule, 'name' | 'psects' | 'definitions'>): Command[] {
  const record = (type: number, value: Command, text: string, size?: number): Command[] => {
    const tail = new ByteWriter().counted(text);
    if (size !== undefined) tail.long(size);
    return [
      { kind: 'data', bytes: Uint8Array.of(FIXED_BYTES + tail.length - 1, type, 0) },
      value,
      { kind: 'store', store: STORE.long },
      { kind: 'data', bytes: tail.take() },
    ];
  };
  return [
    ...record(DST.MODBEG, { kind: 'pushConstant', value: LANGUAGE_MACRO }, name),
    ...psects.flatMap(({ name: psectName, flags, size }, psect) =>
      flags & PSECT.REL && size > 0
        ? record(DST.PSECT, { kind: 'pushAddress', psect, offset: 0 }, psectName, size)
        : [],
    ),
    ...definitions.flatMap(({ name: routine, entryMask, psect, value }) =>
      entryMask === undefined || psect === undefined
        ? []
        : record(DST.RTNBEG, { kind: 'pushAddress', psect, offset: value }, routine),
    ),
    { kind: 'data', bytes: Uint8Array.of(1, DST.MODEND) },
  ];
}

/** Throws a CorruptFileError if a record is cut short. */
export function findSourcePlace(table: Uint8Array, address: number): SourcePlace | undefined {
  const records = new ByteReader(table.subarray(0, MAX_SEARCHED_BYTES), 'the debug symbol table');
  let [module, nearest] = ['', 0];
  let place: SourcePlace | undefined;
  for (let length = records.byte(); length > 0; length = records.atEnd ? 0 : records.byte()) {
    const record = new ByteReader(records.bytes(length), 'a debug symbol record');
    const type = record.byte();
    if (type === DST.MODEND && place) break;
    if (type !== DST.MODBEG && type !== DST.PSECT && type !== DST.RTNBEG) continue;
    const [start, name] = [record.seek(2).long(), record.counted()];
    if (type === DST.MODBEG) module = name;
    else if (start > address) continue;
    else if (type === DST.PSECT && address < start + record.long()) {
      [place, nearest] = [{ module, routine: name, offset: address - start }, start];
    } else if (type === DST.RTNBEG && place && start >= nearest)
      [place.routine, nearest] = [name, start];
  }
  return place;
}
