// Loops over runs of physical memory that are already known to exist and to be accessible.

export interface Ram {
  readonly bytes: Uint8Array;
  readonly view: DataView;
}

/** Below this, a loop is quicker than a call to the host's block move. */
const SHORT_RUN_BYTES = 64;

const EACH_BYTE = 0x01010101;

/** Copies as if through a buffer, so the two runs may overlap. */
export function copyBytes({ bytes, view }: Ram, to: number, from: number, length: number): void {
  if (length >= SHORT_RUN_BYTES) {
    bytes.copyWithin(to, from, from + length);
  } else if (to > from) {
    let left = length;
    for (; left >= 4; left -= 4)
      view.setInt32(to + left - 4, view.getInt32(from + left - 4, true), true);
    for (; left > 0; left--) bytes[to + left - 1] = bytes[from + left - 1];
  } else {
    let done = 0;
    for (; done + 4 <= length; done += 4)
      view.setInt32(to + done, view.getInt32(from + done, true), true);
    for (; done < length; done++) bytes[to + done] = bytes[from + done];
  }
}

export function fillBytes({ bytes, view }: Ram, pa: number, length: number, byte: number): void {
  if (length >= SHORT_RUN_BYTES) {
    bytes.fill(byte, pa, pa + length);
    return;
  }
  let done = 0;
  for (; done + 4 <= length; done += 4)
    view.setInt32(pa + done, Math.imul(byte & 0xff, EACH_BYTE), true);
  for (; done < length; done++) bytes[pa + done] = byte;
}

/** How many bytes two runs have in common at their start. */
export function countEqual({ bytes, view }: Ram, a: number, b: number, length: number): number {
  let n = 0;
  while (n + 4 <= length && view.getInt32(a + n, true) === view.getInt32(b + n, true)) n += 4;
  while (n < length && bytes[a + n] === bytes[b + n]) n++;
  return n;
}

/** How many bytes come before the first that is `byte`. */
export function countUntil({ bytes }: Ram, pa: number, length: number, byte: number): number {
  let n = 0;
  while (n < length && bytes[pa + n] !== byte) n++;
  return n;
}

/** How many bytes come before the first that is not `byte`. */
export function countWhile({ bytes }: Ram, pa: number, length: number, byte: number): number {
  let n = 0;
  while (n < length && bytes[pa + n] === byte) n++;
  return n;
}
