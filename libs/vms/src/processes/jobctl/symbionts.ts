// The print symbionts of this node: one process, with a mailbox, for each print queue that is not stopped.
import { type MailboxUcb, type Pcb, VmsError } from '../../defs';
import { type Executive, PCB_STATUS, requestDeletion, SYSTEM_IDENTITY } from '../../exec';
import type { QueueRecord } from '../../queue-records';
import { type Exchange, MESSAGE_TYPE } from '../../queues';
import type { Run } from './runs';

const SYMBIONT_PRIORITY = 4;

/** A place keeps its number and its mailbox, whichever process has it. */
interface Place {
  readonly mailbox: MailboxUcb;
  pid: number;
  /** Undefined once its process has been told to go. */
  queue: string | undefined;
}

/** Undefined if there is no room for another process. */
export function createSymbiont(exec: Executive, name: string, start: string): Pcb | undefined {
  try {
    const options = { name, start, priority: SYMBIONT_PRIORITY, status: PCB_STATUS.NOACNT };
    return exec.processes.create({ ...SYSTEM_IDENTITY, ...options });
  } catch (error) {
    if (error instanceof VmsError) return undefined;
    throw error;
  }
}

export class Symbionts {
  private readonly places: Place[] = [];

  constructor(
    private readonly exec: Executive,
    private readonly exchange: Exchange,
  ) {}

  mailboxOf({ pid }: Pcb): MailboxUcb | undefined {
    return this.places.find((place) => place.pid === pid)?.mailbox;
  }

  /** For a process that is being deleted. Tells whether it was a symbiont. */
  forget({ pid }: Pcb): boolean {
    const place = this.places.find((each) => each.pid === pid);
    if (place) Object.assign(place, { pid: 0, queue: undefined });
    return place !== undefined;
  }

  /** False if one could not be created. */
  keepFor(queues: readonly QueueRecord[]): boolean {
    const names = queues.map(({ name }) => name);
    for (const place of this.places) {
      const pcb = this.exec.processes.withPid(place.pid);
      if (!pcb || names.includes(place.queue ?? '')) continue;
      place.queue = undefined;
      requestDeletion(this.exec, pcb);
    }
    return names.every((name) => this.placeFor(name) ?? this.create(name));
  }

  startJob(run: Run): boolean {
    const place = this.placeFor(run.queue.name);
    if (!place || !this.exchange.post(MESSAGE_TYPE.startJob, run.job.entry, 0, place.mailbox))
      return false;
    run.pid = place.pid;
    return true;
  }

  private placeFor(queue: string): Place | undefined {
    return this.places.find((place) => place.queue === queue);
  }

  private create(queue: string): boolean {
    if (this.places.every(({ pid }) => pid !== 0))
      this.places.push({ mailbox: this.exchange.newMailbox(), pid: 0, queue: undefined });
    const index = this.places.findIndex(({ pid }) => pid === 0);
    const name = `SYMBIONT_${String(index + 1).padStart(4, '0')}`;
    const pcb = createSymbiont(this.exec, name, 'SMB$START_PRINT');
    if (pcb) Object.assign(this.places[index], { pid: pcb.pid, queue });
    return pcb !== undefined;
  }
}
