// Builds the real Dockerfile. Its base is made here, from Debian and this host's own Node, laid out
// as the official image is. The build uses this host's npm registry, cache and certificates.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PROJECT_ROOT, run } from '../support/shell';

const BASE_TREE = join(PROJECT_ROOT, '.cache', 'base-image');
const KEPT = join(PROJECT_ROOT, '.cache', 'image');
/** Written last, so that it stands for a whole image. */
const KEPT_CONFIG = join(KEPT, 'config.json');

export interface Image {
  /** Its files, unpacked. */
  readonly root: string;
  readonly Env: readonly string[];
  readonly User: string;
  readonly WorkingDir: string;
}

export function keptImage(): Image {
  if (!existsSync(KEPT_CONFIG)) throw new Error('no image has been built yet');
  return { ...(JSON.parse(readFileSync(KEPT_CONFIG, 'utf8')) as Image), root: join(KEPT, 'root') };
}

export async function buildImage(scratch: string): Promise<void> {
  if (!existsSync(BASE_TREE)) await makeBaseTree();
  const storage = ['--root', join(scratch, 'storage'), '--runroot', join(scratch, 'run')];
  // Its mounts are private, so that none is left in the scratch directory when that is deleted.
  const buildah = (...words: string[]): Promise<string> =>
    run('unshare', '--mount', 'buildah', ...storage, '--storage-driver', 'vfs', ...words);
  const npmSetting = (name: string): Promise<string> => run('npm', 'config', 'get', name);

  const base = await buildah('from', 'scratch');
  await buildah('copy', base, BASE_TREE, '/');
  const certificates = [process.env.NODE_EXTRA_CA_CERTS ?? []].flat();
  for (const path of certificates) await buildah('copy', base, path, path);
  const environment = [
    ...certificates.map((path) => `NODE_EXTRA_CA_CERTS=${path}`),
    'PATH=/usr/local/bin:/usr/bin:/bin',
    'npm_config_prefer_offline=true',
    `npm_config_registry=${await npmSetting('registry')}`,
  ];
  await buildah('config', ...environment.flatMap((each) => ['--env', each]), base);
  await buildah('commit', '--rm', base, 'localhost/base');
  await buildah(
    ...['bud', '--isolation', 'chroot', '--pull-never', '--tag', 'localhost/vaxcluster'],
    ...['--build-arg', 'NODE_IMAGE=localhost/base'],
    // Its default is too few for npm.
    ...['--ulimit', 'nofile=4096:4096'],
    ...['--volume', `${await npmSetting('cache')}:/root/.npm`, '.'],
  );
  const description = await buildah('inspect', '--type', 'image', 'localhost/vaxcluster');
  const { config } = (JSON.parse(description) as { OCIv1: { config: Image } }).OCIv1;
  const unpacked = await buildah('from', '--pull-never', 'localhost/vaxcluster');
  rmSync(KEPT, { recursive: true, force: true });
  mkdirSync(KEPT);
  await run('mv', await buildah('mount', unpacked), join(KEPT, 'root'));
  writeFileSync(KEPT_CONFIG, JSON.stringify(config));
}

async function makeBaseTree(): Promise<void> {
  const tree = `${BASE_TREE}.new`;
  rmSync(tree, { recursive: true, force: true });
  mkdirSync(dirname(tree), { recursive: true });
  const mirrors = await run('apt-get', 'indextargets', '--format', '$(REPO_URI)', 'Label: Debian');
  await run(
    'debootstrap',
    '--variant=minbase',
    'bookworm',
    tree,
    ...mirrors.split('\n', 1).filter(Boolean),
  );
  await run('chroot', tree, 'sh', '-c', 'useradd --create-home --uid 1000 node && apt-get clean');
  const npm = dirname(dirname(await run('sh', '-c', 'readlink -f "$(command -v npm)"')));
  await run('cp', process.execPath, join(tree, 'usr/local/bin/node'));
  await run('cp', '-r', npm, join(tree, 'usr/local/lib/npm'));
  await run('ln', '-s', '../lib/npm/bin/npm-cli.js', join(tree, 'usr/local/bin/npm'));
  renameSync(tree, BASE_TREE);
}
