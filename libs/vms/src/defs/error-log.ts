// Entries in the error log's buffer.
import { blockSymbols, defineBlock } from './block';
import { byte, counted, long, quad, word } from './fields';
import { lib, prefixed } from './symbols';

/** Each kind of entry, and the name and number of its EMB$C_ symbol. */
const ERROR_KINDS = {
  'device error': ['DE', 1],
  'machine check': ['MC', 2],
  'start-up': ['CS', 32],
  'power fail': ['WS', 36],
  'fatal bugcheck': ['CR', 37],
  'time stamp': ['TS', 38],
  message: ['SS', 39],
  bugcheck: ['SBC', 40],
  'device timeout': ['DT', 96],
  port: ['DA', 98],
} as const;
export type ErrorKind = keyof typeof ERROR_KINDS;

export const errorTypeOf = (kind: ErrorKind): number => ERROR_KINDS[kind][1];
export const errorKindOf = (type: number): ErrorKind | undefined =>
  (Object.keys(ERROR_KINDS) as ErrorKind[]).find((kind) => errorTypeOf(kind) === type);

/** What lies just before each entry. */
export const EMB_PREFIX = defineBlock('EMB', 4, {
  /** With this prefix. */
  sizeBytes: [0, word, 'SIZE'],
  state: [3, byte, 'VALID'],
});
export const EMB_STATE = { FILLING: 0, VALID: 1, TAKEN: 2 } as const;

export const EMB = defineBlock('EMB', 16, {
  systemId: [0, long, 'HD_SID'],
  type: [4, word, 'HD_ENTRY'],
  time: [6, quad, 'HD_TIME'],
  sequence: [14, word, 'HD_ERRSEQ'],
});

/** What follows the header in the system's own kinds of entry. Text fills the rest. */
export const EMB_BODY = defineBlock('EMB', 44, {
  device: [0, counted(16), 'DV_NAME'],
  errorCount: [16, long, 'DV_ERRCNT'],
  operationCount: [20, long, 'DV_OPCNT'],
  pid: [24, long, 'PID'],
  process: [28, counted(16), 'LNAME'],
});

const TYPES = Object.fromEntries(Object.values(ERROR_KINDS));

export const ERROR_LOG_MODULE = lib(
  'EMB',
  blockSymbols(EMB),
  { EMB$C_HD_LENGTH: EMB.lengthBytes, EMB$K_HD_LENGTH: EMB.lengthBytes },
  prefixed('EMB$C_', TYPES),
  prefixed('EMB$K_', TYPES),
);
