// Coming by a program that tests or benchmarks need. One way is to unpack the distribution's packages into
// .cache/, which needs no root and installs nothing.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';

const STEP_LIMIT_MS = 600_000;

/** What the first way that works gives, or why each failed. */
export function firstWay<Found>(ways: Record<string, () => Found>): Found | string[] {
  const failures: string[] = [];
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

export function run(
  program: string,
  words: string[],
  env: NodeJS.ProcessEnv,
  cwd?: string,
): string {
  const options = { env: { ...env, LC_ALL: 'C' }, cwd, timeout: STEP_LIMIT_MS };
  return execFileSync(program, words, { ...options, encoding: 'utf8', stdio: 'pipe' });
}

/** Unpacks them, with whatever they need that the machine lacks. Returns an environment to run in. */
export function unpack(
  packages: string[],
  cache: string,
  env: NodeJS.ProcessEnv,
): NodeJS.ProcessEnv {
  if (!existsSync(cache)) download(packages, cache, env);
  const libraries = readdirSync(cache, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.so[.\d]*$/.test(file))
    .map((file) => join(cache, dirname(file)));
  return { ...env, LD_LIBRARY_PATH: [...new Set(libraries)].join(':') };
}

/** Uses package lists of its own, since the machine's may be empty, stale or not ours to write. */
function download(packages: string[], cache: string, env: NodeJS.ProcessEnv): void {
  mkdirSync(dirname(cache), { recursive: true });
  const work = mkdtempSync(`${cache}-`);
  const settings = [
    `Dir::State::lists=${work}/lists`,
    `Dir::Cache=${work}/cache`,
    'APT::Sandbox::User=root',
    'Debug::NoLocking=true',
    'Acquire::Languages=none',
  ].flatMap((setting) => ['-o', setting]);
  const apt = (...words: string[]): string => run('apt-get', [...settings, ...words], env, work);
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
      ...packages,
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
