// FORMAT: a block, field by field. The fields are the symbols with the block's prefix, so it works as
// well for a user's own blocks, once their symbols have been read or defined.
import type { MemoryReader } from '../../crash';
import { DEFINITION_MODULES, DYN, hex, nameOf, POOL_HEADER, textOf } from '../../defs';
import { type Display, type SdaCommand, sdaError } from './command';
import { evaluate } from './expression';
import type { Session } from './session';

const MAX_BLOCK_BYTES = 0x2000;
const FIELD_BYTES: Readonly<Record<string, number>> = { B: 1, W: 2, L: 4, A: 4, Q: 8, T: 0 };

/** Types whose blocks go by other names. Where there are several, the size tells them apart. */
const PREFIXES: Readonly<Record<string, readonly string[]>> = {
  FRK: ['FKB'],
  LNM: ['LNMB'],
  CI: ['SCS'],
  CLU: ['CLUB', 'CSB', 'CLUDCB'],
  SCS: ['PDT', 'SB', 'PB', 'CDT'],
};

type SymbolList = readonly (readonly [name: string, value: number])[];
let definitions: SymbolList | undefined;

interface Field {
  readonly name: string;
  readonly offset: number;
  readonly sizeBytes: number;
  readonly isText: boolean;
}

/** Those that the user has read, or else the system's own. */
function symbolsFor({ symbols }: Session, prefix: string): Map<string, number> {
  const isField = ([name]: SymbolList[number]): boolean => /\$[BWLAQT]_/.test(name);
  const own = symbols.startingWith(`${prefix}$`);
  definitions ??= DEFINITION_MODULES.flatMap((module) => Object.entries(module.symbols));
  const known = own.some((symbol) => isField(symbol) && symbol[1] < MAX_BLOCK_BYTES);
  return new Map(known ? own : definitions.filter(([name]) => name.startsWith(`${prefix}$`)));
}

/** The prefix of the symbols for a block from pool, if its type is one that is known. */
function prefixOf(session: Session, address: number): string | undefined {
  const { memory } = session;
  const type = nameOf(DYN, memory.readByte(address + POOL_HEADER.type[0]));
  if (type === undefined || !(type in PREFIXES)) return type;
  const size = memory.readWord(address + POOL_HEADER.size[0]);
  const fits = (prefix: string): boolean =>
    symbolsFor(session, prefix).get(`${prefix}$C_LENGTH`) === size;
  return PREFIXES[type].find(fits) ?? PREFIXES[type][0];
}

/** By offset. Of several names for one place, the widest comes first. */
function fieldsIn(symbols: ReadonlyMap<string, number>, lengthBytes: number): Field[] {
  const places = [...symbols].filter(([name, at]) => /\$[BWLAQT]_/.test(name) && at < lengthBytes);
  const fields = places.map(([name, offset]) => {
    const letter = name[name.indexOf('$') + 1];
    const next = Math.min(...places.map(([, at]) => (at > offset ? at : Infinity)));
    const textBytes =
      symbols.get(name.replace('$T_', () => '$S_')) ?? (next === Infinity ? 4 : next - offset);
    const sizeBytes = Math.min(FIELD_BYTES[letter] || textBytes, MAX_BLOCK_BYTES);
    return { name, offset, sizeBytes, isText: letter === 'T' };
  });
  return fields.sort(
    (one, other) =>
      one.offset - other.offset ||
      other.sizeBytes - one.sizeBytes ||
      (one.name < other.name ? -1 : 1),
  );
}

const line = (address: number | undefined, name: string, value = ''): string =>
  `${(address === undefined ? '' : hex(address)).padEnd(11)}${name.padEnd(31)} ${value}`;

/** A byte or a word stands where it lies in its longword. */
function numberAt(
  memory: MemoryReader,
  address: number,
  sizeBytes: number,
  offset: number,
): string {
  const digits = [...memory.readBytes(address, sizeBytes)].reverse().map((byte) => hex(byte, 2));
  return digits.join('').padStart(8 - 2 * (offset % 4));
}

/** Counted or padded text, if that is what the bytes look like. */
function textIn(bytes: Uint8Array): string | undefined {
  const isCounted =
    bytes[0] > 0 && bytes[0] < bytes.length && !bytes.subarray(1, 1 + bytes[0]).includes(0);
  const text = isCounted
    ? textOf(bytes.subarray(1, 1 + bytes[0]))
    : textOf(bytes).replace(/[ \0]+$/, '');
  return /^[ -~]*$/.test(text) && (text !== '' || bytes[0] <= 32) ? `"${text}"` : undefined;
}

export function* formatBlock(session: Session, address: number, prefix: string): Display {
  const { memory } = session;
  const symbols = symbolsFor(session, prefix);
  const lengthName = ['C_LENGTH', 'K_LENGTH', 'C_BLN']
    .map((end) => `${prefix}$${end}`)
    .find((name) => symbols.has(name));
  const lengthBytes = Math.min(symbols.get(lengthName ?? '') ?? Infinity, MAX_BLOCK_BYTES);
  const fields = fieldsIn(symbols, lengthBytes);
  if (fields.length === 0)
    throw sdaError(`NOSYMBOLS, no "${prefix}" symbols found to format this block`);

  let shown = 0;
  function* unnamedUpTo(end: number): Display {
    while (shown < end) {
      const size = [4, 2].find((bytes) => shown % bytes === 0 && shown + bytes <= end) ?? 1;
      yield line(address + shown, '', numberAt(memory, address + shown, size, shown));
      shown += size;
    }
  }
  for (const [index, { name, offset, sizeBytes, isText }] of fields.entries()) {
    yield* unnamedUpTo(offset);
    const before = index > 0 && fields[index - 1].offset === offset ? fields[index - 1] : undefined;
    const text = isText ? textIn(memory.readBytes(address + offset, sizeBytes)) : undefined;
    const size = text ? sizeBytes : Math.min(sizeBytes, 4);
    const value = text ?? numberAt(memory, address + offset, size, offset);
    yield line(
      before ? undefined : address + offset,
      name,
      before?.sizeBytes === sizeBytes ? '' : value,
    );
    shown = Math.max(shown, offset + size);
  }
  const last = fields[fields.length - 1];
  yield* unnamedUpTo(lengthName ? lengthBytes : last.offset + last.sizeBytes);
  if (lengthName) yield line(undefined, lengthName);
}

export const format: SdaCommand = {
  name: 'FORMAT',
  help: "Shows a block, field by field, as in FORMAT @SCH$GL_CURPCB.\nThe byte at offset 10 says what kind of block it is. FORMAT @. then follows the block's first longword to the next one in its queue.",
  parameters: [{ name: 'Address', form: 'rest', isOptional: true }],
  qualifiers: {
    TYPE: {
      help: 'The prefix of the fields, for a block with no type byte: /TYPE=PHD, /TYPE=WQH.',
      value: 'required',
    },
  },
  show(session, command) {
    const address = evaluate(session, command.parameter(0) || '.');
    session.location = session.nextLocation = address;
    const prefix = command.value('TYPE')?.replace(/\$$/, '') ?? prefixOf(session, address);
    if (prefix === undefined)
      throw sdaError(
        `INVBLKTYP, invalid block type in specified block at ${hex(address)}; use /TYPE`,
      );
    return formatBlock(session, address, prefix);
  },
};
