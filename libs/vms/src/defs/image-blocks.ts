// Installed images, and the vector by which one offers system services of its own.
import { blockSymbols, defineBlock, type View } from './block';
import { byte, counted, long, quad, word } from './fields';
import { bitSymbols, type DefinitionModule, lib, prefixed, starlet } from './symbols';

/** A known file entry, in paged pool. V4 keeps the directory in a block apart; ours has the whole name. */
export const KFE = defineBlock('KFE', 0x130, {
  next: [0x0, long, 'FLINK'],
  previous: [0x4, long, 'BLINK'],
  size: [0x8, word, 'SIZE'],
  type: [0xa, byte, 'TYPE'],
  flags: [0x10, word, 'FLAGS'],
  sectionCount: [0x12, word, 'GBLSECCNT'],
  useCount: [0x14, long, 'USECNT'],
  owner: [0x18, long, 'OWNER'],
  protection: [0x1c, word, 'PROT'],
  privileges: [0x20, quad, 'PROCPRIV'],
  file: [0x30, counted(256), 'FILNAM'],
});
export type Kfe = View<typeof KFE>;

/** LIM marks a shareable ("linkable") image, and HDRRES one whose header stays in memory. */
export const KFE_FLAG_BITS = {
  PROTECT: 0,
  LIM: 1,
  PROCPRIV: 2,
  OPEN: 3,
  HDRRES: 4,
  SHARED: 5,
} as const;

/** A privileged library vector. Each routine's address is relative to its own field, and 0 is none. */
export const PLV = defineBlock('PLV', 0x20, {
  type: [0x0, long, 'TYPE'],
  version: [0x4, long, 'VERSION'],
  kernel: [0x8, long, 'KERNEL'],
  executive: [0xc, long, 'EXEC'],
  rundown: [0x10, long, 'USRUNDWN'],
  rms: [0x18, long, 'RMS'],
  check: [0x1c, long, 'CHECK'],
});
export const VECTOR_TYPE = { TYP_CMOD: 1, TYP_MSG: 2 } as const;

export const IMAGE_MODULES: readonly DefinitionModule[] = [
  starlet('PLV', blockSymbols(PLV), prefixed('PLV$C_', VECTOR_TYPE)),
  lib('KFE', blockSymbols(KFE), bitSymbols('KFE', KFE_FLAG_BITS)),
];
