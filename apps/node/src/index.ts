export { nodeEnvironment, type NodeSettings } from './node-settings';
export { type NodeService, startNode } from './node.module';
export { DiskQueueFile } from './queues/disk-queue-file';
export { Supervisor } from './power/supervisor';
export { startSupervisor } from './power/supervisor.module';
