// Reads an executable image for the image activator. What comes back is safe to map: its sections
// lie in P0 space above page 0, do not overlap, and have all their pages in the file.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { hex } from '../../defs';
import { ByteReader } from '../binary';
import { CorruptFileError } from '../diagnostic';
import type { Image, ImageSection } from '../types';
import {
  DEFAULT_STACK_PAGES,
  IHD,
  IHI,
  IMAGE_TYPE,
  ISD_BYTES,
  ISD_FLAG,
  ISD_MARK,
  ISD_TYPE,
  LINK_FLAG,
  MAJOR_ID,
  MAX_IMAGE_PAGES,
  P0_END_PAGE,
  TRANSFER_ADDRESS_COUNT,
} from './format';

export function readImage(bytes: Uint8Array): Image {
  const file = new ByteReader(bytes, 'the image file');
  if (bytes.length < PAGE_BYTES || file.seek(IHD.MAJORID).text(2) !== MAJOR_ID) {
    throw new CorruptFileError('the file does not begin with an image header');
  }
  const [headerBlocks, type] = file.seek(IHD.HDRBLKCNT).bytes(2);
  if (type === IMAGE_TYPE.shareable) {
    throw new CorruptFileError('shareable images are not supported');
  }
  if (type !== IMAGE_TYPE.executable) throw new CorruptFileError(`there is no image type ${type}`);

  const header = new ByteReader(file.seek(0).bytes(headerBlocks * PAGE_BYTES), 'the image header');
  const names = header.seek(IHD.IMGIDOFF).word();
  const flags = header.seek(IHD.LNKFLAGS).long();
  return {
    name: header.seek(names + IHI.NAME).counted(),
    identification: header.seek(names + IHI.IDENT).counted(),
    transferAddress: flags & LINK_FLAG.LNKNOTFR ? undefined : userTransferAddress(header),
    systemVersion: header.seek(IHD.SYSVER).long(),
    debug: (flags & LINK_FLAG.LNKDEBUG) !== 0,
    ...readSections(header, file),
  };
}

/** The program's own comes last, after any for the debugger. */
function userTransferAddress(header: ByteReader): number | undefined {
  header.seek(header.seek(IHD.ACTIVOFF).word());
  return Array.from({ length: TRANSFER_ADDRESS_COUNT }, () => header.long()).findLast(
    (address) => address !== 0,
  );
}

function readSections(
  header: ByteReader,
  file: ByteReader,
): Pick<Image, 'sections' | 'stackPages'> {
  const sections: ImageSection[] = [];
  let stackPages = DEFAULT_STACK_PAGES;
  for (const descriptor of descriptors(header)) {
    const pageCount = descriptor.word();
    const address = descriptor.unsigned(3) * PAGE_BYTES;
    descriptor.byte(); // the page fault cluster
    const flags = descriptor.unsigned(3);
    if (pageCount === 0) throw new CorruptFileError('an image section has no pages');
    if (flags & ISD_FLAG.GBL) {
      throw new CorruptFileError('the image needs a shareable image, which is not supported');
    }
    if (descriptor.byte() === ISD_TYPE.USRSTACK) {
      stackPages = pageCount;
      continue;
    }
    const section: ImageSection = { address, pageCount, writable: (flags & ISD_FLAG.WRT) !== 0 };
    if (!(flags & ISD_FLAG.DZRO)) section.bytes = pagesAt(file, descriptor.long(), pageCount);
    sections.push(section);
  }
  checkPlacement(sections.sort((a, b) => a.address - b.address));
  return { sections, stackPages };
}

function* descriptors(header: ByteReader): Generator<ByteReader> {
  header.seek(header.seek(IHD.SIZE).word());
  for (let size = header.word(); size !== ISD_MARK.end; size = header.word()) {
    if (size === ISD_MARK.nextBlock) {
      header.seek(Math.ceil(header.position / PAGE_BYTES) * PAGE_BYTES);
    } else if (size < ISD_BYTES.demandZero) {
      throw new CorruptFileError('an image section descriptor is too short');
    } else yield new ByteReader(header.bytes(size - 2), 'an image section descriptor');
  }
}

/** Blocks are numbered from 1, and the first is always header. */
function pagesAt(file: ByteReader, block: number, pageCount: number): Uint8Array {
  if (block < 2) throw new CorruptFileError('an image section lies in the header');
  return file.seek((block - 1) * PAGE_BYTES).bytes(pageCount * PAGE_BYTES);
}

function checkPlacement(sections: readonly ImageSection[]): void {
  let firstFree = PAGE_BYTES;
  for (const { address, pageCount } of sections) {
    const end = address + pageCount * PAGE_BYTES;
    if (address < firstFree || end > P0_END_PAGE * PAGE_BYTES) {
      throw new CorruptFileError(
        `the image section at ${hex(address)} overlaps another or is outside P0 space`,
      );
    }
    firstFree = end;
  }
  if (sections.reduce((sum, { pageCount }) => sum + pageCount, 0) > MAX_IMAGE_PAGES) {
    throw new CorruptFileError(`the image has more than ${MAX_IMAGE_PAGES} pages`);
  }
}
