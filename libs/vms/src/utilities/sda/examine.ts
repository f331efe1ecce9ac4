// EXAMINE and SEARCH: memory as it lies.
import { disassemble, PAGE_BYTES } from '@vaxcluster/vax';
import { matchKeyword, type ParsedCommand } from '../../cli';
import { longIn, Unreadable } from '../../crash';
import { BUGW_OPCODE, hex, nameOf, readQuad, SEVERITY_MASK } from '../../defs';
import { formatTime, P1_BASE, S0_BASE } from '../../exec';
import { BREATHER, chosenOf, type Display, type SdaCommand, sdaError } from './command';
import { DECODER_QUALIFIERS, DECODERS } from './decoders';
import { evaluate, evaluateRange, ExpressionParser, type Range, registerNamed } from './expression';
import { asciiOf, dumpLine, LINE_BYTES, title } from './layout';
import type { Session } from './session';

/** How many bytes are looked through between breathers. */
const STRIDE_BYTES = 0x10000;
const REGION_PAGES = P1_BASE / PAGE_BYTES;
const SIZES = { BYTE: 1, WORD: 2, LONGWORD: 4, QUADWORD: 8 } as const;

function longwordLine(label: string, value: number): string {
  const bytes = Uint8Array.of(value, value >>> 8, value >>> 16, value >>> 24);
  return `${label}:  ${hex(value)}   "${asciiOf(bytes)}"`;
}

/** Runs of zeros, and of pages that cannot be read, take a line each. */
function* memoryLines(session: Session, first: number, last: number, showsZeros = false): Display {
  const { memory } = session;
  let run: { text: string; from: number } | undefined;
  const ending = (end: number): string[] =>
    run ? [run.text.replace('*', `${hex(run.from)} through ${hex(end)}`)] : [];
  for (let address = first, breathAt = first; address <= last;) {
    const bytes = memory.tryBytes(address, LINE_BYTES);
    const isZero = !showsZeros && address > first && bytes?.every((byte) => byte === 0);
    const missing = 'Virtual locations * are not in physical memory';
    const text = bytes ? isZero && 'Zeros suppressed from *' : missing;
    if (text !== run?.text) {
      yield* ending(address - 1);
      run = text ? { text, from: address } : undefined;
    }
    if (bytes && !text) yield `${dumpLine(bytes)}     ${hex(address)}`;
    address += bytes ? LINE_BYTES : PAGE_BYTES - (address % PAGE_BYTES);
    if (address - breathAt < STRIDE_BYTES * (bytes ? 1 : 16)) continue;
    breathAt = address;
    yield BREATHER;
  }
  yield* ending(last);
}

/** The processor has no such instruction: BUG_CHECK is a reserved opcode that the executive obeys. */
function bugcheckAt(
  session: Session,
  address: number,
): { text: string; length: number } | undefined {
  const value = session.memory.tryLong(address) ?? 0;
  if ((value & 0xffff) !== BUGW_OPCODE) return undefined;
  const code = (value >>> 16) & ~SEVERITY_MASK;
  const [name = hex(code, 4)] =
    session.symbols.startingWith('BUG$_').find(([, each]) => each === code) ?? [];
  return { text: `BUGW    #${name}${code === value >>> 16 ? '' : '!4'}`, length: 4 };
}

function* instructions(session: Session, { first, last = first }: Range): Display {
  const read = (address: number): number | undefined => session.memory.tryBytes(address, 1)?.[0];
  for (let address = first; address <= last; address = session.nextLocation) {
    const instruction =
      bugcheckAt(session, address) ??
      disassemble(read, address, (target) => session.symbols.nameOf(target));
    if (!instruction) throw new Unreadable(address);
    [session.location, session.nextLocation] = [address, address + instruction.length];
    yield `${session.label(address)}:  ${instruction.text}`;
  }
}

function* regions(session: Session, command: ParsedCommand): Display {
  const { P0LR, P1LR, SLR } = session.registers;
  const bytesIn = (pageCount: number): number => Math.min(pageCount, REGION_PAGES) * PAGE_BYTES;
  const bounds = {
    P0: ['Process Region Memory', 0, bytesIn(P0LR)],
    P1: ['Control Region Memory', P1_BASE + bytesIn(P1LR), S0_BASE],
    SYSTEM: ['System Region Memory', S0_BASE, S0_BASE + bytesIn(SLR)],
  } as const;
  for (const region of chosenOf(command, ['P0', 'P1', 'SYSTEM'])) {
    const [name, first, end] = bounds[region];
    yield* title(name);
    yield* memoryLines(session, first, end - 1, !command.has('SUPPRESS', true));
  }
}

function timeText(time: bigint): string {
  const text = formatTime(BigInt.asIntN(64, time));
  if (text === undefined) throw sdaError('BADTIME, the quadword is not a time');
  return text;
}

function examineMemory(session: Session, command: ParsedCommand): Display {
  if (['P0', 'P1', 'SYSTEM', 'ALL'].some((name) => command.has(name)))
    return regions(session, command);
  const text = command.parameter(0);
  const decoder = Object.keys(DECODERS).find((name) => command.has(name));
  const register = command.has('INSTRUCTION') ? undefined : registerNamed(text);
  const spell = (label: string, value: number): string[] =>
    decoder ? DECODERS[decoder](value) : [longwordLine(label, value)];
  if (register) return spell(register, session.registers[register]);

  const range = text === '' ? { first: session.nextLocation >>> 0 } : evaluateRange(session, text);
  if (command.has('INSTRUCTION')) return instructions(session, range);
  const { first, last } = range;
  session.location = first;
  if (last !== undefined) {
    session.nextLocation = last + LINE_BYTES - ((last - first) % LINE_BYTES);
    return memoryLines(session, first, last, !command.has('SUPPRESS', true));
  }
  session.nextLocation = first + (command.has('TIME') ? 8 : 4);
  if (command.has('TIME')) return [timeText(readQuad(session.memory, first))];
  return spell(session.label(first), session.memory.readLong(first));
}

export const examine: SdaCommand = {
  name: 'EXAMINE',
  shortForms: ['E', 'EX'],
  help: 'Shows a register, a longword, or a range such as G14:G74 or G14;60.\nWithout a location it shows the next one. HELP EXPRESSIONS tells how to write a location.',
  parameters: [{ name: 'Location', form: 'rest', isOptional: true }],
  qualifiers: {
    ...DECODER_QUALIFIERS,
    ALL: { help: 'Shows all of P0, P1 and system space.' },
    INSTRUCTION: { help: 'Shows instructions, as in EXAMINE/INSTRUCTION @PC-4.' },
    P0: { help: "Shows the process's program region." },
    P1: { help: "Shows the process's control region." },
    SUPPRESS: { help: '/NOSUPPRESS shows lines of zeros too.' },
    SYSTEM: { help: 'Shows system space.' },
    TIME: { help: 'Shows the quadword as a time.' },
  },
  show: examineMemory,
};

function sizeIn(session: Session, text: string): number {
  const names = Object.keys(SIZES) as (keyof typeof SIZES)[];
  const size = /^\d/.test(text) ? evaluate(session, text) : SIZES[matchKeyword(text, names)];
  if (size === 0) throw sdaError('BADRANGE, the step must be at least one byte');
  return size;
}

function* searchMemory(session: Session, command: ParsedCommand): Display {
  const parser = new ExpressionParser(session, command.parameter(0));
  const { first, last = first } = parser.range();
  parser.accept('=');
  const wanted = parser.end(parser.expression());
  const length = SIZES[matchKeyword(command.value('LENGTH') ?? 'L', ['BYTE', 'WORD', 'LONGWORD'])];
  const step = sizeIn(session, command.value('STEPS') ?? 'L');
  const stepName = nameOf(SIZES, step) ?? `${step}-byte`;
  yield `Searching from ${hex(first)} to ${hex(last)} in ${stepName} steps for ${hex(wanted)}...`;
  const { memory } = session;
  for (let address = first, count = 1; address <= last; count++) {
    const bytes = memory.tryBytes(address, length);
    if (bytes && longIn(bytes, 0) === wanted % 2 ** (8 * length)) yield `Match at ${hex(address)}`;
    address += bytes ? step : step * Math.ceil((PAGE_BYTES - (address % PAGE_BYTES)) / step);
    if (count % (STRIDE_BYTES / 8) === 0) yield BREATHER;
  }
}

export const search: SdaCommand = {
  name: 'SEARCH',
  help: 'Looks for a value in a range of memory, as in SEARCH G0:G2000 = @SCH$GL_CURPCB.',
  parameters: [{ name: 'Range', form: 'rest' }],
  qualifiers: {
    LENGTH: {
      help: 'The size of the value: BYTE, WORD or, by default, LONGWORD.',
      value: 'required',
    },
    STEPS: {
      help: 'BYTE, WORD, QUADWORD, a number of bytes or, by default, LONGWORD.',
      value: 'required',
    },
  },
  show: searchMemory,
};
