// The queue file of a cluster that runs in one process, kept in the data directory. Each revision
// replaces the last atomically, and counts as written only once it has.
import {
  type Disk,
  DiskError,
  EMPTY_QUEUE_FILE,
  MemoryQueueFile,
  type QueueFileContents,
  type QueueFileFault,
} from '@vaxcluster/vms';
import { z } from 'zod';
import { CATALOG, JOB, parseStored, refusal, withFormat } from './stored-records';

/** Among the disk's own records, where no VMS name leads. */
export const QUEUE_FILE_PATH = ['~vms', 'queue-file.json'];

const CONTENTS = z.object({ catalog: CATALOG, jobs: z.array(JOB) });

export class DiskQueueFile extends MemoryQueueFile {
  private isLoaded = false;

  constructor(private readonly disk: Disk) {
    super();
  }

  /** A file that cannot be read is tried again each time, so it can be mended while the cluster runs. */
  protected override load(): QueueFileContents | QueueFileFault {
    try {
      if (!this.isLoaded) super.save(this.readFromDisk());
      this.isLoaded = true;
      return super.load();
    } catch (error) {
      return refusal(error);
    }
  }

  protected override save(contents: QueueFileContents): QueueFileFault | undefined {
    try {
      this.disk.makeDirectory(QUEUE_FILE_PATH.slice(0, -1));
      this.disk.write(QUEUE_FILE_PATH, new TextEncoder().encode(`${withFormat(contents)}\n`));
      return super.save(contents);
    } catch (error) {
      return refusal(error);
    }
  }

  private readFromDisk(): QueueFileContents {
    try {
      const json = new TextDecoder().decode(this.disk.read(QUEUE_FILE_PATH));
      return parseStored(CONTENTS, json, QUEUE_FILE_PATH.join('/'));
    } catch (error) {
      if (error instanceof DiskError && error.reason === 'missing') return EMPTY_QUEUE_FILE;
      throw error;
    }
  }
}
