// Logical names: their block, and the constants of the services.
import { defineBlock, type View } from './block';
import { byte, long, word } from './fields';
import { POOL_HEADER } from './process-blocks';

/**
 * Logical name block, in a layout of our own. The name follows it, and then each translation as a
 * byte of attributes and a counted string.
 */
export const LNMB = defineBlock('LNMB', 0x12, {
  next: [0x0, long, 'FLINK'],
  hash: [0x4, long, 'HASH'],
  ...POOL_HEADER,
  mode: [0xb, byte, 'ACMODE'],
  /** The UIC group whose table it is in, the key of a created table, or 0. */
  group: [0xc, word, 'GROUP'],
  attributes: [0xe, byte, 'FLAGS'],
  translationCount: [0xf, byte, 'XCOUNT'],
  nameLength: [0x11, byte, 'NAMELEN'],
});
export type Lnmb = View<typeof LNMB>;

// prettier-ignore
export const LNM_ITEM = {
  INDEX: 1, STRING: 2, ATTRIBUTES: 3, TABLE: 4, LENGTH: 5, ACMODE: 6, MAX_INDEX: 7,
} as const;

// prettier-ignore
export const LNM_FLAG_BITS = {
  NO_ALIAS: 0, CONFINE: 1, CRELOG: 2, TABLE: 3, CONCEALED: 8, TERMINAL: 9, EXISTS: 10,
  CREATE_IF: 24, CASE_BLIND: 25,
} as const;

export const LNM_LIMITS = { TABNAMLEN: 31, NAMLENGTH: 255, MAXDEPTH: 10 } as const;
