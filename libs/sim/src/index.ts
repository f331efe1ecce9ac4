// A whole cluster in one process: virtual time, disks, and scenarios.
export * from './cluster/boot-clock';
export * from './cluster/held-packets';
export * from './cluster/roster';
export * from './cluster/virtual-cluster';
export * from './cluster/virtual-machine';
export * from './cluster/virtual-process';
export * from './cluster/virtual-terminal';
export * from './disk/disk-rules';
export * from './disk/memory-disk';
export * from './random';
export * from './errors';
export * from './fault-simulator';
export * from './line-splitter';
export * from './scenario';
