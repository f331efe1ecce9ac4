// Writes an image file: its header, its sections' pages, then its debug and global symbol tables.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { VECTOR_ADDRESSES } from '../../defs';
import { ByteReader, ByteWriter } from '../binary';
import type { Image, ImagePatches, ImageSection, NeededImage } from '../types';
import {
  GLOBAL_SECTION_SUFFIX,
  IHD,
  IHI,
  IHP,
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
  MINOR_ID,
  P1_END_PAGE,
  PART_OFFSET,
} from './format';

export const LINKER_VERSION = '04-00';

/** Its fixups are in their section already. */
export type ImageToWrite = Omit<Image, 'fixups'>;

export interface WrittenImage {
  bytes: Uint8Array;
  headerBlocks: number;
}

const blocksIn = (bytes?: { length: number }): number =>
  Math.ceil((bytes?.length ?? 0) / PAGE_BYTES);

export function writeImage(image: ImageToWrite): WrittenImage {
  // The descriptors give block numbers, which depend on how many blocks the descriptors take.
  const headerBlocks = blocksIn(header(image, 1));
  const file = header(image, headerBlocks);
  for (const bytes of [
    ...image.sections.map((section) => section.bytes),
    image.debugTable,
    image.symbolTable,
  ]) {
    if (bytes) fillBlock(file.bytes(bytes), 0);
  }
  return { bytes: file.take(), headerBlocks };
}

function header(image: ImageToWrite, headerBlocks: number): ByteWriter {
  const file = fixedParts(image, headerBlocks);
  const put = (descriptor: ByteWriter): void => {
    if ((file.length % PAGE_BYTES) + descriptor.length + 2 > IHD.ALIAS) fillBlock(file);
    file.bytes(descriptor.take());
  };
  let block = headerBlocks + 1;
  for (const section of image.sections) {
    put(descriptorOf(section, sectionType(image, section), block));
    block += blocksIn(section.bytes);
  }
  const address = (P1_END_PAGE - image.stackPages) * PAGE_BYTES;
  const stack = { address, pageCount: image.stackPages, writable: true, pageFaultCluster: 0 };
  if (image.stackPages > 0) put(descriptorOf(stack, ISD_TYPE.USRSTACK, 0));
  for (const needed of image.needs) put(globalDescriptorOf(needed));
  return fillBlock(file.word(ISD_MARK.end));
}

export function sectionType(
  { version }: Pick<Image, 'version'>,
  { writable }: ImageSection,
): number {
  if (!version) return ISD_TYPE.NORMAL;
  return writable ? ISD_TYPE.PRVPIC : ISD_TYPE.SHRPIC;
}

/** In the header, all ones mean both "go on in the next block" and, in the alias word, "a native image". */
function fillBlock(file: ByteWriter, fill = 0xff): ByteWriter {
  return file.padTo(blocksIn(file) * PAGE_BYTES, fill);
}

function linkFlags({ transferAddress, debug, version }: ImageToWrite): number {
  return (
    (debug ? LINK_FLAG.LNKDEBUG : 0) |
    (transferAddress === undefined ? LINK_FLAG.LNKNOTFR : 0) |
    (version ? LINK_FLAG.PICIMG | (MATCH_CONTROLS.indexOf(version.match) << MATCH_SHIFT.header) : 0)
  );
}

function fixedParts(image: ImageToWrite, headerBlocks: number): ByteWriter {
  const { IHA, IHS, IHI: names, ISD } = PART_OFFSET;
  const file = new ByteWriter().word(image.patches ? ISD + IHP.BYTES : ISD);
  file
    .word(IHA)
    .word(IHS)
    .word(names)
    .word(image.patches ? ISD : 0);
  file.padTo(IHD.MAJORID).text(MAJOR_ID + MINOR_ID);
  file.byte(headerBlocks).byte(image.version ? IMAGE_TYPE.shareable : IMAGE_TYPE.executable);
  file.padTo(IHD.PRIVREQS).long(-1).long(-1);
  file.padTo(IHD.LNKFLAGS).long(linkFlags(image));
  file.long(image.version?.ident ?? 0).long(image.systemVersion);
  file.long(image.sections.find(({ holds }) => holds === 'fixups')?.address ?? 0);

  if (image.traceback) file.long(VECTOR_ADDRESSES.SYS$IMGSTA);
  if (image.debuggerAddress) file.long(image.debuggerAddress);
  file.long(image.transferAddress ?? 0).padTo(IHS);

  const debugBlock = image.sections.reduce(
    (block, { bytes }) => block + blocksIn(bytes),
    headerBlocks + 1,
  );
  file.long(image.debugTable ? debugBlock : 0);
  file.long(image.symbolTable ? debugBlock + blocksIn(image.debugTable) : 0);
  file.word(blocksIn(image.debugTable)).word(countRecords(image.symbolTable));

  file.padTo(names + IHI.NAME).counted(image.name.slice(0, IHI.IDENT - 1));
  file
    .padTo(names + IHI.IDENT)
    .counted(image.identification.slice(0, IHI.LINKTIME - IHI.IDENT - 1));
  file.padTo(names + IHI.LINKTIME);
  file.long(Number(image.linkTime & 0xffffffffn)).long(Number(image.linkTime >> 32n));
  file.counted(LINKER_VERSION).padTo(ISD);
  return image.patches ? file.bytes(patchPart(image.patches)) : file;
}

function patchPart({ ecoLevels, area }: ImagePatches): Uint8Array {
  const levels = new Uint8Array(MAX_ECO_LEVEL / 8);
  for (const level of ecoLevels) levels[(level - 1) >> 3] |= 1 << ((level - 1) & 7);
  const part = new ByteWriter().bytes(levels).long(area.sizeBytes).long(area.address);
  return part.padTo(IHP.BYTES).take();
}

function countRecords(bytes: Uint8Array = new Uint8Array()): number {
  const records = new ByteReader(bytes, 'the symbol table');
  let count = 0;
  for (; !records.atEnd; count++) records.bytes((records.word() + 1) & ~1);
  return count;
}

function descriptorOf(section: ImageSection, type: number, block: number): ByteWriter {
  const { address, pageCount, writable, bytes, pageFaultCluster, holds, isProtected } = section;
  const flags =
    (holds === 'fixups' ? ISD_FLAG.FIXUPVEC : ISD_FLAG.LASTCLU) |
    (holds === 'vectors' ? ISD_FLAG.VECTOR : 0) |
    (!bytes ? ISD_FLAG.DZRO : writable ? ISD_FLAG.CRF : 0) |
    (writable ? ISD_FLAG.WRT : 0) |
    (isProtected ? ISD_FLAG.PROTECT : 0);
  const descriptor = new ByteWriter().word(bytes ? ISD_BYTES.private : ISD_BYTES.demandZero);
  descriptor
    .word(pageCount)
    .integer(address / PAGE_BYTES, 3)
    .byte(pageFaultCluster ?? 0);
  descriptor.integer(flags, 3).byte(type);
  return bytes ? descriptor.long(block) : descriptor;
}

/** Stands for a whole shareable image, whose own header says what sections it has. */
function globalDescriptorOf({ name, version }: NeededImage): ByteWriter {
  const sectionName = name + GLOBAL_SECTION_SUFFIX;
  const descriptor = new ByteWriter()
    .word(ISD_BYTES.global + 1 + sectionName.length)
    .word(0)
    .long(0);
  descriptor.integer(
    ISD_FLAG.GBL | (MATCH_CONTROLS.indexOf(version.match) << MATCH_SHIFT.section),
    3,
  );
  return descriptor.byte(ISD_TYPE.SHRPIC).long(0).long(version.ident).counted(sectionName);
}
