// A VMS process that makes lock calls for a program outside. Its reports come from inside its
// node's slices, so whoever hears them must not run the node.
import {
  bytesOf,
  type ConvertRequest,
  DrivenProcess,
  type EnqReply,
  type LockStatus,
  textOf,
  VmsError,
  type VmsNode,
} from '@vaxcluster/vms';
import { statusName } from '../cluster/virtual-process';
import type { AgentOptions, AgentOrder, AgentReport, Completion } from './orders';

const MEMBER = 4;

const completionOf = ({ status, lockId, valueBlock }: LockStatus): Completion => ({
  status,
  lockId,
  value: textOf(valueBlock),
});

export class Agent {
  /** Undefined once it has ended. */
  private process: DrivenProcess | undefined;

  /** `node` gives whichever node is in the machine now. */
  constructor(
    private readonly node: () => VmsNode | undefined,
    { name, group = 1 }: AgentOptions,
    private readonly tell: (report: AgentReport) => void,
  ) {
    const current = node();
    if (!current?.executive || !current.acceptsLogins) {
      tell({ kind: 'ended', reason: 'its node is not running' });
      return;
    }
    try {
      const onDeleted = (): void => this.end('it was deleted');
      const uic = (group << 16) | MEMBER;
      this.process = new DrivenProcess(current.executive, { name, uic, onDeleted });
      tell({ kind: 'opened', pid: this.process.pcb?.extendedPid ?? 0 });
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
      tell({ kind: 'ended', reason: `it could not be created: ${statusName(error.status)}` });
    }
  }

  obey(order: AgentOrder): void {
    try {
      if (this.process) this.perform(this.process, order);
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
      this.tell({ kind: 'returned', id: order.id, status: error.status });
    }
  }

  /** Deletes the process, which frees its locks. */
  close(): void {
    this.process?.delete();
  }

  /** A node that stops tells nobody, so this is to be called whenever one may have. */
  checkNode(): void {
    if (this.process && this.node()?.executive !== this.process.exec)
      this.end('its node went down');
  }

  private perform(process: DrivenProcess, order: AgentOrder): void {
    const { id } = order;
    const valueBlock = order.value === undefined ? undefined : bytesOf(order.value);
    if (order.call === 'deq') {
      return process.deq(order.lockId, { flags: order.flags, valueBlock }, (status) =>
        this.tell({ kind: 'returned', id, status }),
      );
    }
    const request: ConvertRequest = {
      mode: order.mode,
      flags: order.flags,
      valueBlock,
      onCompletion: (block) => this.tell({ kind: 'completed', id, block: completionOf(block) }),
      onBlocking: order.blocking ? () => this.tell({ kind: 'blocking', id }) : undefined,
    };
    const onReply = ({ status, statusBlock }: EnqReply): void =>
      this.tell({ kind: 'returned', id, status, block: completionOf(statusBlock) });
    if (order.call === 'convert') process.convert(order.lockId, request, onReply);
    else process.enq({ ...request, name: order.name, parentId: order.parentId }, onReply);
  }

  private end(reason: string): void {
    if (this.process) this.tell({ kind: 'ended', reason });
    this.process = undefined;
  }
}
