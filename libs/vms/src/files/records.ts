// A file's records, and the three ways in which they lie on the host.
//
//   lines     text, with whatever line ends the file had. This is used whenever it loses nothing
//   counted   a prologue, then a word of length before each record; FFFF is an empty cell
//   blocks    plain bytes, for fixed records of 512 with no carriage control
//
// The prologue is in the file and not in its header, so one atomic write can turn lines into counted.
import { bytesOf, FILE_ORGANIZATION, RECORD_FORMAT, RMS, textOf, VmsError } from '../defs';
import { decodeLines } from '../text';
import { BLOCK_BYTES, isBinary, type RecordAttributes } from './header';

/** Records are taken apart at one go, which must not keep the node from its cluster for long. */
export const MAX_TEXT_BYTES = 8 * 2 ** 20;
export const MAX_RECORD_BYTES = 32_767;

const PROLOGUE = '\0\0\0\0RMS counted records\n';
const EMPTY_CELL = 0xffff;
const COUNT_BYTES = 2;
const UTF8_MARK = '\xef\xbb\xbf';
/** What {@link decodeLines} would take for a line end, for padding or for the mark of an encoding. */
const NOT_TEXT = new RegExp(`[\\r\\n\\0\\x1a]|^(${UTF8_MARK}|\\xff\\xfe|\\xfe\\xff)`);

/** Undefined is an empty cell of a relative file. */
type Cell = string | undefined;

export function checkTextSize(sizeBytes: number, limitBytes = MAX_TEXT_BYTES): void {
  if (sizeBytes > limitBytes) throw new VmsError(RMS.TOOBIG, [limitBytes / 2 ** 20]);
}

export const hasPrologue = (bytes: Uint8Array): boolean =>
  textOf(bytes.subarray(0, PROLOGUE.length)) === PROLOGUE;

export const isRelative = ({ organization }: RecordAttributes): boolean =>
  organization === FILE_ORGANIZATION.REL;

function decodeCounted(text: string): Cell[] {
  const cells: Cell[] = [];
  for (let at = PROLOGUE.length; at < text.length;) {
    const count = text.charCodeAt(at) | (text.charCodeAt(at + 1) << 8);
    const start = at + COUNT_BYTES;
    at = start + (count === EMPTY_CELL ? 0 : count);
    if (at > text.length) throw new VmsError(RMS.IRC);
    cells.push(count === EMPTY_CELL ? undefined : text.slice(start, at));
  }
  return cells;
}

function encodeCell(cell: Cell): string {
  const count = cell?.length ?? EMPTY_CELL;
  return String.fromCharCode(count & 0xff, count >>> 8) + (cell ?? '');
}

function decodeBlocks(text: string): Cell[] {
  return Array.from({ length: Math.ceil(text.length / BLOCK_BYTES) }, (_, index) =>
    text.slice(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES).padEnd(BLOCK_BYTES, '\0'),
  );
}

/** Records are numbered from 1. */
export class Records {
  private readonly cells: Cell[];
  private readonly mark: string;
  private readonly lineEnd: string;
  private readonly wasCounted: boolean;
  /** At least what {@link encode} would give. */
  private sizeBytes = PROLOGUE.length;

  constructor(
    bytes: Uint8Array,
    private readonly attributes: RecordAttributes,
  ) {
    checkTextSize(bytes.length);
    const text = textOf(bytes);
    this.wasCounted = !isBinary(attributes) && hasPrologue(bytes);
    if (isBinary(attributes)) this.cells = decodeBlocks(text);
    else this.cells = this.wasCounted ? decodeCounted(text) : decodeLines(bytes);
    this.mark = text.startsWith(UTF8_MARK) ? UTF8_MARK : '';
    this.lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
    for (const cell of this.cells) this.sizeBytes += COUNT_BYTES + (cell?.length ?? 0);
  }

  /** The highest record number in use. */
  get count(): number {
    return this.cells.length;
  }

  get all(): string[] {
    return this.cells.filter((cell) => cell !== undefined);
  }

  at(number: number): Cell {
    return this.cells[number - 1];
  }

  /** The number of the first record from here on. */
  firstFrom(number: number): number | undefined {
    while (number <= this.count && this.at(number) === undefined) number++;
    return number <= this.count ? number : undefined;
  }

  /** Throws RMS$_RSZ or RMS$_MRN if the file's attributes do not allow it. */
  put(number: number, record: string): void {
    const { recordFormat, maxRecordSize, maxRecordNumber } = this.attributes;
    const fits =
      recordFormat === RECORD_FORMAT.FIX
        ? record.length === maxRecordSize
        : record.length <= (maxRecordSize || MAX_RECORD_BYTES);
    if (!fits) throw new VmsError(RMS.RSZ, [record.length]);
    if (maxRecordNumber !== 0 && number > maxRecordNumber) throw new VmsError(RMS.MRN);
    const newCells = Math.max(0, number - this.count);
    const sizeBytes =
      this.sizeBytes + newCells * COUNT_BYTES + record.length - (this.at(number)?.length ?? 0);
    checkTextSize(sizeBytes);
    this.sizeBytes = sizeBytes;
    while (this.count < number) this.cells.push(undefined);
    this.cells[number - 1] = record;
  }

  remove(number: number): void {
    this.sizeBytes -= this.at(number)?.length ?? 0;
    if (number <= this.count) this.cells[number - 1] = undefined;
  }

  /** Drops this record and all after it. */
  truncate(number: number): void {
    for (const cell of this.cells.splice(number - 1))
      this.sizeBytes -= COUNT_BYTES + (cell?.length ?? 0);
  }

  encode(): Uint8Array {
    const { attributes, cells } = this;
    if (isBinary(attributes)) return bytesOf(cells.join(''));
    // In a stream file a line end inside a record simply ends it, as it does in VMS.
    const isStream = attributes.recordFormat >= RECORD_FORMAT.STM && !this.wasCounted;
    const isText =
      !isRelative(attributes) &&
      (isStream || cells.every((cell) => cell !== undefined && !NOT_TEXT.test(cell)));
    return bytesOf(
      isText
        ? this.mark + cells.map((line) => line + this.lineEnd).join('')
        : PROLOGUE + cells.map(encodeCell).join(''),
    );
  }
}
