// Finds a way to run Redis: the machine's own, the distribution's packages unpacked into .cache/
// (which needs no root and installs nothing), or Docker.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';

const CACHE = join(process.cwd(), '.cache/redis');
const DOCKER_IMAGE = 'redis:7-alpine';
const STEP_LIMIT_MS = 180_000;

export interface RedisCommand {
  readonly program: string;
  /** Those that make it listen on 127.0.0.1 at this port. Redis's own options may follow. */
  readonly argumentsFor: (port: number) => string[];
  readonly env: NodeJS.ProcessEnv;
}

/** A command, or why each way failed. */
export function findRedis(cache = CACHE, env = process.env): RedisCommand | string[] {
  const failures: string[] = [];
  const ways = {
    'redis-server on the PATH': () => native('redis-server', env),
    'apt-get download': () => unpacked(cache, env),
    Docker: () => inDocker(env),
  };
  for (const [way, attempt] of Object.entries(ways)) {
    try {
      return attempt();
    } catch (error) {
      const { code, stderr, message } = error as {
        code?: string;
        stderr?: string;
        message: string;
      };
      const reason =
        code === 'ENOENT' ? 'not found' : (stderr || message).trim().split('\n').at(-1);
      failures.push(`${way}: ${reason}`);
    }
  }
  return failures;
}

function run(program: string, words: string[], env: NodeJS.ProcessEnv, cwd?: string): string {
  const options = { env: { ...env, LC_ALL: 'C' }, cwd, timeout: STEP_LIMIT_MS };
  return execFileSync(program, words, { ...options, encoding: 'utf8', stdio: 'pipe' });
}

function native(program: string, env: NodeJS.ProcessEnv): RedisCommand {
  run(program, ['--version'], env);
  return { program, env, argumentsFor: (port) => ['--port', `${port}`, '--bind', '127.0.0.1'] };
}

function unpacked(cache: string, env: NodeJS.ProcessEnv): RedisCommand {
  if (!existsSync(cache)) download(cache, env);
  const libraries = readdirSync(cache, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.so[.\d]*$/.test(file))
    .map((file) => join(cache, dirname(file)));
  const LD_LIBRARY_PATH = [...new Set(libraries)].join(':');
  return native(join(cache, 'usr/bin/redis-server'), { ...env, LD_LIBRARY_PATH });
}

/** Uses package lists of its own, since the machine's may be empty, stale or not ours to write. */
function download(cache: string, env: NodeJS.ProcessEnv): void {
  mkdirSync(dirname(cache), { recursive: true });
  const work = mkdtempSync(`${cache}-`);
  const settings = [
    `Dir::State::lists=${work}/lists`,
    `Dir::Cache=${work}/cache`,
    'APT::Sandbox::User=root',
    'Debug::NoLocking=true',
    'Acquire::Languages=none',
  ].flatMap((setting) => ['-o', setting]);
  const apt = (...words: string[]) => run('apt-get', [...settings, ...words], env, work);
  try {
    for (const directory of ['lists/partial', 'cache/archives/partial']) {
      mkdirSync(join(work, directory), { recursive: true });
    }
    apt('update');
    const plan = apt(
      'install',
      '--simulate',
      '--reinstall',
      '--no-install-recommends',
      'redis-server',
      'redis-tools',
    );
    apt('download', ...[...plan.matchAll(/^Inst (\S+)/gm)].map(([, name]) => name));
    for (const file of readdirSync(work).filter((name) => name.endsWith('.deb'))) {
      run('dpkg', ['-x', file, 'root'], env, work);
    }
    renameSync(join(work, 'root'), cache);
  } catch (error) {
    // Another test process may have finished the same download first.
    if (!existsSync(cache)) throw error;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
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
