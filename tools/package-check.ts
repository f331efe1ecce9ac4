// npm run package-check: installs the package as a user would, from `npm pack` and from a git URL,
// each in a new project outside the checkout, and tries what it offers. The git URL gives the last
// commit. It needs the npm registry, git and redis-server.
import { deepEqual, ok } from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Argument, Command } from 'commander';
import { USES } from './package-check/uses';
import { PROJECT_ROOT, requirePrograms, run, runIn } from './support/shell';
import { passChecks, runTrial, step } from './support/trial';

const MAX_TARBALL_BYTES = 10 * 1024 * 1024;
const NEEDLESS = /\.map$|^dist\/tools\/|^(apps|libs|tools|test|scripts)\//;

interface Tarball {
  readonly filename: string;
  readonly size: number;
  readonly files: readonly { readonly path: string }[];
}

/** Each gives what to hand to `npm install`. */
const SOURCES: Record<string, (scratch: string) => Promise<string>> = {
  async tarball(scratch) {
    const listing = await run('npm', 'pack', '--json', '--pack-destination', scratch);
    const [{ filename, size, files }] = Object.values(JSON.parse(listing) as Tarball[]);
    deepEqual(
      files.filter(({ path }) => NEEDLESS.test(path)),
      [],
    );
    ok(size <= MAX_TARBALL_BYTES, `the tarball has ${size} bytes`);
    return join(scratch, filename);
  },
  git: async () =>
    `git+${pathToFileURL(PROJECT_ROOT).href}#${await run('git', 'rev-parse', 'HEAD')}`,
};

const { args } = new Command('npm run package-check --')
  .description('Installs the package outside the checkout, and tries its commands and its API.')
  .addArgument(new Argument('[source...]', 'default: both').choices(Object.keys(SOURCES)))
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse();

runTrial('package-check', async (scratch) => {
  await requirePrograms(['git', 'redis-server']);
  for (const source of args.length > 0 ? args : Object.keys(SOURCES)) {
    const project = join(scratch, `from ${source}`);
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "private": true }\n');
    await step(`it installs from ${source}`, async () => {
      const what = await SOURCES[source](scratch);
      await runIn(project, 'npm', 'install', '--prefer-offline', '--no-audit', what);
    });
    await passChecks(USES, project);
  }
});
