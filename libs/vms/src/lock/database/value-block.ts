// A resource's value block. The master's is the real one; a node with locks on the resource keeps a
// copy, refreshed by each grant. Every write and invalidation raises a sequence number, so that the
// newest copy can be told when the master is lost.
import { RSB, type Rsb, VALUE_BLOCK_BYTES } from '../../defs';
import { hasStatus, RSB_STATUS } from './blocks';

export interface ValueBlock {
  readonly bytes: Uint8Array;
  readonly sequence: number;
  readonly isValid: boolean;
}

const UNWRITTEN: ValueBlock = {
  bytes: new Uint8Array(VALUE_BLOCK_BYTES),
  sequence: 0,
  isValid: true,
};

export const isValueValid = (rsb: Rsb): boolean => !hasStatus(rsb, RSB_STATUS.VALINVLD);

export function valueOf(rsb: Rsb): ValueBlock {
  return { bytes: rsb.value, sequence: rsb.valueSequence, isValid: isValueValid(rsb) };
}

export function storeValue(rsb: Rsb, { bytes, sequence, isValid }: ValueBlock): void {
  rsb.memory.writeBytes(rsb.address + RSB.offset.value, bytes);
  rsb.valueSequence = sequence;
  if (isValid) rsb.status &= ~RSB_STATUS.VALINVLD;
  else rsb.status |= RSB_STATUS.VALINVLD;
}

export function storeValueIfNewer(rsb: Rsb, value: ValueBlock): void {
  if (value.sequence > rsb.valueSequence) storeValue(rsb, value);
}

/** What the value becomes when a PW or EX holder writes it. */
export const written = (rsb: Rsb, bytes: Uint8Array): ValueBlock => ({
  bytes,
  sequence: rsb.valueSequence + 1,
  isValid: true,
});

/** An invalid block keeps its contents. */
export const invalidated = (rsb: Rsb): ValueBlock => ({
  ...written(rsb, rsb.value),
  isValid: false,
});

export function forgetValue(rsb: Rsb): void {
  if (rsb.valueSequence !== 0) storeValue(rsb, UNWRITTEN);
}
