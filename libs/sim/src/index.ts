// A whole cluster in one process: virtual time, disks, and scenarios.
export * from './agent/agent';
export type * from './agent/orders';
export * from './cluster/best-account';
export * from './cluster/boot-clock';
export * from './cluster/held-packets';
export * from './cluster/roster';
export * from './cluster/virtual-cluster';
export * from './cluster/virtual-machine';
export * from './cluster/virtual-process';
export * from './cluster/virtual-terminal';
export * from './login-files';
export * from './random';
export * from './errors';
export * from './fault-simulator';
export * from './line-splitter';
export * from './scenario';
export * from './traffic/narrator';
