import { PORT_COUNT } from '@vaxcluster/ci';
import {
  type NodeIdentity,
  parsedBy,
  readEnvironment,
  requiredText,
  wholeNumber,
} from '@vaxcluster/service';
import { FIRST_SYSTEM_ID, nodeName, parseModel, parseParameters } from '@vaxcluster/sim';
import type { ParameterSettings, QueueFile } from '@vaxcluster/vms';
import { z } from 'zod';

export const NODE_SETTINGS = Symbol('NodeSettings');

export interface NodeSettings {
  readonly identity: NodeIdentity;
  readonly parameters: ParameterSettings;
  /** The host directory that is the cluster disk. */
  readonly diskDirectory: string;
  /** For nodes that share a process. A node on Redis has its queues there. */
  readonly queueFile?: QueueFile;
  /** The processor waits for `node.start`, so that nodes booted together start together. */
  readonly isHeld?: boolean;
}

export function readNodeSettings(): NodeSettings {
  const {
    VAXCLUSTER_NODE: name,
    VAXCLUSTER_CI_PORT: port,
    VAXCLUSTER_DISK: diskDirectory,
    VAXCLUSTER_SYSGEN: overrides,
    VAXCLUSTER_MODEL: model,
    VAXCLUSTER_STARTED_MS: startedMs = Date.now(),
    VAXCLUSTER_HELD: isHeld,
  } = readEnvironment({
    VAXCLUSTER_NODE: parsedBy(nodeName),
    VAXCLUSTER_CI_PORT: wholeNumber(0, PORT_COUNT - 1),
    VAXCLUSTER_DISK: requiredText,
    VAXCLUSTER_SYSGEN: parsedBy(parseParameters).optional(),
    VAXCLUSTER_MODEL: parsedBy(parseModel).optional(),
    VAXCLUSTER_STARTED_MS: wholeNumber(0, Number.MAX_SAFE_INTEGER).optional(),
    VAXCLUSTER_HELD: z.stringbool().default(false),
  });
  return {
    identity: { name, port, startedMs },
    parameters: { SCSNODE: name, SCSSYSTEMID: FIRST_SYSTEM_ID + port, ...model, ...overrides },
    diskDirectory,
    isHeld,
  };
}

export function nodeEnvironment({
  identity,
  parameters,
  diskDirectory,
  isHeld = false,
}: NodeSettings): NodeJS.ProcessEnv {
  return {
    VAXCLUSTER_NODE: identity.name,
    VAXCLUSTER_CI_PORT: String(identity.port),
    VAXCLUSTER_DISK: diskDirectory,
    VAXCLUSTER_SYSGEN: Object.entries(parameters)
      .map((setting) => setting.join('='))
      .join(','),
    VAXCLUSTER_STARTED_MS: String(identity.startedMs),
    VAXCLUSTER_HELD: String(isHeld),
  };
}
