// npm run containers: tries docker-compose.yml and the Dockerfile where there is no Docker engine.
// It builds the image with buildah, runs each service from it in namespaces of its own, and plays the
// stories of ./containers/stories.ts. It needs Linux, root, and the programs that `PROGRAMS` lists.
import { Command } from 'commander';
import { readComposeFile } from './containers/compose-file';
import { Engine } from './containers/engine';
import { buildImage, keptImage } from './containers/image';
import { STORIES } from './containers/stories';
import { interruption, requirePrograms } from './support/shell';
import { passChecks, runTrial, step } from './support/trial';

// prettier-ignore
const PROGRAMS = [
  'buildah', 'debootstrap', 'docker-compose', 'ip', 'nsenter', 'openssl', 'redis-server', 'setpriv', 'tini',
  'unshare',
];
const LOG_LINES_SHOWN = 60;

const { build } = new Command('npm run containers --')
  .description('Builds the Dockerfile, and tries each service of the Compose file in namespaces.')
  .option('--no-build', 'use the image that the last run built')
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse()
  .opts<{ build: boolean }>();

runTrial('containers', async (scratch) => {
  if (process.getuid?.() !== 0) throw new Error('it needs Linux and root, to make namespaces');
  await requirePrograms(PROGRAMS);
  const services = await readComposeFile();
  if (build) await step('the image builds', () => buildImage(scratch));
  const engine = new Engine(services, keptImage(), scratch);
  try {
    await engine.create();
    await passChecks(STORIES, engine);
  } catch (error) {
    if (!interruption.signal.aborted) console.error(engine.log.slice(-LOG_LINES_SHOWN).join('\n'));
    throw error;
  } finally {
    await engine.remove();
  }
});
