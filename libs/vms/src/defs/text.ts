// VMS text is bytes. Inside the core a string holds one byte per character, whatever the bytes mean.

const CHUNK_BYTES = 8192;

export function bytesOf(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

export function textOf(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    const chunk = bytes.length <= CHUNK_BYTES ? bytes : bytes.subarray(start, start + CHUNK_BYTES);
    text += Reflect.apply(String.fromCharCode, undefined, chunk) as string;
  }
  return text;
}

/** Raises a to z only, so that the bytes of UTF-8 text pass through unharmed. */
export function upcase(text: string): string {
  if (!/[\x80-\uffff]/.test(text)) return text.toUpperCase();
  return text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

/** Text from memory, made safe for a terminal: what cannot be printed shows as a dot. */
export const printable = (text: string): string => text.replace(/[^ -~]/g, '.');

/** As .ASCIC stores it: a byte with the length, then the text. */
export const ascic = (text: string): string => String.fromCharCode(text.length) + text;

/** `1 line`, `2 lines`. */
export const quantity = (count: number, noun: string, ending = 's'): string =>
  `${count} ${noun}${count === 1 ? '' : ending}`;

/** As DCL would take it for one string. */
export const inQuotes = (text: string): string => `"${text.replaceAll('"', '""')}"`;

/** Lines of so many cells each. */
export function inRows(cells: readonly string[], perRow: number): string[] {
  return Array.from({ length: Math.ceil(cells.length / perRow) }, (_, row) =>
    cells.slice(row * perRow, (row + 1) * perRow).join(''),
  );
}

/** Groups of lines, with a line between each and the next. */
export function separated(groups: readonly (readonly string[])[], separator = ''): string[] {
  return groups.flatMap((lines, index) => (index === 0 ? lines : [separator, ...lines]));
}

export const formatUic = (uic: number): string =>
  `[${(uic >>> 16).toString(8)},${(uic & 0xffff).toString(8)}]`;

/** `*` matches any run of characters and `%` any one. Never worse than quadratic. */
export function matchesWildcard(text: string, pattern: string): boolean {
  let [at, next, star, starAt] = [0, 0, -1, 0];
  while (at < text.length) {
    if (pattern[next] === '*') [star, starAt] = [next++, at];
    else if (pattern[next] === '%' || pattern[next] === text[at]) [at, next] = [at + 1, next + 1];
    else if (star < 0) return false;
    else [at, next] = [++starAt, star + 1];
  }
  return /^\**$/.test(pattern.slice(next));
}

export { hex } from '@vaxcluster/vax';
