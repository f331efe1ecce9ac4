// What passes from a creator to a new process, and back when that process is deleted.
import { defineBlock, type View } from './block';
import { counted, long, padded, quad, word } from './fields';
import { POOL_HEADER } from './process-blocks';

/** The codes in a quota list. */
// prettier-ignore
export const PQL = {
  ASTLM: 1, BIOLM: 2, BYTLM: 3, CPULM: 4, DIOLM: 5, FILLM: 6, PGFLQUOTA: 7, PRCLM: 8, TQELM: 9,
  WSQUOTA: 10, WSDEFAULT: 11, ENQLM: 12, WSEXTENT: 13,
} as const;
export type QuotaName = keyof typeof PQL;

/** Bit numbers in the flags of $CREPRC. */
// prettier-ignore
export const PRC_FLAG_BITS = {
  SSRWAIT: 0, SSFEXCU: 1, PSWAPM: 2, NOACNT: 3, BATCH: 4, HIBER: 5, NOUAF: 6, NETWRK: 7, DISAWS: 8,
  DETACH: 9, INTER: 10,
} as const;

/** Process quota block: what $CREPRC cannot put in place until the new process has a P1 space. */
export const PQB = defineBlock('PQB', 0x4f0, {
  ...POOL_HEADER,
  flags: [0xc, long, 'CREPRC_FLAGS'],
  image: [0x10, counted(64), 'IMAGE'],
  input: [0x50, counted(256), 'INPUT'],
  output: [0x150, counted(256), 'OUTPUT'],
  error: [0x250, counted(256), 'ERROR'],
  disk: [0x350, counted(256), 'DISK'],
  defaultDirectory: [0x450, counted(160), 'DDSTRING'],
});
export type Pqb = View<typeof PQB>;

/** MSG$_DELPROC. */
export const TERMINATION_MESSAGE = 3;

/** The accounting record that a deleted process sends to its termination mailbox. */
export const ACC = defineBlock('ACC', 84, {
  messageType: [0x0, word, 'MSGTYP'],
  finalStatus: [0x4, long, 'FINALSTS'],
  extendedPid: [0x8, long, 'PID'],
  endTime: [0x10, quad, 'TERMTIME'],
  account: [0x18, padded(8), 'ACCOUNT'],
  username: [0x20, padded(12), 'USERNAME'],
  cpuTicks: [0x2c, long, 'CPUTIM'],
  pageFaults: [0x30, long, 'PAGEFLTS'],
  peakPageFile: [0x34, long, 'PGFLPEAK'],
  peakWorkingSet: [0x38, long, 'WSPEAK'],
  bufferedIoCount: [0x3c, long, 'BIOCNT'],
  directIoCount: [0x40, long, 'DIOCNT'],
  volumeCount: [0x44, long, 'VOLUMES'],
  loginTime: [0x48, quad, 'LOGIN'],
  extendedOwner: [0x50, long, 'OWNER'],
});
export type Acc = View<typeof ACC>;
