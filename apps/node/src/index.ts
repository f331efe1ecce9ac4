export { DirectoryDisk } from './directory-disk';
export { nodeEnvironment, type NodeSettings } from './node-settings';
export { type NodeService, startNode } from './node.module';
export { DiskQueueFile } from './queues/disk-queue-file';
