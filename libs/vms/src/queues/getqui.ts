// $GETQUI. It has the job controller read the queue file afresh, and answers from that reading.
import {
  JBC,
  nameOf,
  QUI_FUNCTION,
  QUI_ITEM,
  QUI_SEARCH,
  RSN,
  SS,
  succeeded,
  textOf,
  upcase,
  VmsError,
} from '../defs';
import { type Frame, type Item, itemTable, type ItemValue, readInputItems } from '../exec';
import { hasWildcard } from '../files';
import { Completion, requesterOf, type Result } from './completion';
import type { Exchange } from './exchange';
import { type Inquiry, inquire, type Subject } from './inquiry';
import { queueName } from './items';
import { QUEUE_ITEMS } from './queue-items';

const READERS = itemTable(QUI_ITEM, QUEUE_ITEMS);
const isSearchItem = ({ code }: Item): boolean => nameOf(QUI_SEARCH, code) !== undefined;

function readInquiry(frame: Frame, list: readonly Item[]): Inquiry {
  const { memory } = frame;
  const func = nameOf(QUI_FUNCTION, frame.argument(1) & 0xffff) as Inquiry['func'] | undefined;
  if (func === undefined) throw new VmsError(JBC.INVFUNCOD);
  if (list.some((item) => !isSearchItem(item) && !READERS.has(item.code)))
    throw new VmsError(JBC.INVITMCOD);
  const [flags, name, number] = Object.values(QUI_SEARCH).map((code) =>
    list.find((item) => item.code === code),
  );
  const text = name ? upcase(textOf(memory.readBytes(name.buffer, name.bufferBytes))).trim() : '';
  return {
    func,
    name: text === '' || hasWildcard(text) ? text : queueName(frame, text),
    number: number ? memory.readLong(number.buffer) : 0,
    flags: flags ? memory.readLong(flags.buffer) : 0,
  };
}

function resultOf(find: () => Subject | undefined, items: readonly Item[]): Result {
  try {
    const subject = find();
    const valueOf = ({ code }: Item): ItemValue => (subject && READERS.get(code)?.(subject)) ?? '';
    return { status: JBC.NORMAL, outputs: items.map((item) => [item, valueOf(item)]) };
  } catch (error) {
    if (error instanceof VmsError) return error;
    throw error;
  }
}

export function getQueueInformation(frame: Frame, exchange: Exchange): number | void {
  if (exchange.isBusy) return frame.retryWhenAvailable(RSN.MAILBOX, SS.MBFULL);
  const list = frame.argument(3) === 0 ? [] : readInputItems(frame, frame.argument(3));
  const outputs = list.filter((item) => !isSearchItem(item));
  const completion = new Completion(frame, outputs);
  let inquiry: Inquiry;
  try {
    if (!exchange.controller) throw new VmsError(JBC.JOBQUEDIS);
    inquiry = readInquiry(frame, list);
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    return completion.finish(frame, error);
  }
  const context = exchange.contextOf(frame.pcb.pid, frame.callerMode);
  const requester = requesterOf(frame, exchange);
  completion.await(frame, exchange, { func: 'READ', requester, items: {} }, (reply) => {
    const { view } = exchange;
    if (!view || !succeeded(reply.status)) return reply;
    return resultOf(() => inquire(view, requester, inquiry, context), outputs);
  });
  return SS.NORMAL;
}
