// Driven processes: real VMS processes whose system service calls are chosen by the host.
export * from './driven-process';
export { drivenFacility } from './facility';
export { type LockItem, MAX_LISTED_LOCKS } from './lock-information';
export type * from './requests';
