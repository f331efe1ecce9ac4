// $SNDJBC. Whatever depends on who is asking is settled here, in the caller's own process: logical
// names, the files and the right to use them, and privileges. The job controller trusts the rest.
import { JBC, nameOf, PRV, RMS, RSN, SJC_FUNCTION, SJC_ITEM, SS, VmsError } from '../defs';
import { type Frame, type Item, readInputItems, type Routine } from '../exec';
import {
  blocksOf,
  FILE_ACCESS,
  findFile,
  formatSpec,
  isDiskFile,
  mayAccess,
  parseSpec,
  requireAccess,
} from '../files';
import type { JobFile } from '../queue-records';
import { Completion, requesterOf, type Result } from './completion';
import type { Exchange, Reply, Request } from './exchange';
import { isOutput, type Items, MAX_FILES, readItems } from './items';

/** A job that SJC$_CREATE_JOB has begun. It reaches the queue file only when it is closed. */
export interface OpenJob {
  current?: { readonly items: Items; readonly files: JobFile[] };
}

type Order = Omit<Request, 'requester'>;

function* checkedFile(frame: Frame, exchange: Exchange, items: Items): Routine<JobFile> {
  const { FILE_SPECIFICATION: text, FILE_COPIES: copies = 1, DELETE_FILE = false } = items;
  if (text === undefined) throw new VmsError(JBC.MISREQPAR);
  const queue = exchange.view?.catalog.queues.find(({ name }) => name === items.QUEUE);
  const spec = parseSpec(frame, text, queue?.kind === 'print' ? '.LIS' : '.COM');
  if (!isDiskFile(spec)) throw new VmsError(RMS.DEV);
  const file = yield* findFile(frame, spec);
  requireAccess(frame, file.header, FILE_ACCESS.read);
  if (DELETE_FILE && !mayAccess(frame, file.header, FILE_ACCESS.delete))
    throw new VmsError(JBC.DELACCESS);
  return {
    ...{ spec: formatSpec(file), owner: file.header.owner, blocks: blocksOf(file.sizeBytes) },
    ...{ copies, isDeletedAfter: DELETE_FILE },
  };
}

/** Gives what to ask the job controller, or nothing if the function is already done. */
function* prepare(
  frame: Frame,
  exchange: Exchange,
  open: OpenJob,
  { func, items }: Order,
): Routine<Order | undefined> {
  if (items.USERNAME !== undefined && !frame.hasPrivilege(PRV.CMKRNL))
    throw new VmsError(SS.NOCMKRNL);
  if (func === 'ENTER_FILE') {
    const files = [yield* checkedFile(frame, exchange, items)];
    return { func, items: { ...items, ENTRY_NUMBER: undefined }, files };
  }
  if (func !== 'ADD_FILE' && func !== 'CLOSE_JOB' && func !== 'CLOSE_DELETE')
    return { func, items };

  const job = open.current;
  if (!job) throw new VmsError(JBC.NOOPENJOB);
  if (func === 'ADD_FILE') {
    if (job.files.length >= MAX_FILES) throw new VmsError(JBC.NOQUESPACE);
    job.files.push(yield* checkedFile(frame, exchange, { ...job.items, ...items }));
    return undefined;
  }
  open.current = undefined;
  if (func === 'CLOSE_DELETE') return undefined;
  if (job.files.length === 0) throw new VmsError(JBC.EMPTYJOB);
  return { func: 'ENTER_FILE', ...job };
}

function resultOf({ status, entry, text }: Reply, outputs: readonly Item[]): Result {
  return {
    status,
    outputs: outputs.map((item) => [
      item,
      item.code === SJC_ITEM.ENTRY_NUMBER_OUTPUT ? (entry ?? 0) : (text ?? ''),
    ]),
  };
}

export function* sendToJobController(frame: Frame, exchange: Exchange): Routine<number | void> {
  if (exchange.isBusy) return frame.retryWhenAvailable(RSN.MAILBOX, SS.MBFULL);
  const [, code, , listAddress] = frame.arguments();
  const list = listAddress === 0 ? [] : readInputItems(frame, listAddress);
  const outputs = list.filter(isOutput);
  const completion = new Completion(frame, outputs);
  const open = exchange.contextOf(frame.pcb.pid, frame.callerMode);
  let order: Order | undefined;
  try {
    const func = nameOf(SJC_FUNCTION, code & 0xffff) as Order['func'] | undefined;
    if (func === undefined) throw new VmsError(JBC.INVFUNCOD);
    if (!exchange.controller) throw new VmsError(JBC.JOBQUEDIS);
    order = yield* prepare(frame, exchange, open, { func, items: readItems(frame, list) });
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    return completion.finish(frame, error);
  }
  if (!order) return completion.finish(frame, { status: JBC.NORMAL });

  const { func, items } = order;
  const request = { ...order, requester: requesterOf(frame, exchange) };
  completion.await(frame, exchange, request, (reply) => {
    if (func === 'CREATE_JOB' && reply.entry !== undefined)
      open.current = { items: { ...items, ENTRY_NUMBER: reply.entry }, files: [] };
    return resultOf(reply, outputs);
  });
  return SS.NORMAL;
}
