// Batch and print queues as programs see them: $SNDJBC and $GETQUI. The work is done by JOB_CONTROL,
// which is in processes/jobctl.
export { askJobController, askQueueItems, type Receipt, readQueues } from './client';
export { type Exchange, MESSAGE_TYPE, type Reply, type Request, type Requester } from './exchange';
export { queuesFacility, startJobController } from './facility';
export { type Items, PARAMETER_ITEMS, queueName } from './items';
export { EMPTY_QUEUE_FILE, MemoryQueueFile } from './memory-queue-file';
export * from './snapshot';
export * from './view';
