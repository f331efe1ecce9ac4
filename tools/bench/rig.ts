// What a lock suite runs on: a private Redis, with a cluster of real processes and the peers on it.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { findRedis } from '../support/find-redis';
import { RedisServer } from '../support/redis-server';
import type { Roles } from '../bench-peer';
import { type RealCluster, withCluster } from './real-cluster';

export const PEER_PROGRAM = join(__dirname, 'bench-peer.js');

type Round<Role extends keyof Roles> = Awaited<ReturnType<Roles[Role]>>;
/** Has a peer's process run one round. */
export type Peer<Role extends keyof Roles> = (
  ...request: Parameters<Round<Role>>
) => Promise<Awaited<ReturnType<Round<Role>>>>;

export interface Rig {
  readonly cluster: RealCluster;
  readonly startPeer: <Role extends keyof Roles>(role: Role) => Promise<Peer<Role>>;
}

function nextMessage(child: ChildProcess): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const onExit = (): void => reject(new Error('a peer has ended'));
    child.once('exit', onExit).once('message', (message) => {
      child.off('exit', onExit);
      resolve(message);
    });
  });
}

export async function withRig<Result>(
  nodeCount: number,
  work: (rig: Rig) => Promise<Result>,
): Promise<Result> {
  const command = findRedis();
  if (Array.isArray(command)) throw new Error(`no Redis could be had (${command.join('; ')})`);
  const redis = new RedisServer(command);
  const peers: ChildProcess[] = [];

  async function startPeer<Role extends keyof Roles>(role: Role): Promise<Peer<Role>> {
    // Linux schedules by session, so each has its own, as our services do.
    const child = fork(PEER_PROGRAM, [role, redis.url], { execArgv: [], detached: true });
    peers.push(child);
    await nextMessage(child);
    return (...request) => {
      child.send(request);
      return nextMessage(child) as ReturnType<Peer<Role>>;
    };
  }

  try {
    await redis.start();
    const flags = ['--nodes', `${nodeCount}`, '--redis', redis.url];
    return await withCluster(flags, (cluster) => work({ cluster, startPeer }));
  } finally {
    await Promise.all(peers.filter((child) => child.kill()).map((child) => once(child, 'exit')));
    await redis.stop();
  }
}
