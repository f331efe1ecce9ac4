// Reads an image for the image activator and the linker. What comes back is safe to map: its sections
// lie in P0 space, do not overlap and have all their pages in the file, and its fixups lie in them.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { hex, VECTOR_ADDRESSES } from '../../defs';
import { ByteReader } from '../binary';
import { CorruptFileError, LaterFormatError } from '../diagnostic';
import type { Image, ImageSection } from '../types';
import { readFixups } from './fixups';
import {
  DEFAULT_STACK_PAGES,
  GLOBAL_SECTION_SUFFIX,
  IHD,
  IHI,
  IHP,
  IHS,
  IMAGE_TYPE,
  ISD_BYTES,
  ISD_FLAG,
  ISD_MARK,
  ISD_TYPE,
  LINK_FLAG,
  MAJOR_ID,
  MATCH_CONTROLS,
  MATCH_SHIFT,
  MAX_ECO_LEVEL,
  MAX_FIXUP_PAGES,
  MAX_IMAGE_PAGES,
  MINOR_ID,
  P0_END_PAGE,
  TRANSFER_ADDRESS_COUNT,
} from './format';

export function readImage(bytes: Uint8Array): Image {
  const file = new ByteReader(bytes, 'the image file');
  checkFormat(bytes.length < PAGE_BYTES ? '' : file.seek(IHD.MAJORID).text(4));
  const [headerBlocks, type] = file.seek(IHD.HDRBLKCNT).bytes(2);
  const isShareable = type === IMAGE_TYPE.shareable;
  if (!isShareable && type !== IMAGE_TYPE.executable)
    throw new CorruptFileError(`there is no image type ${type}`);

  const header = new ByteReader(file.seek(0).bytes(headerBlocks * PAGE_BYTES), 'the image header');
  const names = header.seek(IHD.IMGIDOFF).word();
  const flags = header.seek(IHD.LNKFLAGS).long();
  const layout = readDescriptors(header, file);
  checkPlacement(layout.sections, isShareable ? 0 : PAGE_BYTES);
  return {
    name: header.seek(names + IHI.NAME).counted(),
    identification: header.seek(names + IHI.IDENT).counted(),
    linkTime: BigInt(header.seek(names + IHI.LINKTIME).long()) + (BigInt(header.long()) << 32n),
    version: isShareable
      ? {
          match: MATCH_CONTROLS[(flags >>> MATCH_SHIFT.header) & 3],
          ident: header.seek(IHD.IDENT).long(),
        }
      : undefined,
    systemVersion: header.seek(IHD.SYSVER).long(),
    debug: (flags & LINK_FLAG.LNKDEBUG) !== 0,
    ...readTransfers(header, flags),
    ...readTables(header, file),
    patches: readPatches(header),
    ...layout,
    fixups: checkedFixups(layout),
  };
}

function checkFormat(id: string): void {
  const [major, minor] = [id.slice(0, 2), id.slice(2)];
  if (/^\d{4}$/.test(id) && id > MAJOR_ID + MINOR_ID) {
    throw new LaterFormatError(
      `the image has format ${major}.${minor}, and this release reads only up to format ${MAJOR_ID}.${MINOR_ID}`,
    );
  }
  if (major !== MAJOR_ID)
    throw new CorruptFileError('the file does not begin with an image header');
}

/** The program's own comes last, after $IMGSTA's if it has traceback, and any debugger's. */
function readTransfers(
  header: ByteReader,
  flags: number,
): Pick<Image, 'transferAddress' | 'traceback' | 'debuggerAddress'> {
  header.seek(header.seek(IHD.ACTIVOFF).word());
  const addresses = Array.from({ length: TRANSFER_ADDRESS_COUNT }, () => header.long());
  const traceback = addresses[0] === VECTOR_ADDRESSES.SYS$IMGSTA;
  const hasDebugger = traceback && addresses[2] !== 0;
  const own = addresses[Number(traceback) + Number(hasDebugger)];
  return {
    traceback,
    debuggerAddress: hasDebugger ? addresses[1] : undefined,
    transferAddress: flags & LINK_FLAG.LNKNOTFR ? undefined : own,
  };
}

function readPatches(header: ByteReader): Image['patches'] {
  const start = header.seek(IHD.PATCHOFF).word();
  if (start === 0) return undefined;
  const bits = header.seek(start + IHP.ECO1).bytes(MAX_ECO_LEVEL / 8);
  const levels = Array.from({ length: MAX_ECO_LEVEL }, (_, index) => index + 1);
  return {
    ecoLevels: levels.filter((level) => (bits[(level - 1) >> 3] >> ((level - 1) & 7)) & 1),
    area: { sizeBytes: header.seek(start + IHP.RW_PATSIZ).long(), address: header.long() },
  };
}

function readTables(
  header: ByteReader,
  file: ByteReader,
): Pick<Image, 'debugTable' | 'symbolTable'> {
  const start = header.seek(IHD.SYMDBGOFF).word();
  const [debugBlock, symbolBlock] = [header.seek(start + IHS.DSTVBN).long(), header.long()];
  const [debugBlocks, symbolRecords] = [header.seek(start + IHS.DSTBLKS).word(), header.word()];
  return {
    debugTable: debugBlocks > 0 ? pagesAt(file, debugBlock, debugBlocks) : undefined,
    symbolTable: symbolRecords > 0 ? recordsAt(file, symbolBlock, symbolRecords) : undefined,
  };
}

type Layout = Pick<Image, 'sections' | 'stackPages' | 'needs'>;

function readDescriptors(header: ByteReader, file: ByteReader): Layout {
  const layout: Layout = { sections: [], stackPages: DEFAULT_STACK_PAGES, needs: [] };
  for (const descriptor of descriptors(header)) {
    const pageCount = descriptor.word();
    const address = descriptor.unsigned(3) * PAGE_BYTES;
    const pageFaultCluster = descriptor.byte();
    const [flags, type] = [descriptor.unsigned(3), descriptor.byte()];
    if (flags & ISD_FLAG.GBL) {
      descriptor.long(); // it has no blocks in this file
      const version = {
        match: MATCH_CONTROLS[(flags >>> MATCH_SHIFT.section) & 3],
        ident: descriptor.long(),
      };
      layout.needs.push({
        name: descriptor.counted().slice(0, -GLOBAL_SECTION_SUFFIX.length),
        version,
      });
    } else if (pageCount === 0) throw new CorruptFileError('an image section has no pages');
    else if (type === ISD_TYPE.USRSTACK) layout.stackPages = pageCount;
    else {
      const section: ImageSection = { address, pageCount, writable: (flags & ISD_FLAG.WRT) !== 0 };
      if (!(flags & ISD_FLAG.DZRO)) section.bytes = pagesAt(file, descriptor.long(), pageCount);
      if (pageFaultCluster > 0) section.pageFaultCluster = pageFaultCluster;
      if (flags & ISD_FLAG.PROTECT) section.isProtected = true;
      if (flags & ISD_FLAG.VECTOR) section.holds = 'vectors';
      if (flags & ISD_FLAG.FIXUPVEC) section.holds = 'fixups';
      layout.sections.push(section);
    }
  }
  layout.sections.sort((a, b) => a.address - b.address);
  return layout;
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

function recordsAt(file: ByteReader, block: number, count: number): Uint8Array {
  pagesAt(file, block, 0);
  const start = file.position;
  for (let done = 0; done < count; done++) file.bytes((file.word() + 1) & ~1);
  const length = file.position - start;
  return file.seek(start).bytes(length);
}

const endOf = ({ address, pageCount }: ImageSection): number => address + pageCount * PAGE_BYTES;

function checkPlacement(sections: readonly ImageSection[], lowest: number): void {
  let firstFree = lowest;
  for (const section of sections) {
    if (section.address < firstFree || endOf(section) > P0_END_PAGE * PAGE_BYTES) {
      throw new CorruptFileError(
        `the image section at ${hex(section.address)} overlaps another or is outside P0 space`,
      );
    }
    firstFree = endOf(section);
  }
  if (sections.reduce((sum, { pageCount }) => sum + pageCount, 0) > MAX_IMAGE_PAGES) {
    throw new CorruptFileError(`the image has more than ${MAX_IMAGE_PAGES} pages`);
  }
}

/** The section that has a longword in the file. `sections` are by rising address. */
export function sectionHolding(
  sections: readonly ImageSection[],
  address: number,
): ImageSection | undefined {
  let [low, high] = [0, sections.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (sections[middle].address <= address) low = middle;
    else high = middle;
  }
  const section = sections.at(low);
  return section?.bytes && address >= section.address && address + 4 <= endOf(section)
    ? section
    : undefined;
}

function checkedFixups({ sections, needs }: Layout): Image['fixups'] {
  const section = sections.find(({ holds }) => holds === 'fixups');
  if (section && section.pageCount > MAX_FIXUP_PAGES)
    throw new CorruptFileError('the fixup section is too large');
  const fixups = section?.bytes
    ? readFixups(
        section.bytes,
        section.address,
        needs.map(({ name }) => name),
      )
    : [];
  if (fixups.every(({ address }) => sectionHolding(sections, address))) return fixups;
  throw new CorruptFileError('a fixup lies outside the image');
}
