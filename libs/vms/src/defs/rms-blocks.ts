// The control blocks through which a program talks to RMS: a FAB for a file, a RAB for a stream of
// its records, a NAM for its name, and XABs for further attributes. They lie in the program's memory.
import { blockSymbols, defineBlock, type View } from './block';
import { byte, bytes, counted, long, quad, word } from './fields';
import { bitSymbols, type DefinitionModule, fieldSymbols, prefixed, starlet } from './symbols';

/** What each block has in its first byte. Its length is in the second. */
export const RMS_BLOCK_ID = {
  RAB: 1,
  NAM: 2,
  FAB: 3,
  XABDAT: 18,
  XABPRO: 19,
  XABFHC: 29,
  XABRDT: 30,
} as const;

export const FAB = defineBlock('FAB', 0x50, {
  id: [0x0, byte, 'BID'],
  blockLength: [0x1, byte, 'BLN'],
  fileId: [0x2, word, 'IFI'],
  options: [0x4, long, 'FOP'],
  status: [0x8, long, 'STS'],
  statusValue: [0xc, long, 'STV'],
  allocation: [0x10, long, 'ALQ'],
  extension: [0x14, word, 'DEQ'],
  access: [0x16, byte, 'FAC'],
  sharing: [0x17, byte, 'SHR'],
  context: [0x18, long, 'CTX'],
  windowSize: [0x1c, byte, 'RTV'],
  organization: [0x1d, byte, 'ORG'],
  recordAttributes: [0x1e, byte, 'RAT'],
  recordFormat: [0x1f, byte, 'RFM'],
  xab: [0x24, long, 'XAB'],
  nam: [0x28, long, 'NAM'],
  nameAddress: [0x2c, long, 'FNA'],
  defaultNameAddress: [0x30, long, 'DNA'],
  nameSize: [0x34, byte, 'FNS'],
  defaultNameSize: [0x35, byte, 'DNS'],
  maxRecordSize: [0x36, word, 'MRS'],
  maxRecordNumber: [0x38, long, 'MRN'],
  blockSize: [0x3c, word, 'BLS'],
  bucketSize: [0x3e, byte, 'BKS'],
  controlSize: [0x3f, byte, 'FSZ'],
  device: [0x40, long, 'DEV'],
  spoolingDevice: [0x44, long, 'SDC'],
  globalBuffers: [0x48, word, 'GBC'],
});
export type Fab = View<typeof FAB>;

// prettier-ignore
export const FAB_OPTION_BITS = {
  MXV: 1, SUP: 2, TMP: 3, TMD: 4, DFW: 5, SQO: 6, RWO: 7, POS: 8, WCK: 9, NEF: 10, RWC: 11, DMO: 12,
  SPL: 13, SCF: 14, DLT: 15, NFS: 16, UFO: 17, PPF: 18, INP: 19, CTG: 20, CBT: 21, RCK: 23, NAM: 24,
  CIF: 25, ESC: 27, TEF: 28, OFP: 29, KFO: 30,
} as const;
export const FAB_ACCESS_BITS = {
  PUT: 0,
  GET: 1,
  DEL: 2,
  UPD: 3,
  TRN: 4,
  BIO: 5,
  BRO: 6,
  EXE: 7,
} as const;
export const FAB_SHARING_BITS = {
  SHRPUT: 0,
  SHRGET: 1,
  SHRDEL: 2,
  SHRUPD: 3,
  MSE: 4,
  NIL: 5,
  UPI: 6,
} as const;
export const RECORD_ATTRIBUTE_BITS = { FTN: 0, CR: 1, PRN: 2, BLK: 3 } as const;
export const FILE_ORGANIZATION = { SEQ: 0, REL: 16, IDX: 32 } as const;
export const RECORD_FORMAT = {
  UDF: 0,
  FIX: 1,
  VAR: 2,
  VFC: 3,
  STM: 4,
  STMLF: 5,
  STMCR: 6,
} as const;

export const RAB = defineBlock('RAB', 0x44, {
  id: [0x0, byte, 'BID'],
  blockLength: [0x1, byte, 'BLN'],
  streamId: [0x2, word, 'ISI'],
  options: [0x4, long, 'ROP'],
  status: [0x8, long, 'STS'],
  statusValue: [0xc, long, 'STV'],
  recordBlock: [0x10, long, 'RFA0'],
  recordOffset: [0x14, word, 'RFA4'],
  context: [0x18, long, 'CTX'],
  accessMode: [0x1e, byte, 'RAC'],
  timeoutSeconds: [0x1f, byte, 'TMO'],
  userSize: [0x20, word, 'USZ'],
  recordSize: [0x22, word, 'RSZ'],
  userBuffer: [0x24, long, 'UBF'],
  recordBuffer: [0x28, long, 'RBF'],
  headerBuffer: [0x2c, long, 'RHB'],
  keyBuffer: [0x30, long, 'KBF'],
  promptBuffer: [0x30, long, 'PBF'],
  keySize: [0x34, byte, 'KSZ'],
  promptSize: [0x34, byte, 'PSZ'],
  keyOfReference: [0x35, byte, 'KRF'],
  bufferCount: [0x36, byte, 'MBF'],
  blockCount: [0x37, byte, 'MBC'],
  bucket: [0x38, long, 'BKT'],
  fab: [0x3c, long, 'FAB'],
  xab: [0x40, long, 'XAB'],
});
export type Rab = View<typeof RAB>;

// prettier-ignore
export const RAB_OPTION_BITS = {
  ASY: 0, TPT: 1, REA: 2, RRL: 3, UIF: 4, MAS: 5, FDL: 6, EOF: 8, RAH: 9, WBH: 10, BIO: 11, LOA: 13,
  LIM: 14, LOC: 16, WAT: 17, ULK: 18, RLK: 19, NLK: 20, KGE: 21, KGT: 22, NXR: 23, RNE: 24, TMO: 25,
  CVT: 26, RNF: 27, ETO: 28, PTA: 29, PMT: 30, CCO: 31,
} as const;
export const RECORD_ACCESS = { SEQ: 0, KEY: 1, RFA: 2 } as const;

export const NAM = defineBlock('NAM', 0x60, {
  id: [0x0, byte, 'BID'],
  blockLength: [0x1, byte, 'BLN'],
  resultantSize: [0x2, byte, 'RSS'],
  resultantLength: [0x3, byte, 'RSL'],
  resultantAddress: [0x4, long, 'RSA'],
  options: [0x8, byte, 'NOP'],
  expandedSize: [0xa, byte, 'ESS'],
  expandedLength: [0xb, byte, 'ESL'],
  expandedAddress: [0xc, long, 'ESA'],
  related: [0x10, long, 'RLF'],
  deviceId: [0x14, counted(16), 'DVI'],
  fileId: [0x24, bytes(6, 'W'), 'FID'],
  directoryId: [0x2a, bytes(6, 'W'), 'DID'],
  wildcardContext: [0x30, long, 'WCC'],
  nameFlags: [0x34, long, 'FNB'],
  nodeLength: [0x38, byte, 'NODE'],
  deviceLength: [0x39, byte, 'DEV'],
  directoryLength: [0x3a, byte, 'DIR'],
  nameLength: [0x3b, byte, 'NAME'],
  typeLength: [0x3c, byte, 'TYPE'],
  versionLength: [0x3d, byte, 'VER'],
  nodeAddress: [0x40, long, 'NODE'],
  deviceAddress: [0x44, long, 'DEV'],
  directoryAddress: [0x48, long, 'DIR'],
  nameAddress: [0x4c, long, 'NAME'],
  typeAddress: [0x50, long, 'TYPE'],
  versionAddress: [0x54, long, 'VER'],
});
export type Nam = View<typeof NAM>;

export const NAM_OPTION_BITS = { PWD: 0, SYNCHK: 3, NOCONCEAL: 4, SRCHXABS: 6 } as const;
// prettier-ignore
export const NAM_FLAG_BITS = {
  EXP_VER: 0, EXP_TYPE: 1, EXP_NAME: 2, WILD_VER: 3, WILD_TYPE: 4, WILD_NAME: 5, EXP_DIR: 6,
  EXP_DEV: 7, WILDCARD: 8, SEARCH_LIST: 11, CNCL_DEV: 12, ROOT_DIR: 13, LOWVER: 14, HIGHVER: 15,
  PPF: 16, NODE: 17, QUOTED: 18, GRP_MBR: 19, WILD_DIR: 20,
} as const;

const XAB_HEADER = {
  id: [0x0, byte, 'COD'],
  blockLength: [0x1, byte, 'BLN'],
  next: [0x4, long, 'NXT'],
} as const;

export const XABDAT = defineBlock('XAB', 0x2c, {
  ...XAB_HEADER,
  revision: [0x8, word, 'RVN'],
  revisionTime: [0xc, quad, 'RDT'],
  creationTime: [0x14, quad, 'CDT'],
  expirationTime: [0x1c, quad, 'EDT'],
  backupTime: [0x24, quad, 'BDT'],
});

export const XABFHC = defineBlock('XAB', 0x2c, {
  ...XAB_HEADER,
  format: [0x8, byte, 'RFO'],
  recordAttributes: [0x9, byte, 'ATR'],
  longestRecord: [0xa, word, 'LRL'],
  highestBlock: [0xc, long, 'HBK'],
  endBlock: [0x10, long, 'EBK'],
  firstFreeByte: [0x14, word, 'FFB'],
  maxRecordSize: [0x18, word, 'MRZ'],
});

export const XABPRO = defineBlock('XAB', 0x58, {
  ...XAB_HEADER,
  protection: [0x8, word, 'PRO'],
  owner: [0xc, long, 'UIC'],
  member: [0xc, word, 'MBM'],
  group: [0xe, word, 'GRP'],
});

export const XABRDT = defineBlock('XAB', 0x14, {
  ...XAB_HEADER,
  revision: [0x8, word, 'RVN'],
  revisionTime: [0xc, quad, 'RDT'],
});

/** RMS spells its constants with both C and K. */
const constants = (prefix: string, table: Record<string, number>): Record<string, number> => ({
  ...prefixed(`${prefix}$C_`, table),
  ...prefixed(`${prefix}$K_`, table),
});

export const RMS_MODULES: readonly DefinitionModule[] = [
  starlet(
    'FAB',
    blockSymbols(FAB),
    bitSymbols('FAB', {
      ...FAB_OPTION_BITS,
      ...FAB_ACCESS_BITS,
      ...FAB_SHARING_BITS,
      ...RECORD_ATTRIBUTE_BITS,
    }),
    constants('FAB', {
      BID: RMS_BLOCK_ID.FAB,
      BLN: FAB.lengthBytes,
      ...FILE_ORGANIZATION,
      ...RECORD_FORMAT,
    }),
  ),
  starlet(
    'RAB',
    blockSymbols(RAB),
    { RAB$W_RFA: RAB.offset.recordBlock, RAB$S_RFA: 6, RAB$W_STV0: 0xc, RAB$W_STV2: 0xe },
    bitSymbols('RAB', RAB_OPTION_BITS),
    constants('RAB', { BID: RMS_BLOCK_ID.RAB, BLN: RAB.lengthBytes, ...RECORD_ACCESS }),
  ),
  starlet(
    'NAM',
    blockSymbols(NAM),
    bitSymbols('NAM', { ...NAM_OPTION_BITS, ...NAM_FLAG_BITS }),
    constants('NAM', { BID: RMS_BLOCK_ID.NAM, BLN: NAM.lengthBytes, MAXRSS: 255 }),
  ),
  starlet('XAB', { XAB$B_COD: 0, XAB$B_BLN: 1, XAB$L_NXT: 4 }),
  starlet(
    'XABDAT',
    blockSymbols(XABDAT),
    constants('XAB', { DAT: RMS_BLOCK_ID.XABDAT, DATLEN: XABDAT.lengthBytes }),
  ),
  starlet(
    'XABFHC',
    blockSymbols(XABFHC),
    constants('XAB', { FHC: RMS_BLOCK_ID.XABFHC, FHCLEN: XABFHC.lengthBytes }),
  ),
  starlet(
    'XABPRO',
    blockSymbols(XABPRO),
    bitSymbols('XAB', { NOREAD: 0, NOWRITE: 1, NOEXE: 2, NODEL: 3 }),
    fieldSymbols('XAB', { SYS: [0, 4], OWN: [4, 4], GRP: [8, 4], WLD: [12, 4] }),
    constants('XAB', { PRO: RMS_BLOCK_ID.XABPRO, PROLEN: XABPRO.lengthBytes }),
  ),
  starlet(
    'XABRDT',
    blockSymbols(XABRDT),
    constants('XAB', { RDT: RMS_BLOCK_ID.XABRDT, RDTLEN: XABRDT.lengthBytes }),
  ),
];
