// Writes an executable image file.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { VECTOR_ADDRESSES } from '../../defs';
import { ByteWriter } from '../binary';
import type { Image, ImageSection } from '../types';
import {
  IHD,
  IHI,
  IMAGE_TYPE,
  ISD_BYTES,
  ISD_FLAG,
  ISD_MARK,
  ISD_TYPE,
  LINK_FLAG,
  MAJOR_ID,
  MINOR_ID,
  P1_END_PAGE,
  PART_OFFSET,
} from './format';
import { systemTimeOf } from './link-time';

export const LINKER_VERSION = '04-00';

export interface SectionToWrite extends ImageSection {
  /** How many pages a fault should read at once; 0 leaves it to the system. */
  pageFaultCluster: number;
}

export interface ImageToWrite extends Image {
  sections: SectionToWrite[];
  date: string;
}

export interface WrittenImage {
  bytes: Uint8Array;
  headerBlocks: number;
}

export function writeImage(image: ImageToWrite): WrittenImage {
  // The descriptors give block numbers, which depend on how many blocks the descriptors take.
  const headerBlocks = header(image, 1).length / PAGE_BYTES;
  const file = header(image, headerBlocks);
  for (const { bytes } of image.sections) if (bytes) file.bytes(bytes);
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
    put(descriptorOf(section, ISD_TYPE.NORMAL, block));
    if (section.bytes) block += section.pageCount;
  }
  const address = (P1_END_PAGE - image.stackPages) * PAGE_BYTES;
  const stack = { address, pageCount: image.stackPages, writable: true, pageFaultCluster: 0 };
  put(descriptorOf(stack, ISD_TYPE.USRSTACK, 0));
  return fillBlock(file.word(ISD_MARK.end));
}

/** All ones mean both "go on in the next block" and, in the alias word, "a native image". */
function fillBlock(file: ByteWriter): ByteWriter {
  return file.padTo(Math.ceil(file.length / PAGE_BYTES) * PAGE_BYTES, 0xff);
}

function fixedParts(image: ImageToWrite, headerBlocks: number): ByteWriter {
  const { transferAddress, debug } = image;
  const { IHA, IHS, IHI: names, ISD } = PART_OFFSET;
  const file = new ByteWriter().word(ISD).word(IHA).word(IHS).word(names);
  file
    .padTo(IHD.MAJORID)
    .text(MAJOR_ID + MINOR_ID)
    .byte(headerBlocks)
    .byte(IMAGE_TYPE.executable);
  file.padTo(IHD.PRIVREQS).long(-1).long(-1);
  file
    .padTo(IHD.LNKFLAGS)
    .long(
      (debug ? LINK_FLAG.LNKDEBUG : 0) | (transferAddress === undefined ? LINK_FLAG.LNKNOTFR : 0),
    );
  file.padTo(IHD.SYSVER).long(image.systemVersion).padTo(IHA);
  if (debug) file.long(VECTOR_ADDRESSES.SYS$IMGSTA);
  file.long(transferAddress ?? 0);

  const time = systemTimeOf(image.date);
  file.padTo(names + IHI.NAME).counted(image.name.slice(0, IHI.IDENT - 1));
  file
    .padTo(names + IHI.IDENT)
    .counted(image.identification.slice(0, IHI.LINKTIME - IHI.IDENT - 1));
  file
    .padTo(names + IHI.LINKTIME)
    .long(Number(time & 0xffffffffn))
    .long(Number(time >> 32n));
  return file
    .padTo(names + IHI.LINKID)
    .counted(LINKER_VERSION)
    .padTo(ISD);
}

function descriptorOf(section: SectionToWrite, type: number, block: number): ByteWriter {
  const { address, pageCount, writable, bytes, pageFaultCluster } = section;
  const paging = !bytes ? ISD_FLAG.DZRO : writable ? ISD_FLAG.CRF : 0;
  const descriptor = new ByteWriter()
    .word(bytes ? ISD_BYTES.private : ISD_BYTES.demandZero)
    .word(pageCount);
  descriptor.integer(address / PAGE_BYTES, 3).byte(pageFaultCluster);
  descriptor.integer(ISD_FLAG.LASTCLU | paging | (writable ? ISD_FLAG.WRT : 0), 3).byte(type);
  return bytes ? descriptor.long(block) : descriptor;
}
