// An image file is header blocks, then pages. The header holds a fixed part (IHD), transfer
// addresses (IHA), where the symbol tables lie (IHS), names (IHI), and a descriptor for each image
// section (ISD).
import { PAGE_BYTES } from '@vaxcluster/vax';

export const IHD = {
  SIZE: 0x00,
  ACTIVOFF: 0x02,
  SYMDBGOFF: 0x04,
  IMGIDOFF: 0x06,
  PATCHOFF: 0x08,
  MAJORID: 0x0c,
  HDRBLKCNT: 0x10,
  PRIVREQS: 0x14,
  LNKFLAGS: 0x20,
  IDENT: 0x24,
  SYSVER: 0x28,
  /** The last word of the first block. */
  ALIAS: 0x1fe,
} as const;

/** Where we put each part. A reader must take them from the IHD. */
export const PART_OFFSET = { IHA: 0x30, IHS: 0x44, IHI: 0x58, ISD: 0xa8 } as const;
export const IHI = { NAME: 0, IDENT: 0x28, LINKTIME: 0x38, LINKID: 0x40 } as const;
export const IHS = { DSTVBN: 0, DSTBLKS: 8 } as const;
/** PATCH puts this part in front of the descriptors: a bit for each ECO level, and the free patch area. */
export const IHP = { ECO1: 0, RW_PATSIZ: 0x10, BYTES: 0x2c } as const;
export const MAX_ECO_LEVEL = 128;
export const TRANSFER_ADDRESS_COUNT = 3;

export const MAJOR_ID = '02';
export const MINOR_ID = '05';
export const IMAGE_TYPE = { executable: 1, shareable: 2 } as const;
export const LINK_FLAG = { LNKDEBUG: 1, LNKNOTFR: 2, PICIMG: 8 } as const;

/** GSMATCH's keywords, by their codes, and where a code lies in the header's and a section's flags. */
export const MATCH_CONTROLS = ['ALWAYS', 'EQUAL', 'LEQUAL', 'NEVER'] as const;
export const MATCH_SHIFT = { header: 24, section: 4 } as const;
export const MINOR_ID_BITS = 24;
export const GLOBAL_SECTION_SUFFIX = '_001';
export const MAX_IMAGE_NAME_LENGTH = 39;
export const MAX_FIXUP_PAGES = 1024;
export const MAX_SHAREABLE_IMAGES = 40;

export const ISD_BYTES = { demandZero: 12, private: 16, global: 20 } as const;
/** In place of a descriptor's size: the list ends, or goes on in the next block. */
export const ISD_MARK = { end: 0, nextBlock: 0xffff } as const;
export const ISD_FLAG = {
  GBL: 1,
  CRF: 2,
  DZRO: 4,
  WRT: 8,
  LASTCLU: 0x80,
  FIXUPVEC: 0x400,
  VECTOR: 0x20000,
  PROTECT: 0x40000,
} as const;
export const ISD_TYPE = { NORMAL: 0, SHRPIC: 3, PRVPIC: 4, USRSTACK: 253 } as const;

/** The page numbers at which P0 space and P1 space end. */
export const P0_END_PAGE = 0x40000000 / PAGE_BYTES;
export const P1_END_PAGE = 0x80000000 / PAGE_BYTES;

/** A section's length is a word, and we hold the whole image to that. */
export const MAX_IMAGE_PAGES = 0xffff;
export const DEFAULT_STACK_PAGES = 20;
