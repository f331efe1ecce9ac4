// vaxcluster play: plays a scenario in virtual time, or on real processes.
import { dirname } from 'node:path';
import {
  copyToLoginDirectory,
  parseScenario,
  playScenario,
  seedOf,
  VirtualDriver,
} from '@vaxcluster/sim';
import { readHostFile, readNeighbours } from '../host-files';
import { EXIT, print } from '../output';

const MAX_SCENARIO_BYTES = 16 * 1024 * 1024;

export interface PlayOptions {
  readonly seed?: number;
  readonly redis?: string;
}

export async function play(path: string, options: PlayOptions): Promise<number> {
  const scenario = parseScenario(path, readHostFile(path, MAX_SCENARIO_BYTES).bytes);
  const { seed = seedOf(scenario) ?? 1, redis } = options;
  const files = readNeighbours(dirname(path));
  if (redis === undefined) {
    const driver = new VirtualDriver({ seed });
    copyToLoginDirectory(driver.cluster.disk, files);
    await playScenario(scenario, driver, print);
  } else {
    const { withProcessDriver } = await import('../launch/process-driver');
    await withProcessDriver({ redis, seed, files }, (driver) =>
      playScenario(scenario, driver, print),
    );
  }
  return EXIT.success;
}
