// The line printer's hardware. What it prints gathers in its own buffer, and from there goes on the end
// of a listing on the cluster disk, [SYSPRINT]NODE_LPA0_n.LIS. The host can only replace a file whole,
// so a listing that has grown long is left, and the next begun.
import { bytesOf, textOf } from '../../defs';
import { DiskError } from '../../host';
import type { Executive } from '../executive';

const DIRECTORY = 'SYSPRINT';
const BUFFER_BYTES = 65_536;
const LISTING_BYTES = 2 ** 20;

export class Paper {
  /** Why the last attempt to write the listing failed, if it did. */
  fault: string | undefined;
  private unwritten = '';

  constructor(private readonly exec: Executive) {}

  get isEmpty(): boolean {
    return this.unwritten === '';
  }

  get isFull(): boolean {
    return this.unwritten.length >= BUFFER_BYTES;
  }

  print(bytes: Uint8Array): void {
    this.unwritten += textOf(bytes);
  }

  /** Without quorum, or if the disk refuses, the text stays in the buffer. */
  flush(): void {
    if (this.isEmpty || !this.exec.mayRunProcesses()) return;
    try {
      this.append();
      this.unwritten = '';
      this.fault = undefined;
    } catch (error) {
      if (!(error instanceof DiskError)) throw error;
      this.fault = error.message;
    }
  }

  private append(): void {
    const { disk } = this.exec.host;
    const prefix = `${this.exec.parameters.SCSNODE}_LPA0_`;
    const pattern = new RegExp(`^${prefix}([1-9]\\d{0,8})\\.LIS$`);
    disk.makeDirectory([DIRECTORY]);
    const [newest] = disk
      .list([DIRECTORY])
      .map(({ name, sizeBytes }) => ({ number: Number(pattern.exec(name)?.[1] ?? 0), sizeBytes }))
      .filter(({ number }) => number > 0)
      .sort((one, other) => other.number - one.number);
    const isFresh = !newest || newest.sizeBytes >= LISTING_BYTES;
    const path = [DIRECTORY, `${prefix}${(newest?.number ?? 0) + (isFresh ? 1 : 0)}.LIS`];
    disk.write(path, bytesOf((isFresh ? '' : textOf(disk.read(path))) + this.unwritten));
  }
}
