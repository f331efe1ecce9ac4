// The services as docs/containers.md spreads them over several hosts: Redis takes only TLS and a
// password, and the others trust the authority that signed its certificate.
import { chmodSync, copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runIn } from '../support/shell';
import type { ComposeFile, ServicePlan } from './compose-file';

const PASSWORD = 'a-password-for-this-trial';
const NEW_KEY = '-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes';

/** The keys go in `redisDirectory`, and the authority's certificate on the cluster disk too. */
export async function withGuardedRedis(
  services: ComposeFile,
  redisDirectory: string,
  diskDirectory: string,
): Promise<ComposeFile> {
  writeFileSync(join(redisDirectory, 'names.cnf'), 'subjectAltName=DNS:redis\n');
  for (const words of [
    `req -x509 ${NEW_KEY} -subj /CN=authority -keyout ca.key -out ca.crt`,
    `req ${NEW_KEY} -subj /CN=redis -keyout redis.key -out redis.csr`,
    'x509 -req -in redis.csr -CA ca.crt -CAkey ca.key -extfile names.cnf -out redis.crt',
  ])
    await runIn(redisDirectory, 'openssl', ...words.split(' '));
  copyFileSync(join(redisDirectory, 'ca.crt'), join(diskDirectory, '.ca.crt'));
  chmodSync(join(diskDirectory, '.ca.crt'), 0o644);

  const options = `--port 0 --tls-port 6380 --tls-auth-clients no --requirepass ${PASSWORD} \
--tls-cert-file redis.crt --tls-key-file redis.key`;
  const guarded = (plan: ServicePlan): ServicePlan => ({
    ...plan,
    environment: {
      ...plan.environment,
      VAXCLUSTER_REDIS_URL: `rediss://:${PASSWORD}@redis:6380`,
      NODE_EXTRA_CA_CERTS: '/disk/.ca.crt',
    },
    volumes: [`${diskDirectory}:/disk`],
  });
  return {
    ...Object.fromEntries(Object.entries(services).map(([name, plan]) => [name, guarded(plan)])),
    redis: { ...services.redis, command: [...services.redis.command, ...options.split(' ')] },
  };
}
