// The I/O database, at its V4 offsets.
import { defineBlock, type View } from './block';
import { byte, bytes, counted, flag, long, quad, word } from './fields';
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
  ddt: [0xc, long, 'DDT'],
  /** For a disk, the three letters that name its file system. */
  fileSystem: [0x10, long, 'ACPD'],
  name: [0x14, counted(16), 'NAME'],
  driverName: [0x24, counted(16), 'DRVNAME'],
  /** Ours, since a controller may have no unit yet. */
  crb: [0x38, long, 'CRB'],
});
export type Ddb = View<typeof DDB>;

/** Unit control block: the part that every device has. */
export const UCB = defineBlock('UCB', 0x90, {
  ...FKB.fields,
  orb: [0x1c, long, 'ORB'],
  crb: [0x24, long, 'CRB'],
  ddb: [0x28, long, 'DDB'],
  ownerPid: [0x2c, long, 'PID'],
  next: [0x30, long, 'LINK'],
  characteristics: [0x38, long, 'DEVCHAR'],
  characteristics2: [0x3c, long, 'DEVCHAR2'],
  deviceClass: [0x40, byte, 'DEVCLASS'],
  deviceType: [0x41, byte, 'DEVTYPE'],
  bufferBytes: [0x42, word, 'DEVBUFSIZ'],
  dependent: [0x44, long, 'DEVDEPEND'],
  dependent2: [0x48, long, 'DEVDEPND2'],
  ioQueue: [0x4c, long, 'IOQFL'],
  ioQueueBack: [0x50, long, 'IOQBL'],
  unit: [0x54, word, 'UNIT'],
  bytesCharged: [0x56, word, 'CHARGE'],
  currentIrp: [0x58, long, 'IRP'],
  referenceCount: [0x5c, word, 'REFC'],
  deviceIpl: [0x5e, byte, 'DIPL'],
  allocationMode: [0x5f, byte, 'AMOD'],
  associatedMailbox: [0x60, long, 'AMB'],
  status: [0x64, word, 'STS'],
  deviceStatus: [0x68, word, 'DEVSTS'],
  /** The requests that wait for start I/O, and the one in progress. */
  queueLength: [0x6a, word, 'QLEN'],
  dueSecond: [0x6c, long, 'DUETIM'],
  operationCount: [0x70, long, 'OPCNT'],
  /** These three are copied from the request in progress. */
  buffer: [0x78, long, 'SVAPTE'],
  byteOffset: [0x7c, word, 'BOFF'],
  byteCount: [0x7e, word, 'BCNT'],
  retriesLeft: [0x80, byte, 'ERTCNT'],
  retryLimit: [0x81, byte, 'ERTMAX'],
  errorCount: [0x82, word, 'ERRCNT'],
  ddt: [0x88, long, 'DDT'],
  mediaId: [0x8c, long, 'MEDIA_ID'],
});
export type Ucb = View<typeof UCB>;

// prettier-ignore
export const UCB_STATUS_BITS = {
  TIM: 0, INT: 1, ERLOGIP: 2, CANCEL: 3, ONLINE: 4, POWER: 5, TIMOUT: 6, INTTYPE: 7, BSY: 8,
  MOUNTING: 9, DEADMO: 10, VALID: 11, UNLOAD: 12, TEMPLATE: 13,
} as const;

/** A mailbox never forks, so its lists take the place of the fork block. */
export const MAILBOX_UCB = defineBlock('UCB', 0x98, {
  ...UCB.fields,
  messages: [0x0, long, 'MB_MSGQ'],
  writeAsts: [0xc, long, 'MB_W_AST'],
  readAsts: [0x10, long, 'MB_R_AST'],
  bytesLeft: [0x18, word, 'BUFQUO'],
  quotaBytes: [0x1a, word, 'INIQUO'],
  chargedPid: [0x20, long, 'CPID'],
  messageCount: [0x44, word, 'MSGCNT'],
  nameHash: [0x90, long, 'MB_LNMHASH'],
});
export type MailboxUcb = View<typeof MAILBOX_UCB>;

/** In a mailbox's UCB$W_DEVSTS. */
export const MAILBOX_STATUS_BITS = { PRMMBX: 0, DELMBX: 1 } as const;

/** The offsets from 90 on are our own terminal driver's. */
export const TERMINAL_UCB = defineBlock('UCB', 0x1e0, {
  ...UCB.fields,
  typeAhead: [0x90, long, 'TT_TYPAHD'],
  controlYAsts: [0x94, long, 'TL_CTRLY'],
  controlCAsts: [0x98, long, 'TL_CTRLC'],
  outOfBandAsts: [0x9c, long, 'TL_BANDQUE'],
  loginPid: [0xa0, long, 'TL_CTLPID'],
  writeQueue: [0xa4, long, 'TT_WFLINK'],
  writeQueueBack: [0xa8, long, 'TT_WBLINK'],
  cursorState: [0xac, byte, 'TT_CURSOR'],
  isStopped: [0xad, flag, 'TT_CTRLS'],
  isDiscarding: [0xae, flag, 'TT_CTRLO'],
  isInserting: [0xaf, flag, 'TT_INSERT'],
  column: [0xb0, word, 'TT_COLUMN'],
  editOffset: [0xb2, word, 'TT_LINOFF'],
  hasAnnouncedInput: [0xb4, flag, 'TT_NOTIF'],
  /** A bit for each class that SET BROADCAST has turned off. */
  refusedBroadcasts: [0xb8, quad, 'TL_BRKTHRU'],
  /** A key that takes several bytes, as far as it has come. */
  partialKey: [0xc0, counted(32), 'TT_ESCSEQ'],
  partialKeyBytes: [0xc0, byte, 'TT_ESCLEN'],
  lastLine: [0xe0, counted(256), 'TT_RECALL'],
});
export type TerminalUcb = View<typeof TERMINAL_UCB>;

export const DISK_UCB = defineBlock('UCB', 0xb4, {
  ...UCB.fields,
  blockCount: [0xb0, long, 'MAXBLOCK'],
});

export const PRINTER_UCB = defineBlock('UCB', 0x98, {
  ...UCB.fields,
  mutex: [0x90, long, 'LP_MUTEX'],
  isMidRecord: [0x94, flag, 'LP_CURSOR'],
});
export type PrinterUcb = View<typeof PRINTER_UCB>;

/** Object rights block: who owns a unit, and who else may use it. It follows the UCB. */
export const ORB = defineBlock('ORB', 0x20, {
  ownerUic: [0x0, long, 'OWNER'],
  ...POOL_HEADER,
  protection: [0x18, word, 'PROT'],
});
export type Orb = View<typeof ORB>;

/** I/O request packet. It becomes the ACB that reports its own completion. */
export const IRP = defineBlock('IRP', 0xc4, {
  ...AST_FIELDS,
  astQueue: [0x0, long, 'IOQFL'],
  astQueueBack: [0x4, long, 'IOQBL'],
  window: [0x18, long, 'WIND'],
  ucb: [0x1c, long, 'UCB'],
  func: [0x20, word, 'FUNC'],
  eventFlag: [0x22, byte, 'EFN'],
  priority: [0x23, byte, 'PRI'],
  iosb: [0x24, long, 'IOSB'],
  channel: [0x28, word, 'CHAN'],
  status: [0x2a, word, 'STS'],
  /** The system buffer or, in direct I/O, the page table entry of the caller's first page. */
  buffer: [0x2c, long, 'SVAPTE'],
  bytesCharged: [0x30, word, 'BOFF'],
  byteOffset: [0x30, word, 'BOFF'],
  byteCount: [0x32, long, 'BCNT'],
  ioStatus1: [0x38, long, 'IOST1'],
  ioStatus2: [0x3c, long, 'IOST2'],
  /** Until the request ends, its driver keeps other things where the status will go. */
  media: [0x38, long, 'MEDIA'],
  carriageControl: [0x3c, long, 'CARCON'],
  bytesDone: [0x40, long, 'ABCNT'],
  originalByteCount: [0x44, long, 'OBCNT'],
  firstBlock: [0x48, long, 'SEGVBN'],
  sequenceNumber: [0x50, long, 'SEQNUM'],
  accessRights: [0x58, long, 'ARB'],
  /** Ours: the address of a direct request's buffer, for as long as its pages are locked. */
  lockedBuffer: [0x5c, long, 'UVA'],
});
export type Irp = View<typeof IRP>;

// prettier-ignore
export const IRP_STATUS_BITS = {
  BUFIO: 0, FUNC: 1, PAGIO: 2, COMPLX: 3, VIRTUAL: 4, CHAINED: 5, SWAPIO: 6, DIAGBUF: 7, PHYSIO: 8,
  TERMIO: 9, MBXIO: 10,
} as const;

/** The header of a buffered request's system buffer. */
export const BUFIO = defineBlock('BUFIO', 0xc, {
  data: [0x0, long, 'PKTDATA'],
  userAddress: [0x4, long, 'UVA'],
  ...POOL_HEADER,
});

/** A terminal read's system buffer. The prompt follows, and then the text. */
export const READ_BUFFER = defineBlock('TTY', 0x3c, {
  ...BUFIO.fields,
  modifiers: [0xc, long, 'RB_MOD'],
  timeoutSeconds: [0x10, long, 'RB_TIMOS'],
  initialOffset: [0x14, word, 'RB_LINOFF'],
  hasTerminators: [0x16, flag, 'RB_TERMSET'],
  terminators: [0x1c, bytes(32), 'RB_TERM'],
});
export type ReadBuffer = View<typeof READ_BUFFER>;

/** The header of a message in a mailbox. It becomes the system buffer of the read that takes it. */
export const MESSAGE = defineBlock('MBMSG', 0x18, {
  queue: [0x0, long, 'FLINK'],
  queueBack: [0x4, long, 'BLINK'],
  ...POOL_HEADER,
  isEndOfFile: [0xb, flag, 'EOF'],
  lengthBytes: [0xc, word, 'DATASIZE'],
  /** The write that waits for it to be read, if any. */
  writer: [0x10, long, 'IRP'],
  senderPid: [0x14, long, 'PID'],
});
export type MailboxMessage = View<typeof MESSAGE>;

/** A request to be told of something by AST. It waits in a list on a UCB, and becomes the ACB. */
export const ATTENTION = defineBlock('TAST', 0x24, {
  ...AST_FIELDS,
  next: [0x0, long, 'FLINK'],
  channel: [0x1c, word, 'CHAN'],
  includesKey: [0x1e, flag, 'INCLUDE'],
  keyMask: [0x20, long, 'MASK'],
});
export type Attention = View<typeof ATTENTION>;

/** The header of a terminal's type-ahead ring. */
export const TYPAHD = defineBlock('TYPAHD', 0xc, {
  first: [0x0, long, 'GET'],
  count: [0x4, long, 'INAHD'],
  ...POOL_HEADER,
});

/** Device information block, as $GETCHN and $GETDEV give it. */
export const DIB = defineBlock('DIB', 0x74, {
  characteristics: [0x0, long, 'DEVCHAR'],
  deviceClass: [0x4, byte, 'DEVCLASS'],
  deviceType: [0x5, byte, 'DEVTYPE'],
  bufferBytes: [0x6, word, 'DEVBUFSIZ'],
  dependent: [0x8, long, 'DEVDEPEND'],
  unit: [0xc, word, 'UNIT'],
  nameOffset: [0xe, word, 'DEVNAMOFF'],
  ownerPid: [0x10, long, 'PID'],
  ownerUic: [0x14, long, 'OWNUIC'],
  protection: [0x18, word, 'VPROT'],
  errorCount: [0x1a, word, 'ERRCNT'],
  operationCount: [0x1c, long, 'OPCNT'],
  volumeNameOffset: [0x20, word, 'VOLNAMOFF'],
  recordBytes: [0x22, word, 'RECORDSIZ'],
  name: [0x24, counted(16), 'DEVNAME'],
  blockCount: [0x70, long, 'MAXBLOCK'],
});

/** Window control block. It stands for a file that is open on a channel, and maps no blocks. */
export const WCB = defineBlock('WCB', 0x14, {
  ...POOL_HEADER,
  pid: [0xc, long, 'PID'],
  ucb: [0x10, long, 'ORGUCB'],
});

/** Channel control block, in P1 space. A free one has access mode 0; others hold the mode plus 1. */
export const CCB = defineBlock('CCB', 0x10, {
  ucb: [0x0, long, 'UCB'],
  /** Set while a file is open on the channel. */
  window: [0x4, long, 'WIND'],
  hasMailbox: [0x8, flag, 'STS'],
  modePlusOne: [0x9, byte, 'AMOD'],
  pendingCount: [0xa, word, 'IOC'],
});
export type Ccb = View<typeof CCB>;
