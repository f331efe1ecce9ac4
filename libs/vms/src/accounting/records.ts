// The records of ACCOUNTNG.DAT. Each node has a file of its own.
import type { NodeLog } from '../files';
import { RecordFormat } from '../rtl';

export const RECORD_TYPES = ['PROCESS', 'LOGFAIL', 'PRINT'] as const;
export const PROCESS_TYPES = ['INTERACTIVE', 'SUBPROCESS', 'DETACHED', 'BATCH', 'NETWORK'] as const;

const BLANK = {
  /** One of RECORD_TYPES, and for a process one of PROCESS_TYPES. */
  type: '',
  processType: '',
  username: '',
  account: '',
  uic: 0,
  pid: 0,
  ownerPid: 0,
  priority: 0,
  privileges: 0n,
  terminal: '',
  /** Where a login came from, if from another node. */
  source: '',
  startTime: 0n,
  endTime: 0n,
  finalStatus: 0,
  cpuTicks: 0,
  pageFaults: 0,
  peakWorkingSet: 0,
  peakPageFile: 0,
  directIoCount: 0,
  bufferedIoCount: 0,
  imageCount: 0,
  jobName: '',
  queue: '',
  entry: 0,
  pages: 0,
};
export type AccountingRecord = Readonly<typeof BLANK>;

export const accountingRecord = (fields: Partial<AccountingRecord>): AccountingRecord => ({
  ...BLANK,
  ...fields,
});

export const ACCOUNTING_FORMAT = new RecordFormat<AccountingRecord>('ACCOUNTNG', 1, BLANK);

export const ACCOUNTING_LOG: NodeLog = {
  directory: 'SYSMGR',
  name: 'ACCOUNTNG.DAT',
  heading: ACCOUNTING_FORMAT.heading,
};
