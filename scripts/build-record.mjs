// What the last whole build read and wrote, so that the next can be skipped if nothing has changed.
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const RECORD = join(root, 'dist/build-record.json');
/** These steer the build. A folder changes when a file is added to it. */
const SETTINGS = [
  ...['nest-cli.json', 'package.json', 'package-lock.json', 'tsconfig.json', 'tools'],
  ...['apps/web/tsconfig.json', 'scripts/build.mjs', 'scripts/loader.cjs'],
  // It stands for all the packages.
  'node_modules/.package-lock.json',
];

export const forgetBuild = () => rmSync(RECORD, { force: true });

export function recordBuild({ inputs, ...rest }) {
  const sources = new Set(inputs.filter((file) => !file.includes('node_modules/')));
  const files = [...SETTINGS, ...sources].filter((file) => existsSync(join(root, file)));
  writeFileSync(RECORD, JSON.stringify({ ...rest, inputs: files }));
}

export function isBuilt({ needsTools }) {
  try {
    const { isProduct, startedMs, inputs, outputs } = JSON.parse(readFileSync(RECORD, 'utf8'));
    // Unlike the time of modification, ctime also moves when an older file is put in its place.
    const isUnchanged = (file) => statSync(join(root, file)).ctimeMs < startedMs;
    const exists = (file) => existsSync(join(root, file));
    return !(needsTools && isProduct) && inputs.every(isUnchanged) && outputs.every(exists);
  } catch {
    return false;
  }
}
