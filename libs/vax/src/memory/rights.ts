// What a page lets each access mode do, as a bit for each kind of access: bits 0 to 3 for a read
// in kernel to user mode, and bits 4 to 7 for a write.

import { Protection, Pte } from '../architecture/constants';

export const READ_RIGHTS = 0x0f;
export const WRITE_RIGHTS = 0xf0;

export const readRight = (mode: number): number => 0x01 << mode;
export const writeRight = (mode: number): number => 0x10 << mode;

/** A protection's name says it all: in SREW, S and inner modes may read, E and inner may write. */
function rightsNamed(name: string): number {
  let rights = 0;
  for (const [, letter, access] of name.matchAll(/([KESU])([RW])/g)) {
    const modes = (2 << 'KESU'.indexOf(letter)) - 1;
    rights |= access === 'W' ? modes | (modes << 4) : modes;
  }
  return rights;
}

const RIGHTS = new Uint8Array(16);
for (const [name, code] of Object.entries(Protection)) RIGHTS[code] = rightsNamed(name);

export function rightsOf(pte: number): number {
  return RIGHTS[(pte >>> Pte.PROTECTION_SHIFT) & 0xf];
}
