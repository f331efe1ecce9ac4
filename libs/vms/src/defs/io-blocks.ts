// The I/O database, at its V4 offsets.
import { defineBlock, type View } from './block';
import { byte, counted, long, word } from './fields';
import { AST_FIELDS, POOL_HEADER } from './process-blocks';

/** Fork block: the little context a driver keeps while it waits to run at a lower IPL. */
export const FKB = defineBlock('FKB', 0x18, {
  forkQueue: [0x0, long, 'FQFL'],
  forkQueueBack: [0x4, long, 'FQBL'],
  ...POOL_HEADER,
  forkIpl: [0xb, byte, 'FIPL'],
  routine: [0xc, long, 'FPC'],
  r3: [0x10, long, 'FR3'],
  r4: [0x14, long, 'FR4'],
});
export type Fkb = View<typeof FKB>;

/** Device data block: one controller, such as TTA. */
export const DDB = defineBlock('DDB', 0x44, {
  next: [0x0, long, 'LINK'],
  firstUnit: [0x4, long, 'UCB'],
  ...POOL_HEADER,
  name: [0x14, counted(16), 'NAME'],
  driverName: [0x24, counted(16), 'DRVNAME'],
});
export type Ddb = View<typeof DDB>;

/** Unit control block. The fields from 90 on are our terminal driver's. */
export const UCB = defineBlock('UCB', 0xb0, {
  ...FKB.fields,
  ddb: [0x28, long, 'DDB'],
  ownerPid: [0x2c, long, 'PID'],
  next: [0x30, long, 'LINK'],
  deviceClass: [0x40, byte, 'DEVCLASS'],
  width: [0x42, word, 'DEVBUFSIZ'],
  characteristics: [0x44, long, 'DEVDEPEND'],
  ioQueue: [0x4c, long, 'IOQFL'],
  ioQueueBack: [0x50, long, 'IOQBL'],
  unit: [0x54, word, 'UNIT'],
  currentIrp: [0x58, long, 'IRP'],
  referenceCount: [0x5c, word, 'REFC'],
  status: [0x64, word, 'STS'],
  operationCount: [0x70, long, 'OPCNT'],
  typeAhead: [0x90, long, 'TT_TYPAHD'],
  controlYAst: [0x94, long, 'TL_CTRLY'],
  controlCAst: [0x98, long, 'TL_CTRLC'],
  cursorState: [0x9c, byte, 'TT_CURSOR'],
});
export type Ucb = View<typeof UCB>;

/** I/O request packet. It becomes the ACB that reports its own completion. */
export const IRP = defineBlock('IRP', 0xc4, {
  ...AST_FIELDS,
  astQueue: [0x0, long, 'IOQFL'],
  astQueueBack: [0x4, long, 'IOQBL'],
  window: [0x18, long, 'WIND'],
  ucb: [0x1c, long, 'UCB'],
  func: [0x20, word, 'FUNC'],
  eventFlag: [0x22, byte, 'EFN'],
  iosb: [0x24, long, 'IOSB'],
  channel: [0x28, word, 'CHAN'],
  status: [0x2a, word, 'STS'],
  buffer: [0x2c, long, 'SVAPTE'],
  bytesCharged: [0x30, word, 'BOFF'],
  byteCount: [0x32, long, 'BCNT'],
  ioStatus1: [0x38, long, 'IOST1'],
  ioStatus2: [0x3c, long, 'IOST2'],
  bytesDone: [0x40, long, 'ABCNT'],
});
export type Irp = View<typeof IRP>;

export const IRP_STATUS_BITS = { BUFIO: 0, FUNC: 1, TERMIO: 9 } as const;

/** The header of a buffered request's system buffer. A terminal read keeps its prompt first. */
export const BUFIO = defineBlock('BUFIO', 0xc, {
  data: [0x0, long, 'PKTDATA'],
  userAddress: [0x4, long, 'UVA'],
  ...POOL_HEADER,
});

/** The header of a terminal's type-ahead ring. */
export const TYPAHD = defineBlock('TYPAHD', 0xc, {
  first: [0x0, long, 'GET'],
  count: [0x4, long, 'INAHD'],
  ...POOL_HEADER,
});

/** Channel control block, in P1 space. A free one has access mode 0; others hold the mode plus 1. */
export const CCB = defineBlock('CCB', 0x10, {
  ucb: [0x0, long, 'UCB'],
  modePlusOne: [0x9, byte, 'AMOD'],
  pendingCount: [0xa, word, 'IOC'],
});
export type Ccb = View<typeof CCB>;

// prettier-ignore
export const IO_FUNCTION = {
  WRITEPBLK: 0xb, READPBLK: 0xc, WRITELBLK: 0x20, READLBLK: 0x21, SETMODE: 0x23, SENSEMODE: 0x27,
  WRITEOF: 0x28, WRITEVBLK: 0x30, READVBLK: 0x31, READPROMPT: 0x37,
} as const;

// prettier-ignore
export const IO_MODIFIER_BITS = {
  NOECHO: 6, NOW: 6, CANCTRLO: 6, TIMED: 7, CTRLYAST: 7, CVTLOW: 8, CTRLCAST: 8, NOFORMAT: 8,
  NOFILTR: 9, PURGE: 11, TRMNOECHO: 12,
} as const;
