// Following queues and lists that may be corrupt. Every walk here ends, at worst with a message.
import type { MemoryReader } from '../../crash';
import { hex, quantity } from '../../defs';
import { type SdaCommand, sdaError } from './command';
import { evaluate } from './expression';

const MAX_ENTRIES = 100_000;
/** A self-relative header keeps its interlock below the displacement. */
const DISPLACEMENT_MASK = ~7;

const tracing = (address: number, count: number): string =>
  `at address ${hex(address)}, after tracing ${quantity(count, 'element')}`;

const tooLong = (address: number): Error =>
  sdaError(`QUETOOLONG, gave up ${tracing(address, MAX_ENTRIES)}`);

/** Each entry's backward link must lead to the one before, so no walk can go round a loop. */
export function queueAt(memory: MemoryReader, header: number, isRelative = false): number[] {
  const follow = (entry: number, offset: number): number | undefined => {
    const link = memory.tryLong(entry + offset);
    return link !== undefined && isRelative ? (entry + (link & DISPLACEMENT_MASK)) >>> 0 : link;
  };
  const entries: number[] = [];
  memory.readLong(header);
  for (let previous = header; entries.length < MAX_ENTRIES;) {
    const entry = follow(previous, 0);
    const back = entry === undefined ? undefined : follow(entry, 4);
    if (entry === undefined || back === undefined)
      throw sdaError(
        `BADFLINK, error in forward queue linkage ${tracing(previous, entries.length)}`,
      );
    if (back !== previous) {
      throw sdaError(
        `BADBLINK, error comparing backward link to previous structure address (${hex(previous)}) ${tracing(entry, entries.length)}`,
      );
    }
    if (entry === header) return entries;
    entries.push((previous = entry));
  }
  throw tooLong(header);
}

/** A list with one link in each entry, which ends with 0. */
export function listFrom(first: number, next: (entry: number) => number): number[] {
  const entries = new Set<number>();
  for (let entry = first; entry !== 0; entry = next(entry)) {
    if (entries.has(entry))
      throw sdaError(`LISTLOOP, the list loops ${tracing(entry, entries.size)}`);
    if (entries.add(entry).size > MAX_ENTRIES) throw tooLong(entry);
  }
  return [...entries];
}

export const validateQueue: SdaCommand = {
  name: 'VALIDATE QUEUE',
  help: 'Checks the links of a queue, and counts its entries.\nThe address is that of its header, as in VALIDATE QUEUE SCH$GQ_HIBWQ. The default is the current location.',
  parameters: [{ name: 'Address', form: 'rest', isOptional: true }],
  qualifiers: { SELF_RELATIVE: { help: 'The links are displacements, as INSQHI makes them.' } },
  show(session, command) {
    session.location = evaluate(session, command.parameter(0) || '.');
    const { length } = queueAt(session.memory, session.location, command.has('SELF_RELATIVE'));
    if (length === 0) return ['The queue is empty'];
    return [`Queue is complete, total of ${quantity(length, 'element')} in the queue`];
  },
};
