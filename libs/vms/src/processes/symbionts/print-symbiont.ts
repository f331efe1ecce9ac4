// SYMBIONT_n. The job controller names a job in its mailbox; it reads the job's files, writes them on
// its queue's device, and reports back. It has the device only while it is printing.
import { accountPrintJob } from '../../accounting';
import { bytesOf, DEVICE_CLASS, IO_FUNCTION, JBC, SS, VmsError } from '../../defs';
import { type Argument, delay, type Frame, intervalOfMs, type Routine } from '../../exec';
import { readFile } from '../../files';
import { check, IO_FLAG, linesIn, privilegeMask } from '../../rtl';
import { Inbox } from '../jobctl/inbox';
import { findJobFile } from '../jobctl/job-ends';
import type { Run, Runs } from '../jobctl/runs';
import { flagPage, type Page, pagesOf, recordsOf } from './pages';

const BUSY_DEVICE_MS = 1000;
/** A longer line goes on to the next. It is below the least that MAXBUF can be. */
const RECORD_BYTES = 1000;
const ONE_LINE = ' '.charCodeAt(0);

class Printout {
  pageCount = 0;
  private channel = 0;

  constructor(
    private readonly frame: Frame,
    private readonly run: Run,
  ) {}

  *print(): Routine {
    const { frame } = this;
    const { job, queue } = this.run;
    const device = `_${queue.device}:`;
    yield* this.assign(device);
    try {
      for (let copy = 0; copy < job.copies; copy++) {
        for (const file of job.files) {
          const lines = linesIn(yield* readFile(frame, yield* findJobFile(frame, file)));
          if (job.hasFlagPages) yield* this.printPages([flagPage(job, file, queue.name)]);
          const pages = pagesOf(job, file, lines);
          for (let count = 0; count < file.copies; count++) yield* this.printPages(pages);
        }
      }
      // The job is not done until the printer's own buffer is on the paper.
      if (frame.exec.devices.find(device).deviceClass === DEVICE_CLASS.LP)
        yield* this.request(IO_FUNCTION.WRITEOF, 0, 0, 0, 0);
    } finally {
      yield* frame.call('SYS$DASSGN', this.channel);
    }
  }

  /** Waits for as long as somebody else has the device. */
  private *assign(device: string): Routine {
    const channel = new Uint16Array(1);
    for (;;) {
      yield* this.heedController();
      const status = yield* this.frame.call(
        'SYS$ASSIGN',
        device,
        new Uint8Array(channel.buffer),
        0,
        0,
      );
      this.channel = channel[0];
      if (status !== SS.DEVALLOC && status !== SS.DEVOFFLINE) return void check(status);
      yield* delay(this.frame, intervalOfMs(BUSY_DEVICE_MS));
    }
  }

  private *printPages(pages: readonly Page[]): Routine {
    for (const page of pages) {
      for (const record of recordsOf(page)) {
        for (let start = 0; start === 0 || start < record.length; start += RECORD_BYTES) {
          const bytes = bytesOf(record.slice(start, start + RECORD_BYTES));
          yield* this.heedController();
          yield* this.request(IO_FUNCTION.WRITEVBLK, bytes, bytes.length, 0, ONE_LINE);
        }
      }
      this.pageCount++;
    }
  }

  private *heedController(): Routine {
    const { run } = this;
    while (run.isPaused && !run.isAborted) yield* this.frame.call('SYS$HIBER');
    if (run.isAborted) throw new VmsError(JBC.JOBABORT);
  }

  private *request(func: number, ...parameters: Argument[]): Routine {
    const statusBlock = new Uint16Array(4);
    const request = [IO_FLAG, this.channel, func, new Uint8Array(statusBlock.buffer), 0, 0];
    check(yield* this.frame.call('SYS$QIOW', ...request, ...parameters, 0, 0));
    check(statusBlock[0]);
  }
}

function* printJob(frame: Frame, run: Run): Routine<number> {
  const { exec, pcb } = frame;
  const { username, account, uic, name: jobName, entry } = run.job;
  const printout = new Printout(frame, run);
  const startTime = exec.timers.now;
  let finalStatus: number = SS.NORMAL;
  // With SHARE it would print in the middle of somebody else's listing.
  pcb.privileges &= ~privilegeMask('SHARE');
  try {
    yield* printout.print();
    run.isWhole = true;
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    finalStatus = error.status;
  }
  yield* accountPrintJob(frame, {
    ...{ username, account, uic, jobName, entry, startTime, finalStatus },
    ...{ queue: run.queue.name, pages: printout.pageCount },
  });
  return finalStatus;
}

export function* servePrinter(frame: Frame, runs: Runs): Routine {
  const mailbox = runs.symbionts.mailboxOf(frame.pcb);
  if (!mailbox) return;
  const inbox = yield* Inbox.open(frame, mailbox);
  for (;;) {
    for (const [, entry] of yield* inbox.read(frame)) {
      const run = runs.withEntry(entry);
      if (run?.pid === frame.pcb.pid) yield* runs.report(run, yield* printJob(frame, run));
    }
    yield* inbox.hibernate(frame);
  }
}
