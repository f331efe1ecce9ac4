// What $SNDJBC and $GETQUI have in common: `efn, func, _, itmlst, iosb, astadr, astprm`, a request to
// the job controller, and its outcome in the status block.
import { PRV, SS, VmsError, writeQuad } from '../defs';
import {
  checkEventFlag,
  clearEventFlag,
  type Frame,
  type Item,
  type ItemValue,
  postEventFlag,
  storeItem,
} from '../exec';
import type { Exchange, Reply, Request, Requester } from './exchange';

export type Outputs = readonly (readonly [Item, ItemValue])[];

export interface Result {
  readonly status: number;
  readonly outputs?: Outputs;
}

export function requesterOf(frame: Frame, { batchEntries }: Exchange): Requester {
  const { username, account, masterPid } = frame.exec.processes.jobOf(frame.pcb);
  const isOperator = frame.hasPrivilege(PRV.OPER);
  return {
    ...{ username, account, isOperator, uic: frame.pcb.uic, entry: batchEntries.get(masterPid) },
    mayRaisePriority: isOperator || frame.hasPrivilege(PRV.ALTPRI),
  };
}

export class Completion {
  private readonly arguments: readonly number[];
  private readonly mode: number;

  /** Marks the call as in progress, once it has probed the output buffers. */
  constructor(frame: Frame, outputs: readonly Item[]) {
    const { memory, pcb } = frame;
    const [eventFlag, , , , statusBlock, ast] = (this.arguments = frame.arguments());
    this.mode = frame.callerMode;
    checkEventFlag(eventFlag, pcb);
    if (ast !== 0 && pcb.astsLeft === 0) throw new VmsError(SS.EXQUOTA);
    for (const { buffer, bufferBytes, lengthAddress } of outputs) {
      memory.requireWritable(buffer, bufferBytes);
      if (lengthAddress !== 0) memory.requireWritable(lengthAddress, 2);
    }
    if (statusBlock !== 0) writeQuad(memory, statusBlock, 0n);
    clearEventFlag(pcb, eventFlag);
  }

  /** Completes the call when the job controller has answered. */
  await(
    frame: Frame,
    exchange: Exchange,
    request: Request,
    resultOf: (reply: Reply) => Result,
  ): void {
    exchange.send(request, {
      pid: frame.pcb.pid,
      mode: this.mode,
      complete: (astFrame, reply) => this.finish(astFrame, resultOf(reply)),
    });
  }

  /** A program that has given up a buffer's page meanwhile is not told there. */
  finish({ exec, pcb }: Frame, { status, outputs = [] }: Result): number {
    const [eventFlag, , , , statusBlock, ast, astParameter] = this.arguments;
    const memory = exec.processSpace[this.mode];
    for (const [item, value] of outputs) {
      const mayTellLength = item.lengthAddress === 0 || memory.canWrite(item.lengthAddress, 2);
      if (mayTellLength && memory.canWrite(item.buffer, item.bufferBytes))
        storeItem({ memory }, item, value);
    }
    if (statusBlock !== 0 && memory.canWrite(statusBlock, 4)) memory.writeLong(statusBlock, status);
    postEventFlag(exec, pcb, eventFlag);
    if (ast !== 0) exec.asts.queue(exec.asts.allocate(pcb, this.mode, ast, astParameter));
    return SS.NORMAL;
  }
}
