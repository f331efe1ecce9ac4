// The fields of the processor status longword that the executive reads and builds.

const INTERRUPT_STACK = 1 << 26;

export const currentModeOf = (psl: number): number => (psl >>> 24) & 3;
export const previousModeOf = (psl: number): number => (psl >>> 22) & 3;
export const iplOf = (psl: number): number => (psl >>> 16) & 31;
export const isOnInterruptStack = (psl: number): boolean => (psl & INTERRUPT_STACK) !== 0;

export function makePsl(mode: number, ipl = 0, previousMode = mode): number {
  return (mode << 24) | (previousMode << 22) | (ipl << 16);
}

/** The PSL as TSTL would leave it. */
export function withCodesOf(psl: number, value: number): number {
  const [negative, zero] = [8, 4];
  return (psl & ~0xf) | (value === 0 ? zero : 0) | ((value | 0) < 0 ? negative : 0);
}
