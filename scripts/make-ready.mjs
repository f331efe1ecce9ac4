// Lets `npm start` and `npm test` work straight from a fresh clone: installs and builds, if need be.
// With the argument `product`, the tools are left out.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { isBuilt } from './build-record.mjs';

const cwd = fileURLToPath(new URL('..', import.meta.url));
const isWatched = process.stderr.isTTY;

// Stdout belongs to the command that follows, and only a terminal is told of progress.
function step(title, command) {
  if (isWatched) console.error(`${title}...`);
  const stdio = ['ignore', isWatched ? 2 : 'ignore', 2];
  const { status } = spawnSync(command, { cwd, stdio, shell: true });
  if (status !== 0) process.exit(status ?? 1);
}

// npm writes its hidden lock file last, so an install that was cut short is done again.
const isInstalled = ['.package-lock.json', 'esbuild'].every((name) =>
  existsSync(new URL(`../node_modules/${name}`, import.meta.url)),
);
if (!isInstalled)
  step(
    'Installing packages, once',
    'npm ci --include=dev --ignore-scripts --no-audit --loglevel=error',
  );
const needsTools = process.argv[2] !== 'product';
if (!isBuilt({ needsTools }))
  step('Building', `node scripts/build.mjs ${needsTools ? '' : 'product'}`);
