// A file's attributes, on their way from a FAB at $CREATE, and back to the FAB and its XABs.
import {
  type Block,
  type Fab,
  FILE_ORGANIZATION,
  RECORD_FORMAT,
  RMS,
  RMS_BLOCK_ID,
  VmsError,
  XABDAT,
  XABFHC,
  XABPRO,
  XABRDT,
} from '../defs';
import type { Frame, Routine } from '../exec';
import {
  attributesOf,
  BLOCK_BYTES,
  blocksOf,
  findFile,
  type FoundFile,
  isRelative,
  MAX_RECORD_BYTES,
  type NewFile,
  type OpenFile,
  RECORD_ATTRIBUTE,
  type RecordAttributes,
} from '../files';
import { blockAt } from './blocks';
import { DISK_CHARACTERISTICS } from './devices';

const { FIX, VAR, STM, STMLF, STMCR } = RECORD_FORMAT;
const { BLK, CR, FTN } = RECORD_ATTRIBUTE;
const MAX_XABS = 64;
const MAX_RECORD_NUMBER = 2 ** 31 - 1;

const NO_ACCESS = 0xffff;
const XABS = { XABDAT, XABFHC, XABPRO, XABRDT };

const kindOf = ({ memory }: Frame, xab: number): keyof typeof XABS | undefined =>
  (Object.keys(XABS) as (keyof typeof XABS)[]).find(
    (kind) => RMS_BLOCK_ID[kind] === memory.readByte(xab),
  );

const FORMATS: Readonly<Record<number, readonly number[]>> = {
  [FILE_ORGANIZATION.SEQ]: [FIX, VAR, STM, STMLF, STMCR],
  [FILE_ORGANIZATION.REL]: [FIX, VAR],
};

/** Throws the status of the first field that is wrong, or that asks for what we do not offer. */
function attributesIn(fab: Fab): RecordAttributes {
  const attributes = attributesOf(fab);
  const { organization, recordFormat, recordAttributes, maxRecordSize, maxRecordNumber } =
    attributes;
  if (!(organization in FORMATS)) throw new VmsError(RMS.ORG);
  if (!FORMATS[organization].includes(recordFormat)) throw new VmsError(RMS.RFM);
  if (![0, CR, FTN].includes(recordAttributes & ~BLK)) throw new VmsError(RMS.RAT);
  const needsSize = recordFormat === FIX || isRelative(attributes);
  if (maxRecordSize > MAX_RECORD_BYTES || (needsSize && maxRecordSize === 0))
    throw new VmsError(RMS.MRS);
  if (!isRelative(attributes)) return { ...attributes, maxRecordNumber: 0 };
  if (maxRecordNumber > MAX_RECORD_NUMBER) throw new VmsError(RMS.MRN);
  return attributes;
}

/** The addresses of the FAB's XABs. Throws RMS$_COD for a kind that we do not have. */
export function xabsOf(frame: Frame, fab: Fab): number[] {
  const xabs: number[] = [];
  for (let address = fab.xab; address !== 0;) {
    if (xabs.push(address) > MAX_XABS || !frame.memory.canRead(address, 1))
      throw new VmsError(RMS.XAB);
    const kind = kindOf(frame, address);
    if (!kind) throw new VmsError(RMS.COD, [address]);
    address = blockAt(
      frame,
      XABS[kind] as Block<Pick<typeof XABRDT.fields, 'next'>>,
      address,
      kind,
      RMS.XAB,
    ).next;
  }
  return xabs;
}

/** What a new file is to have. A protection that denies everyone everything means the default. */
export function newFileIn(frame: Frame, fab: Fab): NewFile {
  const address = xabsOf(frame, fab).find((xab) => kindOf(frame, xab) === 'XABPRO');
  const { protection = NO_ACCESS, owner = 0 } = address ? XABPRO.at(frame.memory, address) : {};
  return {
    attributes: attributesIn(fab),
    ...(protection !== NO_ACCESS && { protection }),
    ...(owner !== 0 && { owner }),
  };
}

function fillXab(frame: Frame, address: number, file: OpenFile, found: FoundFile): object {
  const { memory } = frame;
  const { revisionTime, sizeBytes } = found;
  const { organization, recordFormat, recordAttributes, maxRecordSize } = file.header;
  const { protection, owner } = file.header;
  const [kind, revised] = [kindOf(frame, address), { revision: 1, revisionTime }];
  if (kind === 'XABPRO') return Object.assign(XABPRO.at(memory, address), { protection, owner });
  if (kind === 'XABRDT') return Object.assign(XABRDT.at(memory, address), revised);
  if (kind === 'XABDAT')
    return Object.assign(XABDAT.at(memory, address), revised, { creationTime: revisionTime });
  return Object.assign(XABFHC.at(memory, address), {
    format: organization | recordFormat,
    recordAttributes,
    maxRecordSize,
    longestRecord: file.records.all.reduce((longest, { length }) => Math.max(longest, length), 0),
    highestBlock: blocksOf(sizeBytes),
    endBlock: Math.floor(sizeBytes / BLOCK_BYTES) + 1,
    firstFreeByte: sizeBytes % BLOCK_BYTES,
  });
}

export function* describeFile(frame: Frame, fab: Fab, file: OpenFile): Routine {
  const found = yield* findFile(frame, file.spec);
  Object.assign(fab, attributesOf(file.header), {
    allocation: blocksOf(found.sizeBytes),
    blockSize: BLOCK_BYTES,
    device: DISK_CHARACTERISTICS,
    spoolingDevice: DISK_CHARACTERISTICS,
  });
  for (const address of xabsOf(frame, fab)) fillXab(frame, address, file, found);
}
