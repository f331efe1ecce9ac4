// The numbers that the VAX architecture fixes: registers, PSL and PTE bits, and SCB offsets.

export const AP = 12;
export const FP = 13;
export const SP = 14;
export const PC = 15;

export const PAGE_SHIFT = 9;
export const PAGE_BYTES = 512;
export const PAGE_OFFSET_MASK = 511;

/** Access modes. A smaller number is more privileged. */
export const Mode = { kernel: 0, executive: 1, supervisor: 2, user: 3 } as const;

/** The condition codes: negative, zero, overflow and carry. */
export const N = 8;
export const Z = 4;
export const V = 2;
export const C = 1;

/** Fields of the processor status longword. */
export const Psl = {
  CONDITION_CODES: 0xf,
  /** Trace enable. */
  T: 0x10,
  /** Integer overflow trap enable. */
  IV: 0x20,
  /** Floating underflow fault enable. */
  FU: 0x40,
  /** Decimal overflow trap enable. */
  DV: 0x80,
  IPL_SHIFT: 16,
  IPL_MASK: 0x1f0000,
  PREVIOUS_MODE_SHIFT: 22,
  CURRENT_MODE_SHIFT: 24,
  /** On the interrupt stack. */
  IS: 0x4000000,
  /** First part done: the instruction at PC is to be resumed, not restarted. */
  FPD: 0x8000000,
  /** Trace pending. */
  TP: 0x40000000,
  /** PDP-11 compatibility mode. */
  CM: 0x80000000,
  MUST_BE_ZERO: 0x3020ff00,
} as const;

/** PSL bits under which an instruction needs more than decoding and executing. */
export const UNUSUAL_PSL = Psl.T | Psl.TP | Psl.FPD | Psl.CM;

export const HIGHEST_IPL = 31;

/** Internal processor registers, as numbered for MTPR and MFPR. */
export const Ipr = {
  KSP: 0,
  ESP: 1,
  SSP: 2,
  USP: 3,
  ISP: 4,
  P0BR: 8,
  P0LR: 9,
  P1BR: 10,
  P1LR: 11,
  SBR: 12,
  SLR: 13,
  PCBB: 16,
  SCBB: 17,
  IPL: 18,
  ASTLVL: 19,
  SIRR: 20,
  SISR: 21,
  ICCS: 24,
  NICR: 25,
  ICR: 26,
  TODR: 27,
  RXCS: 32,
  RXDB: 33,
  TXCS: 34,
  TXDB: 35,
  CAER: 39,
  SBIER: 52,
  MAPEN: 56,
  TBIA: 57,
  TBIS: 58,
  PME: 61,
  SID: 62,
} as const;

/** Offsets of the vectors in the system control block. */
export const Scb = {
  machineCheck: 0x04,
  kernelStackNotValid: 0x08,
  powerFail: 0x0c,
  reservedInstruction: 0x10,
  customerInstruction: 0x14,
  reservedOperand: 0x18,
  reservedAddressing: 0x1c,
  accessViolation: 0x20,
  translationNotValid: 0x24,
  trace: 0x28,
  breakpoint: 0x2c,
  compatibility: 0x30,
  arithmetic: 0x34,
  chmk: 0x40,
  chme: 0x44,
  chms: 0x48,
  chmu: 0x4c,
  /** Add 4 times the level. */
  softwareInterrupt: 0x80,
  intervalClock: 0xc0,
  consoleReceive: 0xf8,
  consoleTransmit: 0xfc,
} as const;

export const SCB_BYTES = 0x200;

/** The parameter of an arithmetic exception. Those below 8 are traps, the rest faults. */
export const Arithmetic = {
  integerOverflow: 1,
  integerDivideByZero: 2,
  decimalDivideByZero: 4,
  decimalOverflow: 6,
  subscriptRange: 7,
  floatingOverflow: 8,
  floatingDivideByZero: 9,
  floatingUnderflow: 10,
} as const;

/** Bits of the first parameter of an access violation or translation-not-valid fault. */
export const MemoryFaultReason = { length: 1, pageTable: 2, write: 4 } as const;

/** Page protection codes. URKW reads "user may read, kernel may write". */
export const Protection = {
  NA: 0,
  KW: 2,
  KR: 3,
  UW: 4,
  EW: 5,
  ERKW: 6,
  ER: 7,
  SW: 8,
  SREW: 9,
  SRKW: 10,
  SR: 11,
  URSW: 12,
  UREW: 13,
  URKW: 14,
  UR: 15,
} as const;

/** Fields of a page table entry. */
export const Pte = {
  VALID: 0x80000000,
  PROTECTION_SHIFT: 27,
  MODIFIED: 0x4000000,
  PFN_MASK: 0x1fffff,
} as const;
