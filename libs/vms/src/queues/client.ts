// Calling $SNDJBCW and $GETQUIW from TypeScript, as the commands and symbionts do.
import { SP } from '@vaxcluster/vax';
import {
  bytesOf,
  JBC,
  QUI_FUNCTION,
  QUI_SEARCH,
  SJC_FUNCTION,
  SJC_ITEM,
  succeeded,
  textOf,
  VmsError,
} from '../defs';
import { type Frame, type ItemValue, type Routine, timeFromUnixMs } from '../exec';
import type { QueueFileContents } from '../queue-records';
import { check, Failure, IO_FLAG, linesOf, longOf } from '../rtl';
import { queuesFacility } from './facility';
import type { Inquiry } from './inquiry';
import type { Items } from './items';

const OUTPUT_BYTES = 256;
const MAX_INPUT_BYTES = 255;

type Input = readonly [code: number, value: Exclude<ItemValue, Uint8Array>];

interface Answer {
  readonly status: number;
  /** Each output item's bytes, which are none if it does not apply. */
  readonly values: readonly Uint8Array[];
}

export interface Receipt {
  readonly status: number;
  readonly entry: number;
  /** Such as `Job X (queue Q, entry 1) pending`. */
  readonly text: string;
}

function encode(value: Input[1]): Uint8Array {
  if (typeof value === 'number') return new Uint8Array(Uint32Array.of(value).buffer);
  if (typeof value === 'bigint') return new Uint8Array(BigInt64Array.of(value).buffer);
  if (value.length > MAX_INPUT_BYTES) throw new VmsError(JBC.INVPARLEN);
  return bytesOf(value);
}

/** Adds the queue file's own reason to a status that has one. */
function errorFor({ exec }: Frame, status: number): VmsError {
  const { trouble } = exec.stateOf(queuesFacility);
  const error = new VmsError(status);
  if (status !== JBC.JOBQUEDIS || trouble === undefined) return error;
  return new Failure(status, [...linesOf(error), `-JBC-I-DIAGNOSTIC, ${trouble}`]);
}

/** Throws the status in R0 or the status block, unless it is a success. */
function* callWithItems(
  frame: Frame,
  [service, func]: readonly [service: string, func: number],
  inputs: readonly Input[],
  outputCodes: readonly number[],
): Routine<Answer> {
  const { memory, registers } = frame;
  const entrySp = registers[SP];
  try {
    const outputs = outputCodes.map((code) => [
      (code << 16) | OUTPUT_BYTES,
      frame.allocate(new Uint8Array(OUTPUT_BYTES)),
      frame.push(0),
    ]);
    const given = inputs.flatMap(([code, value]) => {
      const bytes = encode(value);
      return [(code << 16) | bytes.length, frame.allocate(bytes), 0];
    });
    const list = frame.push(...given, ...outputs.flat(), 0);
    const statusBlock = frame.push(0, 0);
    check(yield* frame.call(service, IO_FLAG, func, 0, list, statusBlock, 0, 0));
    const status = memory.readLong(statusBlock);
    if (!succeeded(status)) throw errorFor(frame, status);
    const values = outputs.map(([, at, length]) => memory.readBytes(at, memory.readWord(length)));
    return { status, values: values.map((bytes) => bytes.slice()) };
  } finally {
    registers[SP] = entrySp;
  }
}

function inputsFor(items: Items): Input[] {
  const codes: Partial<Record<string, number>> = SJC_ITEM;
  return Object.entries(items).flatMap(([name, value]): Input[] => {
    const code = codes[value === false ? `NO_${name}` : name];
    if (code === undefined || value === undefined) return [];
    if (typeof value === 'boolean') return [[code, '']];
    if (typeof value === 'object') return value.map((each) => [code, each]);
    return [[code, name === 'AFTER_TIME' ? timeFromUnixMs(Number(value)) : value]];
  });
}

export function* askJobController(
  frame: Frame,
  func: keyof typeof SJC_FUNCTION,
  items: Items = {},
): Routine<Receipt> {
  const { status, values } = yield* callWithItems(
    frame,
    ['SYS$SNDJBCW', SJC_FUNCTION[func]],
    inputsFor(items),
    [SJC_ITEM.ENTRY_NUMBER_OUTPUT, SJC_ITEM.JOB_STATUS_OUTPUT],
  );
  return { status, entry: longOf(values[0]), text: textOf(values[1]) };
}

export function askQueueItems(
  frame: Frame,
  { func, name, number, flags }: Inquiry,
  codes: readonly number[],
): Routine<Answer> {
  const { SEARCH_NAME, SEARCH_NUMBER, SEARCH_FLAGS } = QUI_SEARCH;
  const search: Input[] = [
    [SEARCH_NAME, name],
    [SEARCH_NUMBER, number],
    [SEARCH_FLAGS, flags],
  ];
  return callWithItems(frame, ['SYS$GETQUIW', QUI_FUNCTION[func]], search, codes);
}

/** The whole queue file as of now, for a display that must be of one moment. */
export function* readQueues(frame: Frame): Routine<QueueFileContents> {
  yield* askQueueItems(frame, { func: 'CANCEL_OPERATION', name: '', number: 0, flags: 0 }, []);
  const { view } = frame.exec.stateOf(queuesFacility);
  if (!view) throw new VmsError(JBC.JOBQUEDIS);
  return view;
}
