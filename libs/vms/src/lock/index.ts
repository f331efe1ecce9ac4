// The distributed lock manager, as the other facilities and the hosts see it.
export { ENQ_FLAG } from './database/blocks';
export { LOCK_COUNTERS } from './database/cells';
export type { ResourceName } from './database/resources';
export type { ValueBlock } from './database/value-block';
export { lockFacility } from './facility';
export { decodeLockMessage, encodeLockMessage } from './messages/codec';
export { describeLockMessage } from './messages/describe';
export type { LockMessage } from './messages/formats';
export * from './snapshot';
export { areCompatible, MODE_NAMES } from './modes';
