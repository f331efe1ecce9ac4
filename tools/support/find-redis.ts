// Finds a way to run Redis: the machine's own, the distribution's packages, or Docker.
import { join } from 'node:path';
import { firstWay, run, unpack } from './find-program';

const CACHE = join(process.cwd(), '.cache/redis');
const DOCKER_IMAGE = 'redis:7-alpine';

export interface RedisCommand {
  readonly program: string;
  /** Those that make it listen on 127.0.0.1 at this port. Redis's own options may follow. */
  readonly argumentsFor: (port: number) => string[];
  readonly env: NodeJS.ProcessEnv;
}

/** A command, or why each way failed. */
export function findRedis(cache = CACHE, env = process.env): RedisCommand | string[] {
  return firstWay({
    'redis-server on the PATH': () => native('redis-server', env),
    'apt-get download': () =>
      native(
        join(cache, 'usr/bin/redis-server'),
        unpack(['redis-server', 'redis-tools'], cache, env),
      ),
    Docker: () => inDocker(env),
  });
}

function native(program: string, env: NodeJS.ProcessEnv): RedisCommand {
  run(program, ['--version'], env);
  return { program, env, argumentsFor: (port) => ['--port', `${port}`, '--bind', '127.0.0.1'] };
}

function inDocker(env: NodeJS.ProcessEnv): RedisCommand {
  run('docker', ['run', '--rm', DOCKER_IMAGE, 'redis-server', '--version'], env);
  return {
    program: 'docker',
    env,
    argumentsFor: (port) => [
      'run',
      '--rm',
      '-p',
      `127.0.0.1:${port}:6379`,
      DOCKER_IMAGE,
      'redis-server',
    ],
  };
}
