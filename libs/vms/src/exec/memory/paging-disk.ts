// The node's own disk, which holds its page file and swap file and serves the pages of images. It is
// hardware: what is on it is not in memory, and so not in a crash dump.
//
// Data moves at once. The time that a transfer takes is modelled apart, by an interrupt that comes a
// little after the disk is started and stands for everything that was asked of it in between.
import { type Cpu, PAGE_BYTES } from '@vaxcluster/vax';
import { Bugcheck } from '../../defs';
import type { NodeHost } from '../../host';

export const DISK_INTERRUPT = { ipl: 21, scbOffset: 0x160 } as const;
const DISK_LATENCY_US = 400;
/** The first blocks are in neither file. */
export const SPARE_BLOCKS = 2048;

/** The host finds room for a track when it is first written. */
const TRACK_BLOCKS = 64;

export class PagingDisk {
  /** The file behind each section, by the address of its section table entry. */
  readonly sectionFiles = new Map<number, Uint8Array>();
  private readonly tracks = new Map<number, Uint8Array>();
  private doneAtUs = Infinity;

  constructor(
    private readonly cpu: Cpu,
    private readonly clock: NodeHost['clock'],
  ) {}

  /** How long until the next interrupt. */
  get sleepUs(): number {
    return this.doneAtUs === Infinity ? Infinity : Math.max(this.doneAtUs - this.clock.nowUs(), 0);
  }

  start(): void {
    this.doneAtUs = Math.min(this.doneAtUs, this.clock.nowUs() + DISK_LATENCY_US);
  }

  /** Lets time pass, between runs of the processor. */
  advance(): void {
    if (this.sleepUs > 0) return;
    this.doneAtUs = Infinity;
    this.cpu.requestInterrupt(DISK_INTERRUPT.ipl, DISK_INTERRUPT.scbOffset);
  }

  readBlock(block: number, physicalAddress: number): void {
    this.cpu.memory.writeBytes(physicalAddress, this.contentsOf(block));
  }

  writeBlock(block: number, physicalAddress: number): void {
    const { bytes } = this.cpu.memory;
    this.contentsOf(block).set(bytes.subarray(physicalAddress, physicalAddress + PAGE_BYTES));
  }

  /** What lies past the end of the file is left as it is. */
  readSectionPage(section: number, page: number, physicalAddress: number): void {
    const file = this.sectionFiles.get(section);
    if (!file || page < 0) throw new Bugcheck('BADPTE', 'no such section');
    const contents = file.subarray(page * PAGE_BYTES, (page + 1) * PAGE_BYTES);
    this.cpu.memory.writeBytes(physicalAddress, contents);
  }

  /** The block itself, and not a copy. */
  contentsOf(block: number): Uint8Array {
    const number = Math.floor(block / TRACK_BLOCKS);
    let track = this.tracks.get(number);
    if (!track) this.tracks.set(number, (track = new Uint8Array(TRACK_BLOCKS * PAGE_BYTES)));
    const offset = (block % TRACK_BLOCKS) * PAGE_BYTES;
    return track.subarray(offset, offset + PAGE_BYTES);
  }
}
