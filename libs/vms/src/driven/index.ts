// Driven processes: real VMS processes whose system service calls are chosen by the host.
export * from './driven-process';
export { drivenFacility } from './facility';
export { type LockItem } from './lock-information';
export type * from './requests';
