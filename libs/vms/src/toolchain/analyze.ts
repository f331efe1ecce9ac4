// What ANALYZE/OBJECT and ANALYZE/IMAGE show: a file's contents in words. Both throw a
// CorruptFileError that names the first thing wrong.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { hex } from '../defs';
import { readImage } from './image/read-image';
import {
  COMPLETION,
  type Command,
  type ObjectModule,
  type SymbolDefinition,
} from './object/module';
import { alignmentName, attributeNames } from './object/psect-attributes';
import { readObjectFile } from './object/read-object';
import { STORE } from './object/stores';
import { byName, describeVersion } from './report-text';
import type { Image, ImageSection } from './types';
import { Pace, type Work } from './work';

const LINES_PER_STEP = 500;
const BYTES_PER_LINE = 16;
// prettier-ignore
const STORE_NAMES = new Map(
  Object.entries({
    SB: STORE.signedByte, SW: STORE.signedWord, L: STORE.long, BD: STORE.byteDisplacement,
    WD: STORE.wordDisplacement, LD: STORE.longDisplacement, LI: STORE.shortLiteral,
    PIDR: STORE.address, PICR: STORE.general, B: STORE.byte, W: STORE.word,
  }).map(([name, store]) => [store, name]),
);
const OPERATOR_NAMES = {
  '+': 'ADD',
  '-': 'SUB',
  '*': 'MUL',
  '/': 'DIV',
  '&': 'AND',
  '!': 'IOR',
  '\\': 'EOR',
  '@': 'ASH',
};

/** The parts of an object module, by the qualifiers that ask for them. */
export const OBJECT_PARTS = ['MHD', 'GSD', 'TIR', 'TBT', 'LNK', 'EOM'] as const;
export type ObjectPart = (typeof OBJECT_PARTS)[number];

type Lines = Iterable<string>;

function* collect(parts: Iterable<readonly [title: string, lines: Lines]>): Work<string[]> {
  const all: string[] = [];
  const pace = new Pace(LINES_PER_STEP);
  for (const [title, lines] of parts) {
    all.push('', title);
    for (const line of lines) {
      all.push(`\t${line}`);
      if (pace.isDue()) yield;
    }
  }
  return all;
}

const number = (value: number): string => `${value} (%X'${hex(value)}')`;

function describeCommand(command: Exclude<Command, { kind: 'data' }>): string {
  switch (command.kind) {
    case 'pushConstant':
      return `TIR$C_STA_LW    value: ${number(command.value)}`;
    case 'pushAddress':
      return `TIR$C_STA_PL    psect: ${command.psect}, offset: ${number(command.offset)}`;
    case 'pushSymbol':
      return `TIR$C_STA_GBL   symbol: "${command.name}"`;
    case 'pushEntryMask':
      return `TIR$C_STA_EPM   symbol: "${command.name}"`;
    case 'redefine':
      return `TIR$C_OPR_REDEF symbol: "${command.name}"`;
    case 'operate':
      return `TIR$C_OPR_${OPERATOR_NAMES[command.operator]}`;
    case 'store':
      return `TIR$C_STO_${STORE_NAMES.get(command.store)}`;
    case 'setLocation':
      return 'TIR$C_CTL_SETRB';
    case 'advanceLocation':
      return `TIR$C_CTL_AUGRB distance: ${number(command.distance)}`;
  }
}

function* describeCommands(commands: readonly Command[]): Lines {
  for (const command of commands) {
    if (command.kind !== 'data') {
      yield describeCommand(command);
      continue;
    }
    for (let start = 0; start < command.bytes.length; start += BYTES_PER_LINE) {
      const bytes = [...command.bytes.subarray(start, start + BYTES_PER_LINE)].map((byte) =>
        hex(byte, 2),
      );
      yield (start === 0 ? 'Store Immediate' : '').padEnd(16) + bytes.join(' ');
    }
  }
}

function describeDefinition({ name, value, psect, weak, entryMask }: SymbolDefinition): string {
  const place = psect === undefined ? 'absolute' : `psect: ${psect}`;
  const mask = entryMask === undefined ? '' : `, entry mask: %X'${hex(entryMask, 4)}'`;
  return `${weak ? 'weak ' : ''}symbol "${name}" ${place}, value: ${number(value)}${mask}`;
}

function* describeDirectory({ psects, definitions, references }: ObjectModule): Lines {
  for (const [index, { name, size, alignment, flags }] of psects.entries()) {
    const attributes = attributeNames(flags).map((word) => word.trim());
    yield `psect ${index} "${name}" allocation: ${number(size)}, ${alignmentName(alignment)} ${attributes.join()}`;
  }
  for (const definition of definitions) yield describeDefinition(definition);
  for (const { name, weak } of references) yield `${weak ? 'weak ' : ''}reference to "${name}"`;
}

function partsOf(module: ObjectModule): Record<ObjectPart, readonly [string, Lines]> {
  const { name, identification, date, creator, transfer, completion, files } = module;
  const severity =
    Object.entries(COMPLETION).find(([, code]) => code === completion)?.[0] ?? 'abort';
  return {
    MHD: [
      'MODULE HEADER (OBJ$C_HDR)',
      [
        `module name: "${name}"`,
        `module version: "${identification}"`,
        `creation date/time: ${date}`,
        `language: "${creator}"`,
      ],
    ],
    GSD: ['GLOBAL SYMBOL DIRECTORY (OBJ$C_GSD)', describeDirectory(module)],
    TIR: ['TEXT INFORMATION/RELOCATION (OBJ$C_TIR)', describeCommands(module.commands)],
    TBT: ['TRACEBACK INFORMATION (OBJ$C_TBT)', describeCommands(module.traceback)],
    LNK: ['LINK OPTION SPECIFICATION (OBJ$C_LNK)', files.map(({ spec }) => `file: "${spec}"`)],
    EOM: [
      'END OF MODULE (OBJ$C_EOM)',
      [
        `severity: ${severity} (${completion})`,
        ...(transfer
          ? [`transfer address: psect ${transfer.psect}, offset ${number(transfer.offset)}`]
          : []),
      ],
    ],
  };
}

export function* analyzeObject(bytes: Uint8Array, wanted: readonly ObjectPart[]): Work<string[]> {
  const modules = yield* readObjectFile(bytes);
  return yield* collect(
    modules.flatMap(({ module }) => wanted.map((part) => partsOf(module)[part])),
  );
}

function describeSection({
  address,
  pageCount,
  writable,
  bytes,
  isProtected,
  holds,
}: ImageSection): string {
  const flags = [
    writable && 'WRT',
    writable && (bytes ? 'CRF' : 'DZRO'),
    holds && { vectors: 'VECTOR', fixups: 'FIXUPVEC' }[holds],
    isProtected && 'PROTECT',
  ];
  const range = `%X'${hex(address)}' to %X'${hex(address + pageCount * PAGE_BYTES - 1)}'`;
  return `${range}, page count: ${pageCount}, flags: ${flags.filter(Boolean).join(' ') || 'none'}`;
}

function describeHeader(image: Image, formatTime: (time: bigint) => string | undefined): Lines {
  const { version, transferAddress, systemVersion } = image;
  return [
    `image type: ${version ? `shareable (IHD$K_LIM), global section match ${describeVersion(version)}` : 'executable (IHD$K_EXE)'}`,
    `image name: "${image.name}"`,
    `image file identification: "${image.identification}"`,
    `link date/time: ${formatTime(image.linkTime) ?? 'not valid'}`,
    `transfer address: ${transferAddress === undefined ? 'none' : `%X'${hex(transferAddress)}'`}`,
    `started by: ${image.debug ? 'the debugger' : image.traceback ? 'SYS$IMGSTA, with traceback' : 'a plain call'}`,
    `system version: ${systemVersion === 0 ? 'not linked against SYS.STB' : `%X'${hex(systemVersion)}'`}`,
    ...(image.patches
      ? [`patched, with ECO levels: ${image.patches.ecoLevels.join(', ') || 'none'}`]
      : []),
    `debug symbol table blocks: ${(image.debugTable?.length ?? 0) / PAGE_BYTES}`,
    ...(version ? [] : [`user stack pages: ${image.stackPages}`]),
  ];
}

function* describeFixups({ needs, fixups }: Image): Lines {
  const names = ['this image', ...needs.map(({ name }) => `"${name}"`)];
  for (const { name, version } of needs)
    yield `shareable image "${name}", match ${describeVersion(version)}`;
  for (const { kind, address, image } of fixups) {
    yield `${kind === 'general' ? 'G^' : '.ADDRESS'} reference to ${names[image]}, at %X'${hex(address)}'`;
  }
}

export function* analyzeImage(
  bytes: Uint8Array,
  formatTime: (time: bigint) => string | undefined,
): Work<string[]> {
  const image = readImage(bytes);
  const tables = image.symbolTable ? yield* readObjectFile(image.symbolTable) : [];
  return yield* collect([
    ['IMAGE HEADER', describeHeader(image, formatTime)],
    ['IMAGE SECTION DESCRIPTORS (ISD)', image.sections.map(describeSection)],
    ['IMAGE ACTIVATOR FIXUP SECTION', describeFixups(image)],
    [
      'GLOBAL SYMBOL TABLE',
      tables.flatMap(({ module }) => module.definitions.sort(byName).map(describeDefinition)),
    ],
  ]);
}
