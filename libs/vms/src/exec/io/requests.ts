// Finding the requests that a unit has.
import { IRP, type Irp, UCB, type Ucb } from '../../defs';
import type { Executive } from '../executive';
import { queueEntries } from '../queue';

export const queueOf = (ucb: Ucb): number => ucb.address + UCB.offset.ioQueue;

export function requestsIn({ memory }: Executive, queue: number): Irp[] {
  return queueEntries(memory, queue).map((address) => IRP.at(memory, address));
}

export function currentRequest(ucb: Ucb): Irp | undefined {
  return ucb.currentIrp === 0 ? undefined : IRP.at(ucb.memory, ucb.currentIrp);
}
