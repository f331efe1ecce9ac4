// The records of ERRLOG.SYS, which ERRFMT writes and ANALYZE/ERROR_LOG reads. Each node has its own.
import type { NodeLog } from '../files';
import { RecordFormat } from '../rtl';

export const BLANK_ERROR = {
  /** An EMB$C_ code. */
  type: 0,
  time: 0n,
  sequence: 0,
  systemId: 0,
  node: '',
  device: '',
  errorCount: 0,
  operationCount: 0,
  pid: 0,
  process: '',
  /** For a type that is not the system's own, every byte after the header. */
  text: '',
};
export type ErrorRecord = Readonly<typeof BLANK_ERROR>;

export const ERROR_FORMAT = new RecordFormat<ErrorRecord>('ERRLOG', 1, BLANK_ERROR);

export const ERROR_LOG: NodeLog = {
  directory: 'SYSERR',
  name: 'ERRLOG.SYS',
  heading: ERROR_FORMAT.heading,
};
