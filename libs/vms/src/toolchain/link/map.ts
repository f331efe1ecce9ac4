// The linker's map. A brief map has the module and image synopses and the statistics; a default map
// adds psects and symbols by name; a full map adds image sections and symbols by value.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { hex } from '../../defs';
import { formatDiagnostic, type Diagnostic } from '../diagnostic';
import { GLOBAL_SECTION_SUFFIX, ISD_TYPE, P1_END_PAGE } from '../image/format';
import {
  LINKER_VERSION,
  sectionType,
  type ImageToWrite,
  type WrittenImage,
} from '../image/write-image';
import { alignmentName, attributeNames } from '../object/psect-attributes';
import {
  boxed,
  byName,
  dateToTheMinute,
  describeVersion,
  hexAndDecimal,
  joinLines,
} from '../report-text';
import type { LinkRequest } from '../types';
import { Pace, type Work } from '../work';
import { valueOf, type GlobalSymbol, type Psect } from './model';
import type { Resolution } from './resolve-symbols';
import type { LinkedSection } from './sections';

export const LINKER_NAME = `VAX-11 Linker V${LINKER_VERSION}`;
const LINES_PER_STEP = 300;
const NAMES_PER_LINE = 5;

export interface Linked extends Resolution {
  psects: Psect[];
  image: Omit<ImageToWrite, 'sections'> & { sections: LinkedSection[] };
  file: WrittenImage;
}

type Lines = Iterable<string>;

export function* mapOf(
  linked: Linked,
  request: LinkRequest,
  diagnostics: readonly Diagnostic[],
): Work<string> {
  const isFull = request.map === 'full';
  const isBrief = request.map === 'brief';
  const parts: (Lines | false)[] = [
    [`${request.imageName.padEnd(63)} ${dateToTheMinute(request.date)}      ${LINKER_NAME}`],
    moduleSynopsis(linked, isFull),
    diagnostics.length > 0 && ['', ...diagnostics.flatMap(formatDiagnostic)],
    isFull && sectionSynopsis(linked),
    !isBrief && psectSynopsis(linked),
    !isBrief && symbolsByName(linked, request.crossReference ?? false),
    isFull && symbolsByValue(linked),
    imageSynopsis(linked),
    statistics(linked),
  ];
  const pace = new Pace(LINES_PER_STEP);
  let map = '';
  for (const part of parts) {
    for (const line of part || []) {
      map += joinLines([line]);
      if (pace.isDue()) yield;
    }
  }
  return map;
}

/** A section's title and column headings, and a function that lays out a row under them. */
function table(
  title: string,
  columns: Record<string, number>,
): [string[], (...cells: (string | number)[]) => string] {
  const widths = Object.values(columns);
  const row = (...cells: (string | number)[]): string =>
    cells.map((cell, index) => `${cell} `.padEnd(widths[index])).join('');
  const headings = Object.keys(columns);
  return [
    [...boxed(title), row(...headings), row(...headings.map(({ length }) => '-'.repeat(length)))],
    row,
  ];
}

/** Only a full map shows the modules that gave nothing but a few symbols. */
function* moduleSynopsis({ modules }: Linked, isFull: boolean): Lines {
  const columns = {
    'Module Name': 16,
    Ident: 12,
    Bytes: 9,
    File: 42,
    'Creation Date': 20,
    Creator: 0,
  };
  const [heading, row] = table('Object Module Synopsis', columns);
  yield* heading;
  for (const { object, file, isSelective } of modules) {
    const bytes = object.psects.reduce((sum, { size }) => sum + size, 0);
    if (isFull || !isSelective || bytes > 0) {
      yield row(object.name, object.identification, bytes, file, object.date, object.creator);
    }
  }
}

function pagingOf({ writable, bytes, holds, isProtected }: LinkedSection): string {
  const access = !writable ? 'READ ONLY' : `READ WRITE  ${bytes ? 'COPY ON REF' : 'DEMAND ZERO'}`;
  const contents = { fixups: '  FIXUP VECTORS', vectors: '  VECTORS' };
  return access + (holds ? contents[holds] : '') + (isProtected ? '  PROTECTED' : '');
}

function* sectionSynopsis({ image, file }: Linked): Lines {
  const columns = {
    Cluster: 18,
    Type: 6,
    Pages: 7,
    'Base Addr': 11,
    'Disk VBN': 10,
    PFC: 5,
    'Protection and Paging': 0,
  };
  const [heading, row] = table('Image Section Synopsis', columns);
  yield* heading;
  let block = file.headerBlocks + 1;
  let previousCluster = '';
  for (const section of image.sections) {
    const { cluster, address, pageCount, bytes, pageFaultCluster } = section;
    yield row(
      cluster === previousCluster ? '' : cluster,
      sectionType(image, section),
      pageCount,
      hex(address),
      bytes ? block : 0,
      pageFaultCluster,
      pagingOf(section),
    );
    if (bytes) block += pageCount;
    previousCluster = cluster;
  }
  const stackAddress = hex((P1_END_PAGE - image.stackPages) * PAGE_BYTES);
  if (image.stackPages > 0) {
    yield row(
      '',
      ISD_TYPE.USRSTACK,
      image.stackPages,
      stackAddress,
      0,
      0,
      'READ WRITE  DEMAND ZERO',
    );
  }
  for (const { name, version } of image.needs) {
    yield row(
      name,
      ISD_TYPE.SHRPIC,
      '',
      `${hex(0)}-R`,
      0,
      0,
      `${name}${GLOBAL_SECTION_SUFFIX} ${describeVersion(version)}`,
    );
  }
}

function* psectSynopsis({ psects }: Linked): Lines {
  const columns = {
    'Psect Name': 16,
    'Module Name': 16,
    Base: 9,
    End: 9,
    Length: 21,
    Align: 8,
    Attributes: 0,
  };
  const [heading, row] = table('Program Section Synopsis', columns);
  const extent = ({
    address,
    size,
    alignment,
  }: Pick<Psect, 'address' | 'size' | 'alignment'>): string[] => [
    hex(address),
    hex(address + size - 1),
    hexAndDecimal(size),
    `${alignmentName(alignment)} ${alignment}`,
  ];
  yield* heading;
  for (const psect of psects.filter(({ size }) => size > 0).sort((a, b) => a.address - b.address)) {
    yield '';
    yield row(psect.name, '', ...extent(psect), attributeNames(psect.flags).join(','));
    for (const part of psect.contributions) {
      if (part.size > 0) yield row('', part.module.object.name, ...extent(part));
    }
  }
}

/** -R marks an address within the image, -RX one in another, -U a universal symbol, -* an undefined symbol, -WK a weak one. */
function markedValue(symbol: GlobalSymbol): string {
  const { value, within, image } = valueOf(symbol);
  return (
    hex(value) +
    (within ? '-R' : '') +
    (image ? '-RX' : '') +
    (symbol.isUniversal ? '-U' : '') +
    (symbol.definition ? '' : '-*') +
    (symbol.definition?.weak ? '-WK' : '')
  );
}

function* symbolsByName({ symbols }: Linked, withUsers: boolean): Lines {
  const [heading, row] = withUsers
    ? table('Symbol Cross Reference', {
        Symbol: 32,
        Value: 16,
        'Defined By': 18,
        'Referenced By ...': 0,
      })
    : table('Symbols By Name', { Symbol: 32, Value: 0 });
  yield* heading;
  for (const symbol of [...symbols.values()].sort(byName)) {
    const users = symbol.users
      .map(({ object }) => object.name.padEnd(15))
      .sort()
      .join(' ');
    yield row(
      symbol.name,
      markedValue(symbol),
      ...(withUsers ? [symbol.owner?.object.name ?? '', users] : []),
    );
  }
}

function* symbolsByValue({ symbols }: Linked): Lines {
  const [heading, row] = table('Symbols By Value', { Value: 12, 'Symbols...': 0 });
  const names = new Map<number, string[]>();
  for (const symbol of [...symbols.values()].filter(({ definition }) => definition).sort(byName)) {
    const { value, within } = valueOf(symbol);
    const sharing = names.get(value >>> 0) ?? [];
    names.set(value >>> 0, sharing);
    sharing.push(`${within ? 'R-' : '  '}${symbol.name}`.padEnd(23));
  }
  yield* heading;
  for (const [value, sharing] of [...names].sort(([a], [b]) => a - b)) {
    for (let first = 0; first < sharing.length; first += NAMES_PER_LINE) {
      yield row(
        first === 0 ? hex(value) : '',
        sharing.slice(first, first + NAMES_PER_LINE).join(' '),
      );
    }
  }
}

function facts(title: string, entries: Record<string, string | number>): Lines {
  return [
    ...boxed(title),
    ...Object.entries(entries).map(([label, value]) => `${label}:`.padEnd(50) + value),
  ];
}

function imageSynopsis({ image, file, modules, psects, symbols }: Linked): Lines {
  const [first, last] = [image.sections.at(0), image.sections.at(-1)];
  const start = first?.address ?? 0;
  const size = last ? last.address + last.pageCount * PAGE_BYTES - start : 0;
  return facts('Image Synopsis', {
    'Virtual memory allocated': `${hex(start)} ${hex(start + size - 1)} ${hex(size)} (${size}. bytes, ${size / PAGE_BYTES}. pages)`,
    'Stack size': `${image.stackPages}. pages`,
    'Image header blocks': `${file.headerBlocks}.`,
    'Image binary blocks': `${Math.ceil(file.bytes.length / PAGE_BYTES) - file.headerBlocks}.`,
    'Image name and identification': `${image.name} ${image.identification}`,
    'Number of files': `${new Set(modules.map((module) => module.file)).size}.`,
    'Number of modules': `${modules.length}.`,
    'Number of program sections': `${psects.length}.`,
    'Number of global symbols': `${symbols.size}.`,
    'Number of image sections': `${image.sections.length + Number(image.stackPages > 0)}.`,
    'User transfer address':
      image.transferAddress === undefined ? 'none' : hex(image.transferAddress),
    'Image type': image.version
      ? `PIC, SHAREABLE. Global section match ${describeVersion(image.version)}`
      : file.headerBlocks > 0
        ? 'EXECUTABLE.'
        : 'SYSTEM.',
  });
}

function statistics({ modules, undefinedNames }: Linked): Lines {
  const total = (part: 'commands' | 'definitions' | 'references'): number =>
    modules.reduce((sum, { object }) => sum + object[part].length, 0);
  return facts('Link Run Statistics', {
    'Symbol definitions read': total('definitions'),
    'Symbol references read': total('references'),
    'Symbols left undefined': undefinedNames.size,
    'Text and relocation commands obeyed': total('commands'),
    'Modules searched selectively': modules.filter(({ isSelective }) => isSelective).length,
  });
}
