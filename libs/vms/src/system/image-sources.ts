// Writes the MACRO-32 that ties the facilities into one image: the vector pages, the cases of the
// change-mode dispatchers, a stub for each TypeScript routine and a label for each cell.
import { Mode, PAGE_BYTES } from '@vaxcluster/vax';
import {
  type Block,
  BUG,
  CTL,
  CTL_ADDRESS,
  hex,
  JSB_LIBRARY_OFFSET,
  JSB_LIBRARY_VECTORS,
  LIBRARY_OFFSET,
  LIBRARY_VECTORS,
  P1_VECTORS,
  SERVICE_VECTORS,
  VECTOR_PAGES,
} from '../defs';
import {
  CONTROL_REGION_SYMBOLS,
  type Facility,
  type RoutineDefinition,
  type WaitingService,
} from '../exec';

/** V4's own values. Nothing here is sized by them: the SYSGEN parameters do that. */
const SYSGEN_CONSTANTS = { SGN$C_MAXPGFL: 0x1000, SGN$C_NPAGEDYN: 0x6800 };

const VECTOR_PSECT = '\t.PSECT\t$$$000,NOWRT,PAGE';
const DATA_PSECT = '\t.PSECT\t$$$100,NOEXE,PAGE';
const CELLS_PSECT = '\t.PSECT\t$$$200,NOEXE,QUAD';
const CODE_START_PSECT = '\t.PSECT\tA$$,NOWRT,PAGE';
const STUB_PSECT = '\t.PSECT\tA$STUBS,NOWRT,LONG';
const END_PSECT = '\t.PSECT\tZ$END,NOWRT,PAGE';
const EMPTY_MASK_XFC_RET = '^X04FC0000';
const XFC_RSB = '^X05FC';

/** Services written in MACRO-32, which run in their caller's mode. */
const MACRO_SERVICES = ['EXE$SYNCH'];

/** Every condition handler is called from here, so a frame that returns to here is a handler's. */
const HANDLER_CALL = [
  '. = BASE+16',
  'SYS$CALL_HANDL::\tCALLG\t4(SP),(R1)',
  'EXE$HANDLER_RETURN::\tRSB',
];

const DISPATCHERS = [
  { mode: Mode.kernel, instruction: 'CHMK', name: 'KERNEL' },
  { mode: Mode.executive, instruction: 'CHME', name: 'EXEC' },
];

type Routines = ReadonlyMap<string, RoutineDefinition>;

export function imageSources(facilities: readonly Facility[]): string[] {
  const routines = new Map(
    facilities.flatMap((facility) => Object.entries(facility.routines ?? {})),
  );
  const waiting = facilities.flatMap((facility) => Object.keys(facility.waitingServices ?? {}));
  const offered = new Set([
    ...routines.keys(),
    ...waiting.map((name) => `EXE$${name}`),
    ...MACRO_SERVICES,
  ]);
  return [
    module('VECTORS', [...vectorPages(routines, offered), ...fixedAddresses()]),
    module('SERVICE_CASES', [
      STUB_PSECT,
      ...DISPATCHERS.flatMap((dispatcher) => cases(routines, dispatcher)),
    ]),
    ...facilities.flatMap((facility) => [facilityModule(facility), ...(facility.sources ?? [])]),
  ];
}

function module(title: string, lines: readonly string[]): string {
  return [`\t.TITLE\t${title}`, ...lines, '\t.END'].join('\n');
}

/** A service's change-mode code is its place in this list, counting from 1. */
function servicesIn(routines: Routines, mode: number): string[] {
  return [...routines]
    .filter(([, routine]) => routine.service && routine.mode === mode)
    .map(([name]) => name);
}

function vectorPages(routines: Routines, offered: ReadonlySet<string>): string[] {
  const changeModes = new Map(
    DISPATCHERS.flatMap(({ mode, instruction }) =>
      servicesIn(routines, mode).map((name, index) => [
        name,
        `${instruction}\tI^#${index + 1}\n\tRET`,
      ]),
    ),
  );
  const slots = Object.entries(SERVICE_VECTORS).flatMap(([name, address]) => {
    const routine = name.replace('SYS$', 'EXE$');
    const code =
      changeModes.get(routine) ??
      `JMP\t@#${offered.has(routine) ? routine : 'EXE$NO_SUCH_SERVICE'}+2`;
    return [
      `${name} == ^X${hex(address)}`,
      `. = BASE+${address - P1_VECTORS}`,
      '\t.WORD\t^M<R4>',
      `\t${code}`,
    ];
  });
  return [
    VECTOR_PSECT,
    'BASE:',
    ...slots,
    ...HANDLER_CALL,
    ...libraryVectors(LIBRARY_VECTORS, LIBRARY_OFFSET, EMPTY_MASK_XFC_RET),
    ...libraryVectors(JSB_LIBRARY_VECTORS, JSB_LIBRARY_OFFSET, XFC_RSB),
    `. = BASE+${VECTOR_PAGES * PAGE_BYTES}`,
  ];
}

/** A library routine needs no stub but its vector, so all of them take one line to assemble. */
function libraryVectors(addresses: typeof LIBRARY_VECTORS, offset: number, code: string): string[] {
  const vectors = Object.entries(addresses);
  return [
    ...vectors.map(([name, address]) => `${name} == ^X${hex(address)}`),
    `. = BASE+${offset}`,
    `\t.LONG\t${code}[${2 * vectors.length}]`,
  ];
}

function fixedAddresses(): string[] {
  return [
    ...Object.values(CTL.fields).map(
      ([offset, , symbol]) => `${symbol} == ^X${hex(CTL_ADDRESS + offset)}`,
    ),
    ...Object.entries(BUG).map(([name, code]) => `BUG$_${name} == ${code}`),
    ...Object.entries({ ...SYSGEN_CONSTANTS, ...CONTROL_REGION_SYMBOLS }).map(
      ([name, address]) => `${name} == ^X${hex(address)}`,
    ),
    DATA_PSECT,
    'MMG$A_SYS_DATA::',
    CODE_START_PSECT,
    'MMG$A_SYS_CODE::',
    END_PSECT,
    'MMG$A_SYS_END::',
  ];
}

function cases(routines: Routines, { mode, name }: (typeof DISPATCHERS)[number]): string[] {
  const services = servicesIn(routines, mode);
  return [
    `EXE$C_${name}_SERVICES == ${services.length}`,
    `EXE$AB_${name}_ARGS::\t.BYTE\t0`,
    ...services.map((service) => `\t.BYTE\t${routines.get(service)?.service?.argumentCount ?? 0}`),
    `EXE$${name}_CASE::\tCASEL\tR0,#1,#${services.length - 1}`,
    // The dispatcher has built the call frame, so each case skips the entry mask.
    `${name}_CASES:`,
    ...services.map((service) => `\t.SIGNED_WORD ${service}+2-${name}_CASES`),
    '\tJMP\t@#EXE$NO_SUCH_SERVICE+2',
  ];
}

function facilityModule({
  name,
  cells = [],
  routines = {},
  aliases = {},
  waitingServices = {},
}: Facility): string {
  return module(name, [
    CELLS_PSECT,
    ...cells.flatMap(labels),
    STUB_PSECT,
    ...Object.entries(routines).flatMap(([symbol, routine]) =>
      symbol in LIBRARY_VECTORS || symbol in JSB_LIBRARY_VECTORS ? [] : stub(symbol, routine),
    ),
    ...Object.entries(aliases).map(([alias, symbol]) => `${alias} == ${symbol}`),
    ...Object.entries(waitingServices).flatMap(([service, waiting]) =>
      waitingStub(service, waiting),
    ),
  ]);
}

function labels({ fields, lengthBytes }: Omit<Block, 'at'>): string[] {
  return [
    ...Object.values(fields).map(([offset, , symbol]) => `${symbol} == .+${offset}`),
    `\t.BLKB\t${lengthBytes}`,
  ];
}

/** How far a routine's XFC lies from its symbol. */
export const escapeOffset = ({ linkage }: RoutineDefinition): number =>
  linkage === 'call' ? 2 : 0;

function stub(symbol: string, { linkage }: RoutineDefinition): string[] {
  if (linkage === 'call') return [`\t.ENTRY\t${symbol},^M<>`, '\tXFC', '\tRET'];
  return ['\t.ALIGN\tLONG', `${symbol}::\tXFC`, linkage === 'jsb' ? '\tRSB' : '\tREI'];
}

function waitingStub(name: string, { service, statusBlockArgument }: WaitingService): string[] {
  return [
    `\t.ENTRY\tEXE$${name},^M<>`,
    `\tCALLG\t(AP),@#SYS$${service}`,
    `\tMOVL\t${4 + 4 * statusBlockArgument}(AP),R1`,
    '\tJMP\t@#EXE$WAIT_FOR_REQUEST',
  ];
}
