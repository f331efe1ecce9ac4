// The commands for batch and print queues. Each is a call of $SNDJBC or $GETQUI.
import type { Command } from '../../cli';
import { ENTRY_COMMANDS } from './entries';
import { QUEUE_COMMANDS } from './manage-queues';
import { showEntry, showQueue } from './show-queue';
import { print, submit } from './submit';

export { BATCH_QUALIFIERS, batchItems } from './job-qualifiers';

export const JOB_COMMANDS: readonly Command[] = [
  ...[submit, print, showQueue, showEntry],
  ...QUEUE_COMMANDS,
  ...ENTRY_COMMANDS,
];
