// Lets `npm start` and `npm test` work straight from a fresh clone: installs if need be, then builds.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const installed = existsSync(new URL('../node_modules/esbuild', import.meta.url));

// npm's own chatter goes to stderr, so that stdout belongs to the command that follows.
const options = { cwd: root, stdio: ['ignore', 2, 2] };
const { status } = installed
  ? spawnSync(process.execPath, ['scripts/build.mjs'], options)
  : spawnSync('npm ci --include=dev --no-audit', { ...options, shell: true });
process.exit(status ?? 1);
