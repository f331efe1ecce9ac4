// What DIRECTORY/FULL says about one file.
import { formatUic, RECORD_FORMAT } from '../../defs';
import { fao } from '../../exec';
import {
  accessLetters,
  blocksOf,
  CATEGORIES,
  type FoundFile,
  isRelative,
  RECORD_ATTRIBUTE,
  type RecordAttributes,
} from '../../files';

const LABEL_WIDTH = 20;
const FORMAT_NAMES: Readonly<Record<number, string>> = {
  [RECORD_FORMAT.VAR]: 'Variable length',
  [RECORD_FORMAT.STM]: 'Stream',
  [RECORD_FORMAT.STMLF]: 'Stream_LF',
  [RECORD_FORMAT.STMCR]: 'Stream_CR',
};

function formatOf({ recordFormat, maxRecordSize }: RecordAttributes): string {
  if (recordFormat === RECORD_FORMAT.FIX) return `Fixed length ${maxRecordSize} byte records`;
  const limit = maxRecordSize === 0 ? '' : `, maximum ${maxRecordSize} bytes`;
  return (FORMAT_NAMES[recordFormat] ?? 'Undefined') + limit;
}

function carriageControlOf({ recordAttributes }: RecordAttributes): string {
  if ((recordAttributes & RECORD_ATTRIBUTE.CR) !== 0) return 'Carriage return carriage control';
  return (recordAttributes & RECORD_ATTRIBUTE.FTN) !== 0 ? 'Fortran carriage control' : 'None';
}

function organizationOf(attributes: RecordAttributes): string {
  if (!isRelative(attributes)) return 'Sequential';
  const { maxRecordNumber } = attributes;
  return maxRecordNumber === 0 ? 'Relative' : `Relative, maximum record number: ${maxRecordNumber}`;
}

export function fullEntry(
  name: string,
  { header, sizeBytes, revisionTime, isDirectory }: FoundFile,
): string[] {
  const protection = accessLetters(header.protection).map((letters, category) => {
    const title = CATEGORIES[category];
    return `${title[0]}${title.slice(1).toLowerCase()}:${letters}`;
  });
  const details = {
    'File organization': organizationOf(header),
    ...(isDirectory && { 'File attributes': 'Directory file' }),
    'Record format': formatOf(header),
    'Record attributes': carriageControlOf(header),
    'File protection': protection.join(', '),
  };
  return [
    name,
    fao('Size: !10UL              Owner:    !AS', blocksOf(sizeBytes), formatUic(header.owner)),
    fao('Revised:  !17%D', revisionTime),
    ...Object.entries(details).map(([label, text]) => `${label}:`.padEnd(LABEL_WIDTH) + text),
  ];
}
