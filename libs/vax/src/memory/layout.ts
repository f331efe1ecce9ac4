// Translated code can reach one block of host memory and nothing else, so the parts of the
// processor that it uses live in that block too, below the VAX's own memory. These are byte
// offsets.

export const Layout = {
  translationBuffer: 0,
  registers: 0x10000,
  translatorState: 0x10040,
  operandValue: 0x10080,
  operandRegister: 0x100a0,
  operandAddress: 0x100c0,
  operandWide: 0x10100,
  stackPointers: 0x10160,
  /** Physical address 0. After the last address come the scratch area and the code marks. */
  ram: 0x11000,
} as const;

/** Room past the end of the VAX's memory, where bytes from two pages can be put side by side. */
export const SCRATCH_BYTES = 2048;
