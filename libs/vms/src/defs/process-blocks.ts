// The blocks that describe a process, at their V4 offsets. A field that heads a queue is its forward
// link; the backward link follows it.
import { defineBlock, type View } from './block';
import { byte, bytes, counted, long, padded, quad, signedWord, word } from './fields';

/** What every block from pool has after its two links. */
export const POOL_HEADER = { size: [0x8, word, 'SIZE'], type: [0xa, byte, 'TYPE'] } as const;

/** Software process control block. Priorities are stored as 31 minus the one that is displayed. */
export const PCB = defineBlock('PCB', 0x120, {
  stateQueue: [0x0, long, 'SQFL'],
  stateQueueBack: [0x4, long, 'SQBL'],
  ...POOL_HEADER,
  priority: [0xb, byte, 'PRI'],
  astActiveModes: [0xc, byte, 'ASTACT'],
  astEnabledModes: [0xd, byte, 'ASTEN'],
  mutexCount: [0xe, word, 'MTXCNT'],
  astQueue: [0x10, long, 'ASTQFL'],
  astQueueBack: [0x14, long, 'ASTQBL'],
  hardwarePcb: [0x18, long, 'PHYPCB'],
  owner: [0x1c, long, 'OWNER'],
  /** Where it was last put in the swap file. 0 if it has never been there. */
  swapBlock: [0x20, long, 'WSSWP'],
  status: [0x24, long, 'STS'],
  savedPriority: [0x28, byte, 'PRISAV'],
  savedBasePriority: [0x29, byte, 'PRIBSAV'],
  /** How deep it is in the XQP, where it can be neither deleted nor suspended. */
  xqpDepth: [0x2a, byte, 'DPC'],
  authorizedPriority: [0x2b, byte, 'AUTHPRI'],
  state: [0x2c, word, 'STATE'],
  waitCluster: [0x2e, byte, 'WEFC'],
  basePriority: [0x2f, byte, 'PRIB'],
  /** Direct requests in progress. Each needs the page tables, so the process cannot be swapped. */
  transferCount: [0x30, word, 'APTCNT'],
  terminationMailbox: [0x32, word, 'TMBU'],
  globalPageCount: [0x34, word, 'GPGCNT'],
  privatePageCount: [0x36, word, 'PPGCNT'],
  astsLeft: [0x38, word, 'ASTCNT'],
  bufferedIoLeft: [0x3a, word, 'BIOCNT'],
  bufferedIoLimit: [0x3c, word, 'BIOLM'],
  directIoLeft: [0x3e, word, 'DIOCNT'],
  directIoLimit: [0x40, word, 'DIOLM'],
  subprocessCount: [0x42, word, 'PRCCNT'],
  terminal: [0x44, counted(8), 'TERMINAL'],
  waitMask: [0x4c, long, 'EFWM'],
  pqb: [0x4c, long, 'PQB'],
  eventFlags0: [0x50, long, 'EFCS'],
  eventFlags1: [0x54, long, 'EFCU'],
  commonCluster2: [0x58, long, 'EFC2P'],
  commonCluster3: [0x5c, long, 'EFC3P'],
  pid: [0x60, long, 'PID'],
  extendedPid: [0x64, long, 'EPID'],
  extendedOwner: [0x68, long, 'EOWNER'],
  header: [0x6c, long, 'PHD'],
  name: [0x70, counted(16), 'LNAME'],
  jib: [0x80, long, 'JIB'],
  privileges: [0x84, quad, 'PRIV'],
  accessRights: [0x8c, long, 'ARB'],
  uic: [0xbc, long, 'UIC'],
  member: [0xbc, word, 'MEM'],
  group: [0xbe, word, 'GRP'],
  /** Ours: the ACB that deletes the process, so that deletion needs no pool. */
  deletionAcb: [0xc0, long, 'DELACB'],
  /** Ours too: seven pairs of a rights identifier and its attributes, ended early by a zero. */
  rights: [0xc4, bytes(56), 'RIGHTS'],
  /** Always empty. */
  accessList: [0xfc, long, 'ACLFL'],
  accessListBack: [0x100, long, 'ACLBL'],
  lockQueue: [0x104, long, 'LOCKQFL'],
  lockQueueBack: [0x108, long, 'LOCKQBL'],
  deadlockPriority: [0x10c, long, 'DLCKPRI'],
  defaultProtection: [0x114, long, 'DEFPROT'],
  /** EXE$GL_ABSTIM when it last began a wait, ended a quantum or was inswapped. */
  waitTime: [0x118, long, 'WAITIME'],
});
export type Pcb = View<typeof PCB>;

/** Bit numbers in PCB$L_STS. */
// prettier-ignore
export const PCB_STATUS_BITS = {
  RES: 0, DELPEN: 1, FORCPEN: 2, INQUAN: 3, PSWAPM: 4, RESPEN: 5, SSFEXC: 6, SSFEXCE: 7,
  SSFEXCS: 8, SSFEXCU: 9, SSRWAIT: 10, SUSPEN: 11, WAKEPEN: 12, WALL: 13, BATCH: 14, NOACNT: 15,
  SWPVBN: 16, ASTPEN: 17, PHDRES: 18, HIBER: 19, LOGIN: 20, NETWRK: 21, PWRAST: 22, NODELET: 23,
  DISAWS: 24, INTER: 25, RECOVER: 26, SECAUDIT: 27,
} as const;

/** Process header. The hardware PCB, which SVPCTX and LDPCTX use, starts at PHD$L_PCB. */
export const PHD = defineBlock('PHD', 0x17c, {
  privileges: [0x0, quad, 'PRIVMSK'],
  workingSetList: [0x8, word, 'WSLIST'],
  authorizedQuota: [0xa, word, 'WSAUTH'],
  workingSetLocked: [0xc, word, 'WSLOCK'],
  workingSetFluid: [0xe, word, 'WSDYN'],
  workingSetNext: [0x10, word, 'WSNEXT'],
  workingSetLast: [0x12, word, 'WSLAST'],
  authorizedExtent: [0x14, word, 'WSAUTHEXT'],
  workingSetExtent: [0x16, word, 'WSEXTENT'],
  workingSetQuota: [0x18, word, 'WSQUOTA'],
  defaultWorkingSet: [0x1a, word, 'DFWSCNT'],
  sectionTableOffset: [0x20, long, 'PSTBASOFF'],
  sectionCount: [0x24, word, 'PSTLAST'],
  firstFreeP0: [0x28, long, 'FREP0VA'],
  /** How many more pages VIRTUALPAGECNT allows. */
  freeEntryCount: [0x2c, long, 'FREPTECNT'],
  firstFreeP1: [0x30, long, 'FREP1VA'],
  /** The most pages that one fault reads. */
  faultCluster: [0x34, byte, 'DFPFC'],
  cpuTicks: [0x38, long, 'CPUTIM'],
  quantum: [0x3c, signedWord, 'QUANT'],
  quantumByte: [0x3c, byte, 'QUANT'],
  subprocessLimit: [0x3e, word, 'PRCLM'],
  astLimit: [0x40, word, 'ASTLM'],
  balanceSlot: [0x42, word, 'PHVINDEX'],
  pageFaults: [0x4c, long, 'PAGEFLTS'],
  workingSetSize: [0x50, word, 'WSSIZE'],
  swapSize: [0x52, word, 'SWAPSIZE'],
  directIoCount: [0x54, long, 'DIOCNT'],
  bufferedIoCount: [0x58, long, 'BIOCNT'],
  cpuLimit: [0x5c, long, 'CPULIM'],
  /** The access mode that is next told to exit when the CPU limit expires. */
  cpuLimitMode: [0x60, byte, 'CPUMODE'],
  /** The fluid pages that it is guaranteed, and how many more its limit has room for. */
  guaranteedPages: [0x74, word, 'WSFLUID'],
  extraPages: [0x76, word, 'EXTDYNWS'],
  hardwarePcb: [0x78, long, 'PCB'],
  kernelSp: [0x78, long, 'KSP'],
  executiveSp: [0x7c, long, 'ESP'],
  supervisorSp: [0x80, long, 'SSP'],
  userSp: [0x84, long, 'USP'],
  r0: [0x88, long, 'R0'],
  ap: [0xb8, long, 'R12'],
  fp: [0xbc, long, 'R13'],
  pc: [0xc0, long, 'PC'],
  psl: [0xc4, long, 'PSL'],
  p0Base: [0xc8, long, 'P0BR'],
  p0LengthAndAstLevel: [0xcc, long, 'P0LRASTL'],
  astLevel: [0xcf, byte, 'ASTLVL'],
  p1Base: [0xd0, long, 'P1BR'],
  p1Length: [0xd4, long, 'P1LR'],
  authorizedPrivileges: [0xe0, quad, 'AUTHPRIV'],
  imagePrivileges: [0xe8, quad, 'IMAGPRIV'],
  imageCount: [0xf4, long, 'IMGCNT'],
  faultRate: [0xf8, long, 'PFLTRATE'],
  faultsAtLastSample: [0xfc, long, 'PFLREF'],
  ticksAtLastSample: [0x100, long, 'TIMREF'],
  pageReads: [0x108, long, 'PGFLTIO'],
  authorizedPriority: [0x10c, byte, 'AUTHPRI'],
  extraCpuTicks: [0x110, long, 'EXTRACPU'],
  /** These three are ours. */
  peakWorkingSet: [0x170, long, 'WSPEAK'],
  peakVirtualPages: [0x174, long, 'VIRTPEAK'],
  pagesLeftBehind: [0x178, long, 'SWAPKEPT'],
});
export type Phd = View<typeof PHD>;

/** Job information block: the quotas that a process shares with its subprocesses. */
export const JIB = defineBlock('JIB', 0x74, {
  /** The volumes that the job has mounted for itself. Always empty. */
  mountList: [0x0, long, 'MTLFL'],
  mountListBack: [0x4, long, 'MTLBL'],
  ...POOL_HEADER,
  username: [0xc, padded(12), 'USERNAME'],
  account: [0x18, padded(8), 'ACCOUNT'],
  bytesLeft: [0x20, long, 'BYTCNT'],
  byteLimit: [0x24, long, 'BYTLM'],
  filesLeft: [0x30, word, 'FILCNT'],
  fileLimit: [0x32, word, 'FILLM'],
  timersLeft: [0x34, word, 'TQCNT'],
  timerLimit: [0x36, word, 'TQLM'],
  pageFileLimit: [0x38, long, 'PGFLQUOTA'],
  pageFileLeft: [0x3c, long, 'PGFLCNT'],
  /** What the job was given, before any subprocess took a share. */
  cpuLimit: [0x40, long, 'CPULIM'],
  subprocessCount: [0x44, word, 'PRCCNT'],
  subprocessLimit: [0x46, word, 'PRCLIM'],
  locksLeft: [0x4c, word, 'ENQCNT'],
  lockLimit: [0x4e, word, 'ENQLM'],
  maxJobs: [0x50, word, 'MAXJOBS'],
  maxDetached: [0x52, word, 'MAXDETACH'],
  masterPid: [0x54, long, 'MPID'],
  logicalNames: [0x58, long, 'JLNAMFL'],
  jobType: [0x68, byte, 'JOBTYPE'],
});
export type Jib = View<typeof JIB>;

/** The head of a wait state's queue. */
export const WQH = defineBlock('WQH', 0xc, {
  queue: [0x0, long, 'WQFL'],
  queueBack: [0x4, long, 'WQBL'],
  count: [0x8, word, 'WQCNT'],
  state: [0xa, word, 'WQSTATE'],
});

/** Common event block: a cluster of flags that a UIC group shares, and those who wait for them. */
export const CEB = defineBlock('CEB', 0x38, {
  list: [0x0, long, 'CEBFL'],
  listBack: [0x4, long, 'CEBBL'],
  ...POOL_HEADER,
  status: [0xb, byte, 'STS'],
  /** The master process of the job that was charged for it. */
  chargedPid: [0xc, long, 'PID'],
  flags: [0x10, long, 'EFC'],
  waitQueue: [0x14, long, 'WQFL'],
  waitQueueBack: [0x18, long, 'WQBL'],
  waitCount: [0x1c, word, 'WQCNT'],
  waitState: [0x1e, word, 'STATE'],
  uic: [0x20, long, 'UIC'],
  protection: [0x24, word, 'PROT'],
  referenceCount: [0x26, word, 'REFC'],
  name: [0x28, counted(16), 'EFCNAM'],
});
export type Ceb = View<typeof CEB>;
export const CEB_STATUS_BITS = { PERM: 1 } as const;

/** A mutex. The count is one less than the number of its owners. */
export const MTX = defineBlock('MTX', 4, {
  ownerCount: [0x0, signedWord, 'OWNCNT'],
  /** 1 while a writer holds the mutex or waits for it. */
  status: [0x2, word, 'STS'],
});

/** The fields of an AST control block. A TQE, an IRP and an LKB start with them, to become one. */
export const AST_FIELDS = {
  astQueue: [0x0, long, 'ASTQFL'],
  astQueueBack: [0x4, long, 'ASTQBL'],
  ...POOL_HEADER,
  modeAndFlags: [0xb, byte, 'RMOD'],
  pid: [0xc, long, 'PID'],
  ast: [0x10, long, 'AST'],
  astParameter: [0x14, long, 'ASTPRM'],
} as const;

export const ACB = defineBlock('ACB', 0x1c, { ...AST_FIELDS, kernelAst: [0x18, long, 'KAST'] });
export type Acb = View<typeof ACB>;

/** Bit numbers in ACB$B_RMOD, above the two bits of access mode. */
export const ACB_FLAG_BITS = { PKAST: 4, NODELETE: 5, QUOTA: 6, KAST: 7 } as const;

/** Timer queue element. */
export const TQE = defineBlock('TQE', 0x30, {
  queue: [0x0, long, 'TQFL'],
  queueBack: [0x4, long, 'TQBL'],
  ...POOL_HEADER,
  requestType: [0xb, byte, 'RQTYPE'],
  pid: [0xc, long, 'PID'],
  routine: [0xc, long, 'FPC'],
  ast: [0x10, long, 'AST'],
  r3: [0x10, long, 'FR3'],
  astParameter: [0x14, long, 'ASTPRM'],
  r4: [0x14, long, 'FR4'],
  dueTime: [0x18, quad, 'TIME'],
  interval: [0x20, quad, 'DELTA'],
  mode: [0x28, byte, 'RMOD'],
  eventFlag: [0x29, byte, 'EFN'],
  requesterPid: [0x2c, long, 'RQPID'],
});
export type Tqe = View<typeof TQE>;

export const TQE_TYPE = { TMSNGL: 0, SSSNGL: 1, WKSNGL: 2, SSREPT: 5, WKREPT: 6 } as const;
export const TQE_FLAG_BITS = { REPEAT: 2, ABSOLUTE: 3 } as const;

/** The P1 pointer page, at 7FFEFE00. Each name is a global symbol, as with a facility's cells. */
export const CTL_ADDRESS = 0x7ffefe00;
export const CTL = defineBlock('', 0x200, {
  channelCount: [0x0, word, 'CTL$GW_NMIOCH'],
  logicalNames: [0x8, long, 'CTL$GL_LNMHASH'],
  nameDirectory: [0xc, long, 'CTL$GL_LNMDIRECT'],
  stackBases: [0x10, bytes(16), 'CTL$AL_STACK'],
  changeModeSupervisor: [0x20, long, 'CTL$GL_CMSUPR'],
  changeModeUser: [0x24, long, 'CTL$GL_CMUSER'],
  kernelDispatcher: [0x28, long, 'CTL$GL_USRCHMK'],
  executiveDispatcher: [0x2c, long, 'CTL$GL_USRCHME'],
  userRundown: [0x30, long, 'CTL$GL_USRUNDWN'],
  exceptionVectors: [0x34, bytes(32), 'CTL$AQ_EXCVEC'],
  exitHandlers: [0x54, bytes(12), 'CTL$GL_THEXEC'],
  powerAst: [0x60, long, 'CTL$GL_POWERAST'],
  powerAstMode: [0x64, byte, 'CTL$GB_PWRMODE'],
  creationFlags: [0x68, long, 'CTL$GL_CREPRC_FLAGS'],
  siteSpecific: [0x6c, long, 'CTL$GL_SITESPEC'],
  kernelStackLimit: [0x70, long, 'CTL$GL_KSTKBAS'],
  /** The lowest address of P1 space that outlasts an image. */
  permanentP1Start: [0x7c, long, 'CTL$GL_CTLBASVA'],
  header: [0x88, long, 'CTL$GL_PHD'],
  username: [0x9c, padded(12), 'CTL$T_USERNAME'],
  account: [0xa8, padded(8), 'CTL$T_ACCOUNT'],
  loginTime: [0xb0, quad, 'CTL$GQ_LOGIN'],
  finalStatus: [0xb8, long, 'CTL$GL_FINALSTS'],
  imageName: [0xbc, counted(84), 'CTL$GT_IMAGNAME'],
  permanentPrivileges: [0x110, quad, 'CTL$GQ_PROCPRIV'],
  lastChanceVectors: [0x128, bytes(16), 'CTL$AL_FINALEXC'],
  channelTable: [0x138, long, 'CTL$GL_CCBBASE'],
  allocationRegion: [0x150, bytes(8), 'CTL$GQ_ALLOCREG'],
  pcb: [0x158, long, 'CTL$GL_PCB'],
  hiddenMessageParts: [0x15c, byte, 'CTL$GB_MSGHIDE'],
  defaultDirectory: [0x160, counted(160), 'PIO$GT_DDSTRING'],
});
export type Ctl = View<typeof CTL>;
