// The commands that look at a stopped program, or change its data.
import { FP, Psl } from '@vaxcluster/vax';
import { hex } from '../../defs';
import { callFrames, messageControl, type Routine } from '../../exec';
import { describeCalls, imagesOf } from '../../image';
import { PSL, valueOfBytes } from '../control';
import {
  badSyntax,
  complain,
  countIn,
  encodeValue,
  FORMAT_QUALIFIERS,
  formatIn,
  type Item,
  pslLines,
  qualifiersFrom,
  splitAt,
  takes,
  type TypedCommand,
} from '../language';
import { isInProgram } from './execution';
import type { Stop, Verb } from './session';
import { say, sourceAt, sourceLines } from './terminal';

const MAX_COUNT = 10_000_000;
const TAB_COLUMNS = 8;
/** The part of the PSL that is the program's to change. */
const PSW_BITS = 0xff & ~Psl.T;

function* linesFor(stop: Stop, item: Item, { qualifiers }: TypedCommand): Routine<string[]> {
  const { name, place, text } = item;
  const { lastValue } = stop.inspector;
  const isPsl = place.isRegister && place.address === PSL && qualifiers.size === 0;
  if (isPsl || qualifiers.has('PSL')) return [`${name}:`, ...pslLines(lastValue)];
  if (qualifiers.has('SOURCE')) {
    const lines = yield* sourceAt(stop, place.isRegister ? lastValue : place.address);
    return lines.length > 0 ? lines : complain('NOSRCLIN', `no source line for ${name}`);
  }
  const label = `${name}:`.padEnd(Math.ceil((name.length + 2) / TAB_COLUMNS) * TAB_COLUMNS);
  return [label + (qualifiers.has('CONDITION_VALUE') ? messageControl(lastValue) : text)];
}

function* examine(stop: Stop, command: TypedCommand): Routine {
  const { qualifiers, text } = command;
  const isLongword = qualifiers.has('PSL') || qualifiers.has('CONDITION_VALUE');
  const format = { ...formatIn(command), ...(isLongword && { type: 'LONGWORD' as const }) };
  for (const item of stop.inspector.examine(text, format))
    yield* say(stop, yield* linesFor(stop, item, command));
}

function* deposit({ inspector, memory, registers }: Stop, command: TypedCommand): Routine {
  const [where, ...rest] = splitAt(command.text, '=');
  if (rest.length !== 1) badSyntax(rest[1] ?? '');
  const given = formatIn(command);
  const isCode = given.type === 'INSTRUCTION';
  const place = isCode ? { address: inspector.address(where) } : inspector.place(where);
  let format = inspector.formatOf(place, given);
  let address = inspector.addressOf(place);
  const isQuoted = /^["']/.test(rest[0]);
  if (!given.type && isQuoted !== /^(ASCI|INST)/.test(format.type))
    format = { type: isQuoted ? 'ASCII' : 'LONGWORD', radix: format.radix };
  if (format.type === 'ASCID') {
    const descriptor = inspector.read(address, 8);
    address = valueOfBytes(descriptor.subarray(4));
    format = { ...format, lengthBytes: valueOfBytes(descriptor.subarray(0, 2)) };
  }
  const bytes = encodeValue(rest[0], address, format, inspector, given.radix ?? inspector.radix);
  if (place.isRegister && address + bytes.length > registers.addressOf(PSL + 1))
    complain('NOACCESSW', 'the value does not fit the registers');
  const psl = registers.get(PSL);
  if (!(yield* memory.write(address, bytes)))
    complain('NOACCESSW', `no write access to address ${hex(address)}`);
  registers.set(PSL, (psl & ~PSW_BITS) | (registers.get(PSL) & PSW_BITS));
  inspector.visit({ place, sizeBytes: bytes.length }, given);
}

function* showCalls(stop: Stop, { text }: TypedCommand): Routine {
  const { frame, registers, session } = stop;
  if (session.state === 'ended') complain('NOCALLS', 'no active call frames');
  const returns = [...callFrames(frame, registers.get(FP))].map(({ savedPc }) => savedPc);
  const pcs = [registers.pc, ...returns.slice(0, returns.findLastIndex(isInProgram) + 1)];
  const count = text === '' ? pcs.length : countIn(text, MAX_COUNT);
  yield* say(stop, yield* describeCalls(frame, imagesOf(frame), pcs.slice(0, count)));
}

function* type(stop: Stop, { text }: TypedCommand): Routine {
  const { symbols } = stop.inspector;
  const [, name, first, last = first] =
    /^(?:(.+)\\)?(\d+)(?: *: *(\d+))?$/.exec(text) ?? badSyntax(text);
  const module = name ? symbols.module(name.toUpperCase()) : (symbols.scope ?? symbols.current);
  const [from, to] = [first, last].map((number) => countIn(number, MAX_COUNT));
  const file = module?.lines.at(0)?.file;
  const lines = file === undefined ? [] : yield* sourceLines(stop, file, from, to);
  if (lines.length === 0) complain('NOSRCLIN', `no source line ${from}`);
  yield* say(stop, [`module ${module?.name}`, ...lines]);
}

export const DATA_VERBS: readonly Verb[] = [
  {
    name: 'EXAMINE',
    shortForms: ['E', 'EX'],
    help: `Shows registers or memory, as in EXAMINE R0, EXAMINE PSL, EXAMINE COUNT,TABLE:TABLE+10 or EXAMINE 4(AP).
A label is shown as the type of data that follows it. With no location, it shows the next. HELP EVALUATE explains expressions.`,
    parameters: takes('Location[:location],...', true),
    qualifiers: {
      ...FORMAT_QUALIFIERS,
      ...qualifiersFrom({
        CONDITION_VALUE: 'A status, with its message.',
        PSL: 'A processor status longword.',
        SOURCE: 'The source line of the instruction there.',
      }),
    },
    obey: examine,
  },
  {
    name: 'DEPOSIT',
    shortForms: ['D'],
    help: `Changes a register or memory, as in DEPOSIT R0=1 or DEPOSIT/INSTRUCTION START+2='CLRL R0'.
Text and instructions go in quotation marks.`,
    parameters: takes('Location=value'),
    qualifiers: FORMAT_QUALIFIERS,
    obey: deposit,
  },
  {
    name: 'SHOW CALLS',
    help: 'Shows the calls that are in progress, newest first.',
    parameters: takes('Count', true),
    obey: showCalls,
  },
  {
    name: 'SYMBOLIZE',
    help: "Shows an address by the program's name for it.",
    parameters: takes('Address'),
    *obey(stop, { text }) {
      const address = stop.inspector.address(text);
      const lines = [`address ${hex(address)}:`, `    ${stop.inspector.nameOf({ address })}`];
      yield* say(stop, [...lines, ...(yield* sourceAt(stop, address))]);
    },
  },
  {
    name: 'TYPE',
    help: 'Shows source lines, as in TYPE 10:20, of a module that was assembled with /DEBUG.',
    parameters: takes('[Module\\]line[:line]'),
    obey: type,
  },
];
