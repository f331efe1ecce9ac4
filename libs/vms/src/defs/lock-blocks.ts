// The lock manager's blocks and constants, with their V4 offsets and values.
import { defineBlock, type View } from './block';
import { byte, bytes, long, signedByte, word } from './fields';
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

/**
 * Lock block. It starts as an ACB does, and serves as one. A waiting request has no AST to deliver,
 * and a master copy never has, so they put those fields to other uses.
 */
export const LKB = defineBlock('LKB', 0x60, {
  ...AST_FIELDS,
  /** A waiting request's number in its resource's queue. */
  place: [0x10, long, 'RQSEQNM'],
  extendedPid: [0x14, long, 'EPID'],
  kernelAst: [0x18, long, 'KAST'],
  dueTime: [0x18, long, 'DUETIME'],
  completionAst: [0x1c, long, 'CPLASTADR'],
  blockingAst: [0x20, long, 'BLKASTADR'],
  statusBlock: [0x24, long, 'LKSB'],
  deadlockPriority: [0x24, long, 'DLCKPRI'],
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
  blockingAstMode: [0x4e, byte, 'BLKRMOD'],
  /** How often the request has gone to a node that was not the master after all. */
  missCount: [0x4f, byte, 'MISSES'],
  resource: [0x50, long, 'RSB'],
  remoteId: [0x54, long, 'REMLKID'],
  csid: [0x58, long, 'CSID'],
  blockingAstParameter: [0x58, long, 'BLKASTPRM'],
  /** Takes the place of BLKASTADR if the request is granted. */
  requestedBlockingAst: [0x5c, long, 'RQBLKAST'],
});
export type Lkb = View<typeof LKB>;

/** Bit numbers in LKB$W_STATUS. Those from 9 up are ours. */
export const LKB_STATUS_BITS = {
  /** The completion AST is still to be delivered. */
  DCPLAST: 0,
  /** The blocking AST is still to be delivered. */
  DBLKAST: 1,
  /** The latest request had to wait. */
  ASYNC: 2,
  /** The holder has been told, since the last grant, that it blocks someone. */
  BLKASTQED: 3,
  MSTCPY: 4,
  NOQUOTA: 5,
  TIMOUTQ: 6,
  /** The holder is to be told when it blocks someone. */
  ARMED: 9,
  /** The block is in an AST queue. */
  ACBINUSE: 10,
  /** The request is on its way to another node, or the answer on its way back. */
  REPLYDUE: 11,
  /** The latest request's outcome has not reached its caller. */
  INPROGRESS: 12,
  /** The request has missed its master too often, and is to be sent again a little later. */
  PARKED: 13,
} as const;

/** How many locks have each of the six modes, a word for each, and then a mask of the modes in use. */
const MODE_TALLY = bytes(14);

/** Resource block. V4's ends with the name; the fields after that are ours. */
export const RSB = defineBlock('RSB', 0xb0, {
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
  /** Ours. In a directory entry, a bit for each member that has failed to catch the master. */
  heirs: [0x46, word, 'HEIRS'],
  parent: [0x48, long, 'PARENT'],
  group: [0x4c, word, 'GROUP'],
  accessMode: [0x4e, byte, 'RMOD'],
  nameLength: [0x4f, byte, 'RSNLEN'],
  name: [0x50, bytes(MAX_RESOURCE_NAME_BYTES), 'RESNAM'],
  resourceList: [0x70, long, 'LISTFL'],
  resourceListBack: [0x74, long, 'LISTBL'],
  /** The LKBs that point here, whether or not they are in a queue yet. */
  lockCount: [0x78, long, 'LCKCNT'],
  lastPlace: [0x7c, long, 'RQSEQNM'],
  held: [0x80, MODE_TALLY, 'HELD'],
  wanted: [0x90, MODE_TALLY, 'WANTED'],
  armed: [0xa0, MODE_TALLY, 'ARMED'],
});
export type Rsb = View<typeof RSB>;

/** Bit numbers in RSB$W_STATUS. NOMASTER is ours: RSB$L_CSID means nothing while it is set. */
export const RSB_STATUS_BITS = { DIRENTRY: 0, VALINVLD: 1, NOMASTER: 2 } as const;
