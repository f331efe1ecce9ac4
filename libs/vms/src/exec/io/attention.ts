// A list, on a UCB, of requests to be told by AST when something happens. The newest is first. Each is
// charged to its process's AST quota while it waits.
import { ACB, ATTENTION, type Attention, Bugcheck, DYN, SS, VmsError } from '../../defs';
import { ACB_FLAGS } from '../ast/ast-queues';
import type { Executive } from '../executive';
import type { Request } from './driver';

const MAX_LENGTH = 1 << 16;

export class AttentionList {
  /** `head` is the address of the longword that points at the first. */
  constructor(
    private readonly exec: Executive,
    private readonly head: number,
  ) {}

  entries(): Attention[] {
    const { memory } = this.exec;
    const entries: Attention[] = [];
    for (let at = memory.readLong(this.head); at !== 0; at = memory.readLong(at)) {
      if (entries.push(ATTENTION.at(memory, at)) > MAX_LENGTH)
        throw new Bugcheck('BADQHDR', 'a list of attention ASTs');
    }
    return entries;
  }

  /** P1 is the routine, P2 its parameter and P3 its mode. It replaces the channel's last; 0 just ends that. */
  set({ frame, irp, parameters: [ast, astParameter, mode] }: Request): Attention | undefined {
    const { exec, pcb } = frame;
    this.cancel(pcb.pid, irp.channel);
    if (ast === 0) return undefined;
    if (pcb.astsLeft === 0) throw new VmsError(SS.EXQUOTA);
    const entry = exec.pool.allocate(ATTENTION, DYN.ACB);
    pcb.astsLeft--;
    Object.assign(entry, { ast, astParameter, pid: pcb.pid, channel: irp.channel });
    entry.modeAndFlags = frame.maximizedMode(mode) | ACB_FLAGS.QUOTA;
    entry.next = exec.memory.readLong(this.head);
    exec.memory.writeLong(this.head, entry.address);
    return entry;
  }

  /** Each is delivered once, and then gone. */
  deliver(boostClass: number, isDue: (entry: Attention) => boolean = () => true): void {
    const { asts, memory } = this.exec;
    for (const { address } of this.take(isDue)) asts.queue(ACB.at(memory, address), boostClass);
  }

  cancel(pid: number, channel: number): void {
    const { asts, memory } = this.exec;
    for (const { address } of this.take((entry) => entry.pid === pid && entry.channel === channel))
      asts.release(ACB.at(memory, address));
  }

  private take(isWanted: (entry: Attention) => boolean): Attention[] {
    const taken: Attention[] = [];
    let link = this.head;
    for (const entry of this.entries()) {
      if (isWanted(entry)) {
        this.exec.memory.writeLong(link, entry.next);
        taken.push(entry);
      } else link = entry.address;
    }
    return taken;
  }
}
