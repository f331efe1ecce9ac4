// The shapes of the API's replies, for its OpenAPI document. A later release may add fields.
import { z } from 'zod';

const counts = z.record(z.string(), z.number());
const quorum = { votes: z.int(), quorum: z.int(), hasQuorum: z.boolean() };

const member = z.looseObject({ name: z.string(), csid: z.int(), votes: z.int() });

const node = z.looseObject({
  name: z.string(),
  port: z.int(),
  state: z.string().describe('Such as running, paused, unreachable or down.'),
  standstill: z.string().optional().describe('Why a running node does no work.'),
  acceptsLogins: z.boolean(),
  cluster: z
    .looseObject({ ...quorum, isMember: z.boolean(), members: z.array(member), counters: counts })
    .optional()
    .describe("The node's own account, while it runs."),
  frames: counts.optional(),
});

const path = z.looseObject({
  name: z.string(),
  state: z.enum(['up', 'down', 'unreachable']),
  dropPercent: z.number().optional(),
  delayMs: z.number().optional(),
  jitterMs: z.number().optional(),
  cuts: z.array(z.object({ from: z.string(), to: z.string() })).optional(),
  packets: counts.optional(),
  frames: counts.optional(),
});

export const statusReply = z.looseObject({
  members: z.array(z.string()),
  ...quorum,
  nodes: z.array(node),
  paths: z.array(path),
});

export const logReply = z.object({
  lines: z.array(
    z.object({ sequence: z.int(), node: z.string(), timeMs: z.int(), text: z.string() }),
  ),
});

export const execReply = z.object({
  output: z.string(),
  succeeded: z.boolean(),
  status: z.int().optional().describe('The final VMS status, if the command ended by itself.'),
  error: z.string().optional().describe('Why it did not.'),
});

export const faultReply = z.object({ warnings: z.array(z.string()) });
