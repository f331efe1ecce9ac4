// Loops over strings for generated code. Addresses are physical, and already checked. A table of
// 256 bytes may lie across two pages, so it is given as two addresses: an index counts from `low`
// if it is less than `split`, and otherwise from `high`.

import { Layout } from '../../memory/layout';

/** Below this, a loop is quicker than the host's block move. */
const SHORT_BYTES = 64;

const inTable = (index: string): string => `ram8[(${index} < split ? low : high) + ${index}]`;

export const STRING_LIBRARY = `
void copyBytes(int to, int from, int length) {
  if (length > ${SHORT_BYTES} || lessUnsigned(to - from, length)) {
    copyMemory(to + ${Layout.ram}, from + ${Layout.ram}, length);
    return;
  }
  let n = 0;
  while (n + 8 <= length) { ram64[to + n] = ram64[from + n]; n = n + 8; }
  while (n < length) { ram8[to + n] = ram8[from + n]; n = n + 1; }
}

void fillBytes(int to, int length, int byte) {
  if (length > ${SHORT_BYTES}) {
    fillMemory(to + ${Layout.ram}, byte, length);
    return;
  }
  let n = 0;
  while (n + 8 <= length) { ram64[to + n] = 0x0101010101010101n * (byte & 255); n = n + 8; }
  while (n < length) { ram8[to + n] = byte; n = n + 1; }
}

int countEqual(int a, int b, int length) {
  let n = 0;
  while (n + 8 <= length && ram64[a + n] === ram64[b + n]) n = n + 8;
  while (n < length && ram8[a + n] === ram8[b + n]) n = n + 1;
  return n;
}

int countUntil(int pa, int length, int byte) {
  let n = 0;
  while (n < length && ram8[pa + n] !== byte) n = n + 1;
  return n;
}

int countWhile(int pa, int length, int byte) {
  let n = 0;
  while (n < length && ram8[pa + n] === byte) n = n + 1;
  return n;
}

// Counts up to the first byte for which "its entry has a bit of the mask" is \`stopsAt\`.
int countByTable(int pa, int length, int low, int high, int split, int mask, int stopsAt) {
  let n = 0;
  while (n < length) {
    let byte = ram8[pa + n] & 255;
    if (((${inTable('byte')} & mask) !== 0) === stopsAt) return n;
    n = n + 1;
  }
  return n;
}

void translateBytes(int to, int from, int length, int low, int high, int split) {
  let n = 0;
  while (n < length) {
    let byte = ram8[from + n] & 255;
    ram8[to + n] = ${inTable('byte')};
    n = n + 1;
  }
}
`;
