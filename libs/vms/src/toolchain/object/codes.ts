// The numbers of the VAX object language. Operators and stores keep theirs in their own tables.
// On disk each record follows a word that holds its length, and is padded to an even size.

export const MAX_RECORD_BYTES = 2048;
export const MAX_DATA_BYTES = 128;
export const DATE_LENGTH = 17;

export const RECORD = { HDR: 0, GSD: 1, TIR: 2, EOM: 3, DBG: 4, TBT: 5, LNK: 6 } as const;
export const HEADER = { MHD: 0, LNM: 1 } as const;
export const GSD = { PSC: 0, SYM: 1, EPM: 2 } as const;
export const SYMBOL_FLAG = { WEAK: 1, DEF: 2, REL: 8 } as const;

export const TIR = {
  STA_GBL: 0,
  STA_SB: 1,
  STA_SW: 2,
  STA_LW: 3,
  STA_PB: 4,
  STA_PW: 5,
  STA_PL: 6,
  STA_UB: 7,
  STA_UW: 8,
  STA_EPM: 12,
  OPR_NOP: 50,
  OPR_NEG: 58,
  OPR_COM: 59,
  OPR_REDEF: 65,
  CTL_SETRB: 80,
  CTL_AUGRB: 81,
} as const;
