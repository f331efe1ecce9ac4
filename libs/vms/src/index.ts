// VAX/VMS: a node, and what a host needs in order to run one.
import './osi-labs';

export * from './cnxman';
export * from './defs';
export * from './disk';
export * from './driven';
export * from './exec';
export * from './host';
export * from './lock';
export { describeNetworkPacket } from './net';
export { describePeerMessage } from './processes';
export * from './queue-records';
export { EMPTY_QUEUE_FILE, MemoryQueueFile, placeOf, snapshotQueues } from './queues';
export type { JobSnapshot, QueueSnapshot } from './queues';
export * from './system';
export { type ProcessSnapshot, snapshotProcesses } from './utilities';
export { decodeText } from './text';
export { loginDirectory } from './files';
export { assemble, finish, formatDiagnostic, link } from './toolchain';
