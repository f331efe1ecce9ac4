// The one place where a host text file becomes lines. A line is a string of bytes, one character
// each, as a VMS record is. UTF-16 becomes UTF-8; every other byte passes through untouched, so
// text in any eight-bit code or in UTF-8 reaches the terminal as it was typed.
import { textOf } from '../defs';

/** In UTF-8. What is pasted from a web page or a PDF has these where it seems to have blanks. */
export const NO_BREAK_SPACE = '\xc2\xa0';

const UTF8_MARK = '\xef\xbb\xbf';
const CONTROL_Z = '\x1a';
const SAMPLE_BYTES = 64;

type ByteOrder = 'little' | 'big';

/** Splits a file into lines, whatever its line ends, without marks, form feeds or a last Ctrl/Z. */
export function decodeText(bytes: Uint8Array): string[] {
  return decodeLines(bytes).map((line) => line.replaceAll('\f', ''));
}

/** The same, but with the form feeds. */
export function decodeLines(bytes: Uint8Array): string[] {
  const order = utf16Order(bytes);
  const text = textOf(order ? new TextEncoder().encode(utf16Characters(bytes, order)) : bytes);
  const lines = withoutPadding(text)
    .split(/\r\r\n|\r\n|\n|\r/)
    .map((line) => (line.startsWith(UTF8_MARK) ? line.slice(UTF8_MARK.length) : line));
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** Drops the Ctrl/Z and zeros with which older systems fill a file's last block. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && (text[end - 1] === CONTROL_Z || text[end - 1] === '\0')) end--;
  return text.slice(0, end).replace(new RegExp(`${CONTROL_Z}\\r?\\n$`), '');
}

/** UTF-16 shows by its mark or, without one, by the zero half of nearly every character. */
function utf16Order(bytes: Uint8Array): ByteOrder | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zerosAt = (parity: number): number =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (even === 0 && odd > sample.length / 4) return 'little';
  if (odd === 0 && even > sample.length / 4) return 'big';
  return undefined;
}

function utf16Characters(bytes: Uint8Array, order: ByteOrder): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let offset = 0; offset + 1 < bytes.length; offset += 2) {
    text += String.fromCharCode(view.getUint16(offset, order === 'little'));
  }
  return text;
}
