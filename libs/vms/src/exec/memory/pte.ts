// Page table entries. The hardware reads only valid ones, so an invalid entry is free to say where
// its page can be found. Protection and owner are in every kind.
//
//   TYP1 TYP0  rest                         kind
//    0    0    0                            demandZero: a page of zeros, not yet made
//    0    0    page frame                   transition: on the free or modified list, or being read
//    0    1    global page table index      global: that table's entry knows
//    1    0    block                        pageFile
//    1    1    CRF, section table index     section: in a file. CRF means copy on reference
import { Mode, Protection, Pte } from '@vaxcluster/vax';
import { masksOf, PTE_BITS } from '../../defs';

export const PTE_BYTES = 4;
export const PTE_FLAGS = masksOf(PTE_BITS);
const { CRF, MAYWRT, TYP0, TYP1, WINDOW } = PTE_FLAGS;

const OWNER_SHIFT = 23;
const PROTECTION_MASK = 0xf << Pte.PROTECTION_SHIFT;
const ATTRIBUTES_MASK = PROTECTION_MASK | MAYWRT | (3 << OWNER_SHIFT);
const NUMBER_MASK = TYP0 - 1;

/** By the outermost access mode that may do it. */
export const WRITABLE_BY = [Protection.KW, Protection.EW, Protection.SW, Protection.UW] as const;
export const READABLE_BY = [Protection.KR, Protection.ER, Protection.SR, Protection.UR] as const;

export const allowsWriting = (protection: number): boolean =>
  !READABLE_BY.some((readOnly) => readOnly === protection);

/** A window is valid for good: it shows a physical page that is in no working set. */
export type PteKind =
  'none' | 'valid' | 'window' | 'demandZero' | 'transition' | 'global' | 'pageFile' | 'section';

export function kindOf(pte: number): PteKind {
  if (pte === 0) return 'none';
  if ((pte & Pte.VALID) !== 0) return (pte & WINDOW) === 0 ? 'valid' : 'window';
  if ((pte & TYP1) !== 0) return (pte & TYP0) === 0 ? 'pageFile' : 'section';
  if ((pte & TYP0) !== 0) return 'global';
  return (pte & NUMBER_MASK) === 0 ? 'demandZero' : 'transition';
}

/** By themselves, attributes make a demand-zero entry. */
export function makeAttributes(protection: number, owner: number = Mode.kernel): number {
  return (protection << Pte.PROTECTION_SHIFT) | (owner << OWNER_SHIFT);
}

export const attributesOf = (pte: number): number => pte & ATTRIBUTES_MASK;
export const ownerOf = (pte: number): number => (pte >>> OWNER_SHIFT) & 3;
export const protectionOf = (pte: number): number => (pte >>> Pte.PROTECTION_SHIFT) & 0xf;
export const withProtection = (pte: number, protection: number): number =>
  (pte & ~PROTECTION_MASK) | makeAttributes(protection);

/** An invalid entry less its attributes: where the page is. PFN$AL_BAK has the same form. */
export const locationOf = (pte: number): number => pte & ~ATTRIBUTES_MASK;
export const inGlobalTable = (index: number): number => TYP0 | index;
export const inPageFile = (block: number): number => TYP1 | block;
export const inSection = (index: number, isCopied: boolean): number =>
  TYP1 | TYP0 | (isCopied ? CRF : 0) | index;

export const pfnOf = (pte: number): number => pte & Pte.PFN_MASK;
/** The page file block or global page table index. */
export const numberOf = (pte: number): number => pte & NUMBER_MASK;
export const sectionIndexOf = (pte: number): number => pte & (CRF - 1);

/** Whether a private page with this backing store would go to the page file once it is changed. */
export const needsPageFile = (location: number): boolean =>
  kindOf(location) !== 'section' || (location & CRF) !== 0;

export const isValidPte = (pte: number): boolean => (pte & Pte.VALID) !== 0;

/** For a page that is never paged. */
export function residentPte(pfn: number, protection: number): number {
  return Pte.VALID | Pte.MODIFIED | makeAttributes(protection) | pfn;
}
