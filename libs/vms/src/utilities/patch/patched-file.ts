// The copy of a file that PATCH works on, until UPDATE writes it. An image is addressed as it will be
// in memory; with /ABSOLUTE, an address is a byte's place in the file.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { bytesOfValue, complain, valueOfBytes } from '../../debuggers';
import { hex } from '../../defs';
import { type Image, type ImagePatches, type ImageSection, writeImage } from '../../toolchain';

const MAX_PATCH_AREA_PAGES = 128;

export type Area = ImagePatches['area'];

export interface PatchedFile {
  /** As many of the bytes as there are. */
  read(address: number, length: number): Uint8Array;
  /** Complains, and changes nothing, unless all the bytes are there. */
  write(address: number, bytes: Uint8Array): void;
  contents(): Uint8Array;
}

function noSuchAddress(address: number): never {
  return complain('NSADDR', `address ${hex(address >>> 0)} is not in the file`);
}

export class AbsoluteFile implements PatchedFile {
  constructor(private readonly bytes: Uint8Array) {}

  /** The last block reads as if zeros filled it. */
  read(address: number, length: number): Uint8Array {
    const end = Math.ceil(this.bytes.length / PAGE_BYTES) * PAGE_BYTES;
    const found = new Uint8Array(Math.max(Math.min(length, end - address), 0));
    found.set(this.bytes.subarray(address, address + found.length));
    return found;
  }

  write(address: number, bytes: Uint8Array): void {
    if (address + bytes.length > this.bytes.length)
      noSuchAddress(Math.max(address, this.bytes.length));
    this.bytes.set(bytes, address);
  }

  contents(): Uint8Array {
    return this.bytes.slice();
  }
}

const endOf = ({ address, pageCount }: ImageSection): number => address + pageCount * PAGE_BYTES;

export class ImageFile implements PatchedFile {
  readonly patches: ImagePatches;
  /** From SET PATCH_AREA: the address of the program's own descriptor, a size and then an address. */
  areaDescriptor: number | undefined;

  constructor(readonly image: Image) {
    this.patches = image.patches ??= { ecoLevels: [], area: { address: 0, sizeBytes: 0 } };
    this.patches.area.address ||= this.end;
  }

  /** What is still free. */
  get area(): Area {
    if (this.areaDescriptor === undefined) return this.patches.area;
    const descriptor = this.read(this.areaDescriptor, 8);
    const [sizeBytes, address] = [0, 4].map((at) => valueOfBytes(descriptor.subarray(at, at + 4)));
    return { address, sizeBytes };
  }

  private get end(): number {
    const last = this.image.sections.at(-1);
    return last ? endOf(last) : PAGE_BYTES;
  }

  read(address: number, length: number): Uint8Array {
    const found: number[] = [];
    for (let at = address; found.length < length; at++) {
      const section = this.sectionAt(at);
      if (!section) break;
      found.push(section.bytes?.[at - section.address] ?? 0);
    }
    return Uint8Array.from(found);
  }

  /** A demand-zero section that is written to takes up room in the file from then on. */
  write(address: number, bytes: Uint8Array): void {
    const sections = Array.from(
      bytes,
      (_, at) => this.sectionAt(address + at) ?? noSuchAddress(address + at),
    );
    sections.forEach((section, at) => {
      section.bytes ??= new Uint8Array(section.pageCount * PAGE_BYTES);
      section.bytes[address + at - section.address] = bytes[at];
    });
  }

  contents(): Uint8Array {
    return writeImage(this.image).bytes;
  }

  /** Stores bytes at the start of the patch area, which they then use up. */
  appendToArea(bytes: Uint8Array): void {
    if (bytes.length > this.area.sizeBytes) this.growArea(bytes.length);
    const { address, sizeBytes } = this.area;
    this.write(address, bytes);
    this.setArea({ address: address + bytes.length, sizeBytes: sizeBytes - bytes.length });
  }

  setArea(area: Area): void {
    if (this.areaDescriptor === undefined) this.patches.area = area;
    else {
      const fields = [area.sizeBytes, area.address].flatMap((value) => [...bytesOfValue(value, 4)]);
      this.write(this.areaDescriptor, Uint8Array.from(fields));
    }
  }

  /** The activator will change these bytes, so they cannot be moved. */
  hasFixupIn(start: number, end: number): boolean {
    return this.image.fixups.some(({ address }) => address + 4 > start && address < end);
  }

  /** The usual patch area is an image section of its own, at the end. */
  private growArea(wantedBytes: number): void {
    const { sections } = this.image;
    const { area } = this.patches;
    const pageCount = Math.ceil((wantedBytes - area.sizeBytes) / PAGE_BYTES);
    const isAtEnd = area.address + area.sizeBytes === this.end;
    if (this.areaDescriptor !== undefined || !isAtEnd || pageCount > MAX_PATCH_AREA_PAGES)
      complain('NOPATAREA', `the patch area has no room for ${wantedBytes} bytes`);
    const isProtected = sections.some((section) => section.isProtected);
    const bytes = new Uint8Array(pageCount * PAGE_BYTES);
    sections.push({ address: this.end, pageCount, writable: true, isProtected, bytes });
    area.sizeBytes += bytes.length;
  }

  private sectionAt(address: number): ImageSection | undefined {
    return this.image.sections.find((one) => address >= one.address && address < endOf(one));
  }
}
