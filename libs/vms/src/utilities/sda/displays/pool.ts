// SHOW POOL. Nothing lists the blocks that are allocated: they are what lies between the free ones.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { matchKeyword, type ParsedCommand } from '../../../cli';
import { DYN, hex, nameOf, POOL_HEADER } from '../../../defs';
import { type Extent, GRANULE_BYTES, roundUp } from '../../../exec';
import { BREATHER, chosenOf, type Display, type SdaCommand, sdaError } from '../command';
import { evaluateRange } from '../expression';
import { dumpLine, LINE_BYTES, table, title } from '../layout';
import { listFrom, queueAt } from '../queues';
import type { Session } from '../session';

const FREE = '[Free]';
const UNKNOWN = 'UNKNOWN';
const MAX_REGION_BYTES = 2 ** 27;
const STEPS_BETWEEN_BREATHERS = 2048;

interface PoolBlock extends Extent {
  readonly type: string;
}
type Blocks = Iterable<PoolBlock | typeof BREATHER>;

const REGIONS = {
  IRP: ['IRP lookaside list', 'EXE$GL_SPLITADR'],
  LRP: ['LRP lookaside list', 'IOC$GL_LRPSPLIT'],
  SRP: ['SRP lookaside list', 'IOC$GL_SRPSPLIT'],
  NONPAGED: ['non-paged dynamic memory', 'MMG$GL_NPAGEDYN'],
  PAGED: ['paged dynamic memory', 'MMG$GL_PAGEDYN'],
} as const;
type Region = keyof typeof REGIONS;

const corrupt = (address: number): Error => sdaError(`BADPOOL, pool is corrupt at ${hex(address)}`);

function boundsOf(session: Session, region: Region): [start: number, end: number] {
  const start = session.cell(REGIONS[region][1]);
  const next = `MMG$GL_${region === 'NONPAGED' ? 'NPAG' : region}NEXT`;
  const end = region === 'PAGED' ? start + session.cell('SGN$GL_PAGEDYN') : session.cell(next);
  if (end < start || end - start > MAX_REGION_BYTES) throw corrupt(start);
  return [start, end];
}

function typeAt({ system }: Session, address: number): string {
  return nameOf(DYN, system.tryBytes(address + POOL_HEADER.type[0], 1)?.[0] ?? 0) ?? UNKNOWN;
}

function* packets(session: Session, region: Region): Blocks {
  const [start, end] = boundsOf(session, region);
  const sizeBytes = session.cell(`IOC$GL_${region}PKTSIZ`);
  if (sizeBytes < GRANULE_BYTES) throw corrupt(start);
  const free = new Set(queueAt(session.system, session.addressOf(`IOC$GL_${region}FL`)));
  for (let address = start; address + sizeBytes <= end; address += sizeBytes)
    yield { address, sizeBytes, type: free.has(address) ? FREE : typeAt(session, address) };
}

/** Its size is 0 if it has no header. */
function blockAt(session: Session, address: number): PoolBlock {
  const type = typeAt(session, address);
  const size = type === UNKNOWN ? 0 : session.system.readWord(address + POOL_HEADER.size[0]);
  return { address, type, sizeBytes: roundUp(size) };
}

/** The two largest tables. Their entries could be mistaken for headers. */
function lockTables(session: Session): PoolBlock[] {
  const at = (type: string, cell: string, count: number): PoolBlock => ({
    type,
    address: session.cell(cell),
    sizeBytes: roundUp(4 * count),
  });
  return [
    at('LKID', 'LCK$GL_IDTBL', session.cell('LCK$GL_MAXID') + 1),
    at('RSHT', 'LCK$GL_HASHTBL', session.cell('LCK$GL_HTBLSIZ')),
  ];
}

/** A table has no header, so what does not look like a block is passed over until something does. */
function* allocatedBetween(session: Session, start: number, end: number): Blocks {
  const tables = lockTables(session);
  let unknownFrom = start;
  const unknownUpTo = (address: number): PoolBlock[] =>
    address > unknownFrom
      ? [{ address: unknownFrom, sizeBytes: address - unknownFrom, type: UNKNOWN }]
      : [];
  for (let address = start, steps = 1; address < end; steps++) {
    const { type, sizeBytes } =
      tables.find((each) => each.address === address) ?? blockAt(session, address);
    if (sizeBytes > 0 && address + sizeBytes <= end) {
      yield* [...unknownUpTo(address), { address, sizeBytes, type }];
      unknownFrom = address += sizeBytes;
    } else address += GRANULE_BYTES;
    if (steps % STEPS_BETWEEN_BREATHERS === 0) yield BREATHER;
  }
  yield* unknownUpTo(end);
}

function* variableBlocks(session: Session, region: Region): Blocks {
  const { system } = session;
  const [start, end] = boundsOf(session, region);
  const head =
    region === 'PAGED'
      ? session.addressOf('EXE$GL_PAGED')
      : session.addressOf('EXE$GL_NONPAGED') + 4;
  const free = listFrom(system.readLong(head), (block) => system.readLong(block)).map(
    (address) => ({
      address,
      sizeBytes: system.readLong(address + 4),
      type: FREE,
    }),
  );
  let next = start;
  for (const block of free) {
    // Paged pool is a whole number of pages, which may be a little more than was asked for.
    if (block.address < next || block.address > end || block.sizeBytes > MAX_REGION_BYTES)
      throw corrupt(block.address);
    yield* allocatedBetween(session, next, block.address);
    yield block;
    next = block.address + block.sizeBytes;
  }
  yield* allocatedBetween(session, next, end);
}

function* blockLines(
  session: Session,
  { address, sizeBytes, type }: PoolBlock,
  command: ParsedCommand,
): Display {
  const heading = `${type.padEnd(8)}${hex(address)} ${`${sizeBytes}`.padStart(7)}`;
  const indent = ' '.repeat(heading.length + 2);
  const contents = (at: number): string => {
    const bytes = session.system.tryBytes(at, LINE_BYTES);
    return bytes ? dumpLine(bytes) : '(not in physical memory)';
  };
  if (command.has('HEADER') || type === FREE) return yield* [`${heading}  ${contents(address)}`];
  yield heading;
  let [previous, isRepeating] = ['', false];
  for (let offset = 0; offset < sizeBytes; offset += LINE_BYTES) {
    const line = contents(address + offset);
    const repeats: boolean = sizeBytes > PAGE_BYTES && line === previous;
    if (!repeats) yield indent + line;
    else if (!isRepeating) yield `${indent}(the same again)`;
    else if ((offset / LINE_BYTES) % STEPS_BETWEEN_BREATHERS === 0) yield BREATHER;
    [previous, isRepeating] = [line, repeats];
  }
}

function summaryLines(
  name: string,
  totals: ReadonlyMap<string, [count: number, bytes: number]>,
): string[] {
  const sum = [...totals.values()].reduce((all, [, bytes]) => all + bytes, 0);
  const used = sum - (totals.get(FREE)?.[1] ?? 0);
  const share = (bytes: number, of: number): string => `${Math.round((100 * bytes) / (of || 1))}%`;
  const rows = [...totals]
    .filter(([type]) => type !== FREE)
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([type, [count, bytes]]) => [type, count, bytes, share(bytes, used)]);
  return [
    ...title(`Summary of ${name}`),
    ...table(['Type', 'Count', 'Bytes', 'Share'], rows),
    '',
    `Total space used = ${used} out of ${sum} total bytes, ${sum - used} bytes left`,
    `Total space utilization = ${share(used, sum)}`,
  ];
}

function* regionLines(session: Session, region: Region, command: ParsedCommand): Display {
  const [name] = REGIONS[region];
  const text = command.parameter(0);
  const { first, last = first } =
    text === '' ? { first: 0, last: Infinity } : evaluateRange(session, text);
  const [start, end] = boundsOf(session, region);
  if (last < start || first > end) return;
  const types = command
    .list('TYPE')
    .map((type) => matchKeyword(type, [...Object.keys(DYN), UNKNOWN]));
  const isShown = ({ address, sizeBytes, type }: PoolBlock): boolean =>
    !command.has('SUMMARY') &&
    address <= last &&
    address + sizeBytes > first &&
    (type === FREE ? command.has('FREE') : types.length === 0 || types.includes(type));

  if (!command.has('SUMMARY')) yield* [...title(`Dump of blocks allocated from ${name}`), ''];
  const totals = new Map<string, [number, number]>();
  for (const block of (region.endsWith('RP') ? packets : variableBlocks)(session, region)) {
    if (block === BREATHER) yield BREATHER;
    else {
      const [count, bytes] = totals.get(block.type) ?? [0, 0];
      totals.set(block.type, [count + 1, bytes + block.sizeBytes]);
      if (isShown(block)) yield* blockLines(session, block, command);
    }
  }
  if (text === '') yield* summaryLines(name, totals);
}

export const showPool: SdaCommand = {
  name: 'SHOW POOL',
  help: 'Shows the blocks that are allocated from pool, or those in a range of addresses.',
  parameters: [{ name: 'Range', form: 'rest', isOptional: true }],
  qualifiers: {
    ...Object.fromEntries(
      Object.entries(REGIONS).map(([name, [text]]) => [name, { help: `Shows the ${text}.` }]),
    ),
    ALL: { help: 'Shows every part of pool. This is the default.' },
    FREE: { help: 'Shows the free blocks too.' },
    HEADER: { help: 'Shows only the first 16 bytes of each block.' },
    SUMMARY: { help: 'Shows only how much each type of block takes.' },
    TYPE: { help: 'Shows only blocks of these types, as in /TYPE=PCB.', value: 'list' },
  },
  *show(session, command) {
    for (const region of chosenOf(command, Object.keys(REGIONS) as Region[]))
      yield* regionLines(session, region, command);
  },
};
