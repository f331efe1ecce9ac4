// npm run containers: tries docker-compose.yml and the Dockerfile where there is no Docker engine.
// It builds the image with buildah, runs each service from it in namespaces of its own, and plays the
// stories of ./containers/stories.ts. It needs Linux, root, and the tools that `TOOLS` lists.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '@vaxcluster/sim';
import { readComposeFile } from './containers/compose-file';
import { Engine } from './containers/engine';
import { buildImage } from './containers/image';
import { run } from './containers/shell';
import { STORIES } from './containers/stories';

// prettier-ignore
const TOOLS = [
  'buildah', 'debootstrap', 'docker-compose', 'ip', 'nsenter', 'redis-server', 'setpriv', 'tini', 'unshare',
];

async function tryContainers(scratch: string): Promise<void> {
  if (process.getuid?.() !== 0) throw new Error('it needs Linux and root, to make namespaces');
  for (const tool of TOOLS) {
    await run('sh', '-c', `command -v ${tool}`).catch(() => {
      throw new Error(`${tool} is not installed; see docs/containers.md`);
    });
  }
  const engine = new Engine(await readComposeFile(), await buildImage(scratch), scratch);
  try {
    for (const [title, story] of Object.entries(STORIES)) {
      console.log(`trying: ${title}`);
      await story(engine);
    }
    console.log(`${Object.keys(STORIES).length} passed, 0 failed`);
  } catch (error) {
    console.error(engine.log.slice(-60).join('\n'));
    throw error;
  } finally {
    await engine.remove();
  }
}

const scratch = mkdtempSync(join(tmpdir(), 'vaxcluster-containers-'));
tryContainers(scratch)
  .catch((error: unknown) => {
    console.error(`containers: ${messageOf(error)}`);
    process.exitCode = 1;
  })
  .finally(() => rmSync(scratch, { recursive: true, force: true }));
