// A crash dump as a file. This is format 1, and stored dumps depend on it. Each part starts on a block:
//
//   header ($DMPDEF) | error log buffers | SYS.STB | a bit for each physical page | pages
//
// Only the pages whose bit is set follow, in order; the others held nothing but zeros. The symbol
// table goes along because the next release will have its cells at other addresses.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { ByteMemory, DMP, SS } from '../defs';
import { failure } from '../rtl';
import { CorruptFileError, finish, readObjectFile, type Work } from '../toolchain';
import type { Crash } from './crash';
import { type Machine, registersFrom } from './machine';
import { ZERO_PAGE } from './memory-reader';

const SIGNATURE = 'VMS DUMP';
const FORMAT = 1;
const MOST_PAGES = 2 ** 20;
const LONGWORDS_PER_PAGE = PAGE_BYTES / 4;

export interface DumpContents {
  readonly crash: Crash;
  readonly memory: Uint8Array;
  readonly symbolTable: Uint8Array;
  readonly errorLog: Uint8Array;
}

type Header = ReturnType<typeof DMP.at>;

export interface Dump extends Machine {
  readonly crash: Crash;
  /** The header itself, and where it says that each part starts. */
  readonly header: Header;
  readonly parts: ReturnType<typeof layOut>;
  /** How many pages were written, and how many of those the file has lost. */
  readonly storedCount: number;
  readonly missingCount: number;
}

type Sizes = Pick<Header, 'errorLogBytes' | 'symbolBytes' | 'pageCount'>;

function layOut(sizes: Sizes): Record<'errorLog' | 'symbols' | 'bitmap' | 'pages', number> {
  const after = (start: number, sizeBytes: number): number =>
    start + Math.ceil(sizeBytes / PAGE_BYTES) * PAGE_BYTES;
  const errorLog = DMP.lengthBytes;
  const symbols = after(errorLog, sizes.errorLogBytes);
  const bitmap = after(symbols, sizes.symbolBytes);
  return { errorLog, symbols, bitmap, pages: after(bitmap, sizes.pageCount / 8) };
}

function pagesInUse({ buffer, byteOffset, length }: Uint8Array): number[] {
  const longwords = new Int32Array(buffer, byteOffset, length / 4);
  const pfns: number[] = [];
  for (let start = 0; start < longwords.length; start += LONGWORDS_PER_PAGE) {
    let bits = 0;
    for (let at = start; at < start + LONGWORDS_PER_PAGE; at++) bits |= longwords[at];
    if (bits !== 0) pfns.push(start / LONGWORDS_PER_PAGE);
  }
  return pfns;
}

export function encodeDump({ crash, memory, symbolTable, errorLog }: DumpContents): Uint8Array {
  const pfns = pagesInUse(memory);
  const sizes = {
    pageCount: memory.length / PAGE_BYTES,
    symbolBytes: symbolTable.length,
    errorLogBytes: errorLog.length,
  };
  const parts = layOut(sizes);
  const file = new Uint8Array(parts.pages + pfns.length * PAGE_BYTES);
  const { registers, ...facts } = crash;
  const header = DMP.at(new ByteMemory(file), 0);
  Object.assign(header, { signature: SIGNATURE, format: FORMAT, ...sizes, ...facts });
  Object.values(registers).forEach((value, index) =>
    header.memory.writeLong(DMP.offset.registers + 4 * index, value),
  );
  file.set(errorLog, parts.errorLog);
  file.set(symbolTable, parts.symbols);
  pfns.forEach((pfn, index) => {
    file[parts.bitmap + (pfn >> 3)] |= 1 << (pfn & 7);
    const page = memory.subarray(pfn * PAGE_BYTES, (pfn + 1) * PAGE_BYTES);
    file.set(page, parts.pages + index * PAGE_BYTES);
  });
  return file;
}

const refusal = (text: string): Error => failure(`%SDA-F-${text}`, SS.FILESTRUCT);

function checkedHeader(file: Uint8Array): Header {
  const block = new Uint8Array(DMP.lengthBytes);
  block.set(file.subarray(0, DMP.lengthBytes));
  const header = DMP.at(new ByteMemory(block), 0);
  if (header.signature !== SIGNATURE) throw refusal('DUMPEMPTY, dump file contains no valid dump');
  if (header.format > FORMAT) {
    throw refusal(
      `DUMPVER, the dump has format ${header.format}, and this release reads only up to format ${FORMAT}`,
    );
  }
  if (header.pageCount > MOST_PAGES) throw refusal('BADHEADER, the dump header is corrupt');
  if (file.length < layOut(header).pages)
    throw refusal('SHORTDUMP, the dump file ends before the first page of memory');
  return header;
}

export function errorLogIn(file: Uint8Array): Uint8Array {
  const header = checkedHeader(file);
  return file.slice(DMP.lengthBytes, DMP.lengthBytes + header.errorLogBytes);
}

/** The global symbols of an object file, such as a .STB. Throws a CorruptFileError. */
export function* symbolsIn(bytes: Uint8Array): Work<Map<string, number>> {
  const definitions = (yield* readObjectFile(bytes)).flatMap(({ module }) => module.definitions);
  return new Map(definitions.map(({ name, value }) => [name, value >>> 0]));
}

function dumpedSymbols(bytes: Uint8Array): Map<string, number> {
  try {
    return finish(symbolsIn(bytes));
  } catch (error) {
    if (!(error instanceof CorruptFileError)) throw error;
    throw refusal(`BADHEADER, the dump's symbol table is corrupt: ${error.message}`);
  }
}

/** Throws a Failure that says why the file is no dump. One that has lost only pages is still read. */
export function decodeDump(file: Uint8Array): Dump {
  const header = checkedHeader(file);
  const { pageCount, node, version, time, reason, detail } = header;
  const parts = layOut(header);
  const places = new Uint32Array(pageCount);
  let storedCount = 0;
  for (let pfn = 0; pfn < pageCount; pfn++) {
    if ((file[parts.bitmap + (pfn >> 3)] & (1 << (pfn & 7))) !== 0)
      places[pfn] = parts.pages + PAGE_BYTES * storedCount++;
  }
  const registers = registersFrom((_, at) => header.memory.readLong(DMP.offset.registers + 4 * at));
  return {
    header,
    parts,
    registers,
    crash: { node, version, time, reason, detail, registers },
    symbols: dumpedSymbols(file.subarray(parts.symbols, parts.symbols + header.symbolBytes)),
    storedCount,
    missingCount: Math.max(storedCount - Math.floor((file.length - parts.pages) / PAGE_BYTES), 0),
    physicalPage(pfn): Uint8Array | undefined {
      if (pfn >= pageCount || places[pfn] + PAGE_BYTES > file.length) return undefined;
      return places[pfn] === 0 ? ZERO_PAGE : file.subarray(places[pfn], places[pfn] + PAGE_BYTES);
    },
  };
}
