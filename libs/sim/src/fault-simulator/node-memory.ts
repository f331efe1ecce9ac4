// What the checkers read in a node's memory. Reading changes nothing.
import {
  CLUB,
  type Club,
  CSB,
  type Csb,
  type Executive,
  queueEntries,
  type ResourceSnapshot,
} from '@vaxcluster/vms';
import { resourceKey } from './ledger';

export const clubOf = (exec: Executive): Club =>
  CLUB.at(exec.memory, exec.memory.readLong(exec.symbol('CLU$GL_CLUB')));

/** Tells one boot of one node from every other. */
const incarnationOf = ({ port, incarnation }: Csb): string => `${port}:${incarnation}`;

export const ownIncarnation = ({ memory, localCsb }: Club): string =>
  incarnationOf(CSB.at(memory, localCsb));

export function memberIncarnations({ memory, address }: Club): string[] {
  return queueEntries(memory, address)
    .map((entry) => CSB.at(memory, entry))
    .filter(({ csid }) => csid !== 0)
    .map(incarnationOf);
}

export function keyOfResource({ group, parentNames, name }: ResourceSnapshot): string {
  const [root, ...below] = [...parentNames, name];
  return below.reduce(resourceKey, resourceKey(group, root));
}
