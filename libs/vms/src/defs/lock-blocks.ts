// The lock manager's blocks and constants, with their V4 offsets and values.
import { defineBlock, type View } from './block';
import { byte, bytes, counted, long, signedByte, word } from './fields';
import { AST_FIELDS, POOL_HEADER } from './process-blocks';

/** LCK$K_xxMODE. */
export const LOCK_MODE = { NL: 0, CR: 1, CW: 2, PR: 3, PW: 4, EX: 5 } as const;

/** Bit numbers in the flags of $ENQ. QUECVT and EXPEDITE came after V4. */
// prettier-ignore
export const ENQ_FLAG_BITS = {
  VALBLK: 0, CONVERT: 1, NOQUEUE: 2, SYNCSTS: 3, SYSTEM: 4, NOQUOTA: 5, CVTSYS: 6, RECOVER: 7,
  PROTECT: 8, NODLCKWT: 9, NODLCKBLK: 10, EXPEDITE: 11, QUECVT: 12,
} as const;

/** Bit numbers in the flags of $DEQ. */
export const DEQ_FLAG_BITS = { DEQALL: 0, CANCEL: 1, INVVALBLK: 2 } as const;

/** LKB$B_STATE: one of the three queues, or in none while another node's answer is due. */
// prettier-ignore
export const LOCK_STATE = {
  GRANTED: 1, CONVERT: 0, WAITING: -1, RETRY: -2, SCSWAIT: -3, RSPNOTQED: -4, RSPQUEUED: -5,
  RSPGRANTD: -6, RSPDOLOCL: -7, RSPRESEND: -8,
} as const;

/** $GETLKI item codes. */
// prettier-ignore
export const LKI = {
  PID: 256, STATE: 257, PARENT: 258, LCKREFCNT: 259, LOCKID: 260, REMLKID: 261,
  NAMSPACE: 512, RESNAM: 513, RSBREFCNT: 514, VALBLK: 515, SYSTEM: 516, LCKCOUNT: 517,
  BLOCKEDBY: 518, BLOCKING: 519, LOCKS: 520,
} as const;

/** One entry of the lists that $GETLKI returns. */
export const LKI_ENTRY = defineBlock('LKI', 24, {
  lockId: [0x0, long, 'LOCKID'],
  extendedPid: [0x4, long, 'PID'],
  masterCsid: [0x8, long, 'SYSID'],
  requestedMode: [0xc, byte, 'RQMODE'],
  grantedMode: [0xd, byte, 'GRMODE'],
  state: [0xe, signedByte, 'QUEUE'],
  remoteId: [0x10, long, 'REMLKID'],
  remoteCsid: [0x14, long, 'REMSYSID'],
});

export const VALUE_BLOCK_BYTES = 16;
export const MAX_RESOURCE_NAME_BYTES = 31;

/** Lock block. It starts as an ACB does, and serves as one. */
export const LKB = defineBlock('LKB', 0x60, {
  ...AST_FIELDS,
  extendedPid: [0x14, long, 'EPID'],
  kernelAst: [0x18, long, 'KAST'],
  dueTime: [0x18, long, 'DUETIME'],
  completionAst: [0x1c, long, 'CPLASTADR'],
  blockingAst: [0x20, long, 'BLKASTADR'],
  statusBlock: [0x24, long, 'LKSB'],
  flags: [0x28, word, 'FLAGS'],
  status: [0x2a, word, 'STATUS'],
  completionStatus: [0x2c, long, 'LKST1'],
  id: [0x30, long, 'LKID'],
  requestedMode: [0x34, byte, 'RQMODE'],
  grantedMode: [0x35, byte, 'GRMODE'],
  state: [0x36, signedByte, 'STATE'],
  eventFlag: [0x37, byte, 'EFN'],
  stateQueue: [0x38, long, 'SQFL'],
  stateQueueBack: [0x3c, long, 'SQBL'],
  ownerQueue: [0x40, long, 'OWNQFL'],
  ownerQueueBack: [0x44, long, 'OWNQBL'],
  parent: [0x48, long, 'PARENT'],
  sublockCount: [0x4c, word, 'REFCNT'],
  resource: [0x50, long, 'RSB'],
  remoteId: [0x54, long, 'REMLKID'],
  csid: [0x58, long, 'CSID'],
});
export type Lkb = View<typeof LKB>;

/** Resource block. The name follows it. */
export const RSB = defineBlock('RSB', 0x50, {
  hashChain: [0x0, long, 'HSHCHN'],
  hashChainBack: [0x4, long, 'HSHCHNBK'],
  ...POOL_HEADER,
  depth: [0xb, byte, 'DEPTH'],
  groupMode: [0xc, byte, 'GGMODE'],
  conversionMode: [0xd, byte, 'CGMODE'],
  status: [0xe, word, 'STATUS'],
  grantedQueue: [0x10, long, 'GRQFL'],
  grantedQueueBack: [0x14, long, 'GRQBL'],
  conversionQueue: [0x18, long, 'CVTQFL'],
  conversionQueueBack: [0x1c, long, 'CVTQBL'],
  waitQueue: [0x20, long, 'WTQFL'],
  waitQueueBack: [0x24, long, 'WTQBL'],
  value: [0x28, bytes(VALUE_BLOCK_BYTES, 'Q'), 'VALBLK'],
  masterCsid: [0x38, long, 'CSID'],
  valueSequence: [0x3c, long, 'VALSEQNUM'],
  subresourceCount: [0x40, word, 'REFCNT'],
  blockingAstCount: [0x42, word, 'BLKASTCNT'],
  hash: [0x44, word, 'HASHVAL'],
  parent: [0x48, long, 'PARENT'],
  group: [0x4c, word, 'GROUP'],
  accessMode: [0x4e, byte, 'RMOD'],
  name: [0x4f, counted(MAX_RESOURCE_NAME_BYTES + 1), 'RSNLEN'],
});
export type Rsb = View<typeof RSB>;
