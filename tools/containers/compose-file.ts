// The services of docker-compose.yml, as Compose itself resolves them. A key that this engine does
// not know is an error, so that nothing in the file goes untried unnoticed.
import { parse } from 'yaml';
import { z } from 'zod';
import { run } from '../support/shell';

const words = z.array(z.string());

const service = z.strictObject({
  build: z.unknown().optional(),
  image: z.enum(['vaxcluster', 'redis:7-alpine']),
  pull_policy: z.literal('never').optional(),
  command: words,
  environment: z.record(z.string(), z.coerce.string()).default({}),
  user: z.string().optional(),
  volumes: words.default([]),
  init: z.boolean().default(false),
  cap_drop: z.tuple([z.literal('ALL')]).optional(),
  security_opt: z.tuple([z.literal('no-new-privileges:true')]).optional(),
  restart: z.enum(['no', 'unless-stopped']),
  stop_grace_period: z
    .string()
    .regex(/^\d+s$/)
    .default('10s'),
  healthcheck: z.looseObject({ test: words }),
  depends_on: z.record(z.string(), z.unknown()).default({}),
  ports: z.array(z.unknown()).default([]),
  profiles: words.default([]),
});

export type ServicePlan = z.infer<typeof service>;
export type ComposeFile = Readonly<Record<string, ServicePlan>>;

/** Each variable is `NAME=VALUE`. No other is passed on. */
export async function readComposeFile(...variables: string[]): Promise<ComposeFile> {
  const resolved = await run(
    ...['env', '-i', `PATH=${process.env.PATH}`, ...variables],
    ...['docker-compose', '--profile', 'delta', 'config'],
  );
  return z.object({ services: z.record(z.string(), service) }).parse(parse(resolved)).services;
}

export const isRedis = ({ image }: ServicePlan): boolean => image.startsWith('redis:');
