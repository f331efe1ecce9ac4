// Argument descriptors, as the procedure calling standard lays them out.
import { defineBlock, type View } from './block';
import { byte, long, word } from './fields';
import { prefixed, starlet } from './symbols';

export const DSC = defineBlock('DSC', 8, {
  length: [0, word, 'LENGTH'],
  type: [2, byte, 'DTYPE'],
  class: [3, byte, 'CLASS'],
  pointer: [4, long, 'POINTER'],
});
export type Dsc = View<typeof DSC>;

/** S is a fixed string, D a dynamic one, A an array, and VS has its length in front of its text. */
export const DESCRIPTOR_CLASS = { Z: 0, S: 1, D: 2, A: 4, P: 5, SD: 9, NCA: 10, VS: 11 } as const;

// prettier-ignore
export const DATA_TYPE = {
  Z: 0, V: 1, BU: 2, WU: 3, LU: 4, QU: 5, B: 6, W: 7, L: 8, Q: 9, F: 10, D: 11, FC: 12, DC: 13, T: 14,
  NU: 15, NL: 16, NLO: 17, NR: 18, NRO: 19, NZ: 20, P: 21, ZI: 22, ZEM: 23, DSC: 24, OU: 25, O: 26,
  G: 27, H: 28, ADT: 35, VT: 37,
} as const;

// prettier-ignore
export const DESCRIPTOR_MODULE = starlet(
  'DSC',
  prefixed('DSC$', {
    W_LENGTH: 0, W_MAXSTRLEN: 0, B_DTYPE: 2, B_CLASS: 3, A_POINTER: 4, B_SCALE: 8, B_DIGITS: 9,
    B_AFLAGS: 10, B_DIMCT: 11, L_ARSIZE: 12, A_A0: 16,
  }),
  ...['DSC$K_', 'DSC$C_'].map((prefix) => prefixed(prefix, { Z_BLN: 8, S_BLN: 8, D_BLN: 8, VS_BLN: 8 })),
  prefixed('DSC$K_DTYPE_', DATA_TYPE),
  prefixed('DSC$K_CLASS_', DESCRIPTOR_CLASS),
);
