// What cannot be finished until the image is activated: references to shareable images and, in a
// shareable image, every address of its own. They are noted while the image is filled, and become
// its fixup section.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { writeFixups } from '../image/fixups';
import type { NeededImage } from '../types';
import { DEFAULT_CLUSTER, type Region } from './model';
import type { LinkedSection } from './sections';

interface GeneralReference {
  /** Of the operand's longword displacement. */
  address: number;
  region: Region;
  image: number;
  cell: number;
}

export class Fixups {
  private readonly references: GeneralReference[] = [];
  /** By image number: the cell of each offset that a G^ operand wants. */
  private readonly cells: Map<number, number>[];
  /** By image number. A set, since a module may store in one place twice. */
  private readonly addresses: Set<number>[];

  constructor(private readonly needs: readonly NeededImage[]) {
    this.cells = Array.from({ length: needs.length + 1 }, () => new Map<number, number>());
    this.addresses = this.cells.map(() => new Set());
  }

  /** A longword that holds an offset in `image`, or else in this image. */
  addAddress(address: number, image?: NeededImage): void {
    this.addresses[this.numberOf(image)].add(address);
  }

  addGeneral(address: number, region: Region, needed: NeededImage, offset: number): void {
    const image = this.numberOf(needed);
    const cells = this.cells[image];
    const cell = cells.get(offset) ?? cells.size;
    cells.set(offset, cell);
    this.references.push({ address, region, image, cell });
  }

  /** Makes the section, if there is need of one, and points each G^ operand at its cell there. */
  finish(address: number): LinkedSection[] {
    if (this.needs.length === 0 && this.addresses[0].size === 0) return [];
    const { bytes: contents, firstCells } = writeFixups(
      this.needs.map(({ name }) => name),
      this.cells.map((cells) => [...cells.keys()]),
      this.addresses.map((addresses) => [...addresses]),
    );
    for (const { address: operand, region, image, cell } of this.references) {
      const distance = address + firstCells[image] + 4 * cell - (operand + 4);
      new DataView(region.bytes.buffer).setInt32(operand - region.address, distance, true);
    }
    const pageCount = Math.ceil(contents.length / PAGE_BYTES);
    const bytes = new Uint8Array(pageCount * PAGE_BYTES);
    bytes.set(contents);
    return [
      {
        cluster: DEFAULT_CLUSTER,
        pageFaultCluster: 0,
        address,
        pageCount,
        writable: true,
        holds: 'fixups',
        bytes,
      },
    ];
  }

  private numberOf(image?: NeededImage): number {
    return image ? this.needs.indexOf(image) + 1 : 0;
  }
}
