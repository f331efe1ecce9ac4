// Reading the queue file's records back from JSON, wherever it was kept.
import { messageOf } from '@vaxcluster/sim';
import {
  type Catalog,
  type JobRecord,
  QUEUE_FILE_FORMAT,
  type QueueFileFault,
} from '@vaxcluster/vms';
import { z } from 'zod';

const count = z.int().nonnegative();
const [text, flag] = [z.string(), z.boolean()];
const retention = z.enum(['none', 'errors', 'all']);

// prettier-ignore
const queue = z.object({
  name: z.string().regex(/^[A-Z0-9$_]+$/), kind: z.enum(['batch', 'print']),
  state: z.enum(['started', 'paused', 'stopping', 'stopped']), node: text.optional(),
  device: text.optional(), targets: z.array(text).optional(), assignedTo: text.optional(),
  takesGenericJobs: flag, jobLimit: count.min(1), basePriority: count.max(15), retention,
});

// prettier-ignore
export const CATALOG: z.ZodType<Catalog> = z.object({
  revision: count, clusterId: count, generation: count, lastEntry: count, queues: z.array(queue),
  nodes: z.array(z.object({ name: text, csid: count, state: z.enum(['up', 'stopped', 'down']), lastWrite: count })),
  endings: z.array(z.object({ serial: count, entry: count, name: text, username: text, status: count, notice: text.optional() })),
});

// prettier-ignore
export const JOB: z.ZodType<JobRecord> = z.object({
  entry: count, name: text, queue: text, currentQueue: text.optional(),
  state: z.enum(['holding', 'timed', 'pending', 'starting', 'executing', 'retained']),
  username: text, account: text, uic: count, origin: text, submittedMs: z.int(),
  afterMs: z.int().optional(), priority: count.max(255), parameters: z.array(text).max(8),
  files: z.array(z.object({ spec: text, owner: count, blocks: count, copies: count, isDeletedAfter: flag })).min(1),
  notifies: flag, isRestartable: flag, retention, runCount: count, restartValue: text.optional(),
  abort: z.object({ status: count, requeueTo: text.optional(), holds: flag.optional(), deletes: flag.optional() }).optional(),
  status: count.optional(), log: z.union([text, z.literal(false)]), keepsLog: flag,
  logQueue: text.optional(), cpuLimit: count.optional(), copies: count, note: text.optional(),
  hasFlagPages: flag, hasPageHeaders: flag, isDoubleSpaced: flag,
});

/** What is stored cannot be used, and must not be overwritten. */
export class UnreadableRecord extends Error {}

export function checked<Value>(schema: z.ZodType<Value>, value: unknown, what: string): Value {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new UnreadableRecord(`${what} is damaged at ${path.join('.') || 'its start'}: ${message}`);
}

export const withFormat = (value: object): string =>
  JSON.stringify({ format: QUEUE_FILE_FORMAT, ...value });

/** The reverse of {@link withFormat}. */
export function parseStored<Value>(schema: z.ZodType<Value>, json: string, what: string): Value {
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    throw new UnreadableRecord(`${what} is not JSON`);
  }
  const { format } = checked(z.object({ format: count }), value, what);
  if (format <= QUEUE_FILE_FORMAT) return checked(schema, value, what);
  throw new UnreadableRecord(
    `${what} has format ${format}, and this release reads only up to format ${QUEUE_FILE_FORMAT}`,
  );
}

export const refusal = (error: unknown): QueueFileFault => ({
  fault: 'refused',
  reason: messageOf(error),
});
