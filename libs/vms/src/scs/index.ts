// System Communication Services: reliable, flow-controlled messages between systems on the CI.
export * as wire from './codec';
export { PortDriver } from './driver';
export { FORMAT_VERSION, laterVersionOf, seal, unseal } from './envelope';
export { nodeName, PACKET, type Packet, SCS_KIND, splitMessages } from './packets';
export { isPathGood } from './paths';
export { Port } from './port';
export * from './port-set';
export { portRoutines } from './routines';
export type { Sysap } from './sysap';
export type { Timing } from './timing';
