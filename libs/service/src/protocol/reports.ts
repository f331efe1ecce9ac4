// What the services tell the console about themselves, unasked.
import { PORT_COUNT } from '@vaxcluster/ci';
import { type ClusterStatus, NODE_NAME_PATTERN } from '@vaxcluster/vms';
import { z } from 'zod';

/** How often a service reports. One that has missed several in a row is unreachable. */
export const REPORT_INTERVAL_MS = 500;

export const portSchema = z
  .int()
  .min(0)
  .max(PORT_COUNT - 1);
export const pathSchema = z.literal([0, 1]);
export const nodeNameSchema = z.string().regex(NODE_NAME_PATTERN);
const counts = z.record(z.string(), z.number());

/** One life of a node's service, from power on to power off. A reboot does not end it. */
const identitySchema = z.object({ name: nodeNameSchema, port: portSchema, startedMs: z.int() });
export type NodeIdentity = z.infer<typeof identitySchema>;

export const nodeReportSchema = z.object({
  node: identitySchema,
  /** VMS has `stopped` on a node whose console still works. It is `halting` until its last output has been read. */
  state: z.enum(['running', 'rebooting', 'stopped', 'halting', 'halted']),
  standstill: z.enum(['no power', 'CPU halted']).optional(),
  acceptsLogins: z.boolean(),
  cluster: z.custom<ClusterStatus>(isClusterStatus).optional(),
  frames: counts,
});
export type NodeReport = z.infer<typeof nodeReportSchema>;

function isClusterStatus(value: unknown): boolean {
  return z.object({ members: z.array(z.object({ name: z.string() })) }).safeParse(value).success;
}

export const powerReportSchema = z.object({
  node: identitySchema,
  power: z.enum(['on', 'paused', 'off']),
  /** Rises with each move of the switch, since a reply can overtake a report. */
  serial: z.int(),
});
export type PowerReport = z.infer<typeof powerReportSchema>;

export const pathReportSchema = z.object({
  path: pathSchema,
  faults: z.object({
    isUp: z.boolean(),
    dropPercent: z.number(),
    delayMs: z.number(),
    jitterMs: z.number(),
    cuts: z.array(z.tuple([portSchema, portSchema]).readonly()).readonly(),
  }),
  packets: counts,
  frames: counts,
});
export type PathReport = z.infer<typeof pathReportSchema>;
