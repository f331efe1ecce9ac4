// The shapes of the views, for the OpenAPI document. The compiler holds each to its type.
import {
  type FeedHistories,
  type LocksView,
  type NodeView,
  PHASES,
  TOPICS,
} from '@vaxcluster/views';
import { z } from 'zod';

const text = z.string();
const path = z.array(text).describe("A resource's name, after those of its ancestors.");
const deadlock = z.int().optional().describe('The number of the cycle that it is part of.');
const stamp = { sequence: z.int(), timeMs: z.number().describe('Milliseconds since 1970.') };

const owner = z.object({ node: text, pid: text, processName: text.optional() });
const lock = z.object({
  owner,
  grantedMode: text.optional(),
  requestedMode: text.optional(),
  hasBlockingAst: z.boolean(),
  id: text,
  masterCopyId: text.optional(),
  deadlock,
});
const lockQueue = z.object({ length: z.int(), locks: z.array(lock) });
const resource = z.object({
  path,
  group: z.int(),
  accessMode: text,
  directory: text,
  master: text.optional(),
  isFromMaster: z.boolean(),
  value: z.object({ hex: text, text, isValid: z.boolean() }),
  granted: lockQueue,
  converting: lockQueue,
  waiting: lockQueue,
});
const blocker = z.object({ owner, mode: text, isHolder: z.boolean() });

export const locksReply: z.ZodType<LocksView> = z.object({
  resources: z.array(resource),
  waits: z.array(
    z.object({ waiter: owner, path, mode: text, blockers: z.array(blocker), deadlock }),
  ),
  notices: z.array(text),
});

const named = { name: text, username: text, priority: z.int() };
const queue = z.object({
  name: text,
  kind: text,
  node: text.optional(),
  targets: z.array(text),
  state: text,
  jobCount: z.int(),
  jobs: z.array(z.object({ entry: z.int(), ...named, status: text, runCount: z.int() })),
});

export const nodeReply: z.ZodType<NodeView> = z.object({
  name: text,
  processes: z.array(
    z.object({ pid: text, ...named, terminal: text, state: text, cpuMs: z.int() }),
  ),
  queues: z.array(queue),
});

export const timelineReply: z.ZodType<{ events: FeedHistories['timeline'] }> = z.object({
  events: z.array(z.object({ ...stamp, phase: z.enum(PHASES), node: text.optional(), text })),
});

const note = z.object({ kind: z.literal('note'), ...stamp, text });
const message = note.extend({
  kind: z.literal('message'),
  from: text,
  to: text,
  topic: z.enum(TOPICS),
  path,
  fate: z.enum(['carried', 'lost', 'resent']),
});

export const trafficReply: z.ZodType<{ entries: FeedHistories['traffic'] }> = z.object({
  entries: z.array(z.union([message, note])),
});
