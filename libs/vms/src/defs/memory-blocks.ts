// The structures of memory management: sections, and the codes of the PFN database.
import { defineBlock, type View } from './block';
import { byte, counted, long, word } from './fields';
import { POOL_HEADER } from './process-blocks';

/** An entry of a section table: a process's own, or the system's table of global sections. */
export const SEC = defineBlock('SEC', 0x20, {
  descriptor: [0x0, long, 'GSD'],
  /** A virtual page number, or for a global section an index into the global page table. */
  firstPage: [0x8, long, 'VPXPFC'],
  flags: [0x14, word, 'FLAGS'],
  referenceCount: [0x18, long, 'REFCNT'],
  /** 0 in an entry that is free. */
  pageCount: [0x1c, long, 'PAGCNT'],
});
export type Sec = View<typeof SEC>;

// prettier-ignore
export const SECTION_FLAG_BITS = {
  GBL: 0, CRF: 1, DZRO: 2, WRT: 3, PERM: 14, SYSGBL: 15, PFNMAP: 16, EXPREG: 17, PAGFIL: 19,
} as const;

/** How a global section's version must compare with the one asked for. */
export const SECTION_MATCH = { MATALL: 0, MATEQU: 1, MATLEQ: 2 } as const;

/** Global section descriptor: what gives a global section its name. */
export const GSD = defineBlock('GSD', 0x5c, {
  queue: [0x0, long, 'GSDFL'],
  queueBack: [0x4, long, 'GSDBL'],
  ...POOL_HEADER,
  mode: [0xb, byte, 'ACMODE'],
  ownerUic: [0xc, long, 'PCBUIC'],
  protection: [0x14, word, 'PROT'],
  sectionIndex: [0x16, word, 'GSTX'],
  version: [0x18, long, 'IDENT'],
  flags: [0x20, long, 'FLAGS'],
  firstPfn: [0x24, long, 'BASEPFN'],
  pageCount: [0x28, long, 'PAGES'],
  name: [0x30, counted(44), 'GSDNAM'],
});
export type Gsd = View<typeof GSD>;

/** Where a physical page is: the low three bits of its PFN$AB_STATE. */
export const PAGE_LOCATION = { FREPAGLST: 0, MFYPAGLST: 1, RDINPROG: 6, ACTIVE: 7 } as const;
export const PAGE_STATE_BITS = { MODIFY: 7 } as const;

/** What a physical page is part of: its PFN$AB_TYPE. */
export const PAGE_TYPE = { PROCESS: 0, SYSTEM: 1, GLOBAL: 2 } as const;

/** The software's bits of a page table entry, beside the hardware's VALID and MODIFY. */
// prettier-ignore
export const PTE_BITS = {
  CRF: 16, WINDOW: 21, TYP0: 22, MAYWRT: 25, TYP1: 26, MODIFY: 26, VALID: 31,
} as const;

/** The flags that a working set list entry keeps below its page's address. IOLOCK is ours. */
export const WORKING_SET_ENTRY_BITS = {
  VALID: 0,
  PFNLOCK: 4,
  WSLOCK: 5,
  IOLOCK: 6,
  MODIFY: 8,
} as const;
