// ERRFMT, the error formatter. It hibernates until the executive's once-a-second scan finds entries in
// the error log's buffer, then copies them to ERRLOG.SYS. Every ten minutes it adds a time stamp, in
// place of the last if nothing has happened since, so the log shows when a dead node was last alive.
import { recoverErrorLog } from '../../crash';
import { bytesOf, EMB, EMB_BODY, errorKindOf, errorTypeOf, textOf, VmsError } from '../../defs';
import { BLANK_ERROR, ERROR_FORMAT, ERROR_LOG, type ErrorRecord } from '../../errlog';
import {
  ERROR_LOG_CELLS,
  type Executive,
  type Facility,
  formatMessage,
  type Frame,
  hasErrorsToTake,
  intervalOfMs,
  logError,
  type Routine,
  takeErrors,
  tellOperator,
} from '../../exec';
import { changeLog } from '../../files';
import { forgetAtRundown, routinesOf, type SoleProcess, startSoleProcess } from '../sole-process';

const STAMP_SECONDS = 600;
/** How many are kept for another try while the disk cannot be written. */
const MAX_UNWRITTEN = 256;
const STAMP = errorTypeOf('time stamp');
const LAST_STAMP = new RegExp(`\\{"type":${STAMP},.*\\n$`);

function recordAt(
  { memory, parameters }: Executive,
  address: number,
  sizeBytes: number,
): ErrorRecord {
  const { type, time, sequence, systemId } = EMB.at(memory, address);
  const header = { ...BLANK_ERROR, type, time, sequence, systemId, node: parameters.SCSNODE };
  const textFrom = (offset: number): string =>
    textOf(memory.readBytes(address + offset, sizeBytes - offset));
  const textOffset = EMB.lengthBytes + EMB_BODY.lengthBytes;
  if (!errorKindOf(type) || sizeBytes < textOffset)
    return { ...header, text: textFrom(EMB.lengthBytes) };
  const body = EMB_BODY.at(memory, address + EMB.lengthBytes);
  const { device, errorCount, operationCount, pid, process } = body;
  return {
    ...header,
    device,
    errorCount,
    operationCount,
    pid,
    process,
    text: textFrom(textOffset),
  };
}

/** An entry that came from a crash dump is offered again at every boot. */
function withRecords(log: string, records: readonly ErrorRecord[], bootTime: bigint): string {
  for (const record of records.toSorted((one, other) => Number(one.time - other.time))) {
    const line = ERROR_FORMAT.encode(record);
    if (record.time < bootTime && log.includes(line)) continue;
    log = (record.type === STAMP ? log.replace(LAST_STAMP, '') : log) + line;
  }
  return log;
}

class Formatter {
  private unwritten: ErrorRecord[] = [];
  private lastFailure = 0;
  private reportedLosses = 0;

  constructor(private readonly frame: Frame) {}

  *write(): Routine {
    const { exec } = this.frame;
    try {
      yield* changeLog(this.frame, ERROR_LOG, (bytes) => {
        this.take();
        return bytesOf(withRecords(textOf(bytes), this.unwritten, exec.timers.bootTime));
      });
      [this.unwritten, this.lastFailure] = [[], 0];
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
      this.take();
      const text = `Error writing ${ERROR_LOG.name}\r\n${formatMessage(error.status)}`;
      if (error.status !== this.lastFailure) tellOperator(exec, text);
      this.lastFailure = error.status;
    }
  }

  take(): void {
    const { exec } = this.frame;
    const take = (): ErrorRecord[] => takeErrors(exec, (...entry) => recordAt(exec, ...entry));
    const taken = take();
    const { lostCount } = exec.cells(ERROR_LOG_CELLS);
    if (lostCount !== this.reportedLosses) {
      const text = `${lostCount - this.reportedLosses} entries were lost for lack of room`;
      this.reportedLosses = lostCount;
      logError(exec, { kind: 'message', text });
    }
    this.unwritten = [...this.unwritten, ...taken, ...take()].slice(-MAX_UNWRITTEN);
  }
}

function* formatErrors(frame: Frame): Routine {
  const { exec } = frame;
  const formatter = new Formatter(frame);
  const interval = new Uint8Array(BigInt64Array.of(intervalOfMs(1000 * STAMP_SECONDS)).buffer);
  let stampSecond = exec.timers.upSeconds + STAMP_SECONDS;
  yield* frame.call('SYS$SCHDWK', 0, 0, interval, interval);
  // The dump's entries may need the whole buffer.
  formatter.take();
  recoverErrorLog(exec);
  yield* formatter.write();
  for (;;) {
    yield* frame.call('SYS$HIBER');
    if (exec.timers.upSeconds >= stampSecond) logError(exec, { kind: 'time stamp' });
    while (exec.timers.upSeconds >= stampSecond) stampSecond += STAMP_SECONDS;
    if (hasErrorsToTake(exec)) yield* formatter.write();
  }
}

const ERRFMT: SoleProcess = {
  name: 'ERRFMT',
  prefix: 'ERF',
  priority: 7,
  uic: 0x10006,
  pidCell: (exec) => exec.cells(ERROR_LOG_CELLS),
  run: formatErrors,
};

export const startErrfmt = (exec: Executive): void => startSoleProcess(exec, ERRFMT);

export const errfmtFacility: Facility = {
  name: 'ERRFMT',
  routines: routinesOf(ERRFMT),
  start(exec) {
    forgetAtRundown(exec, ERRFMT);
  },
};
