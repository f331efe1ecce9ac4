// vaxcluster play: plays a scenario in virtual time, or on real processes.
import { dirname } from 'node:path';
import { mentionProgress } from '@vaxcluster/host';
import {
  type ClusterDriver,
  copyToLoginDirectory,
  InputError,
  parseScenario,
  playScenario,
  type Scenario,
  seedOf,
  VirtualDriver,
} from '@vaxcluster/sim';
import { ChartWriter, type Recording, recordVirtual } from '../chart-writer';
import { readHostFile, readNeighbours } from '../host-files';
import { EXIT, print } from '../output';

const MAX_SCENARIO_BYTES = 16 * 1024 * 1024;

export interface PlayOptions {
  readonly seed?: number;
  readonly redis?: string;
  readonly chart?: string;
  readonly chartResource?: string;
  readonly chartSystem?: boolean;
}

export async function play(path: string, options: PlayOptions): Promise<number> {
  const scenario = parseScenario(path, readHostFile(path, MAX_SCENARIO_BYTES).bytes);
  const { seed = seedOf(scenario) ?? 1, redis } = options;
  const files = readNeighbours(dirname(path));
  const chart = chartWriterFor(scenario, options);
  const perform = async (
    driver: ClusterDriver,
    record: () => Recording | Promise<Recording>,
  ): Promise<void> =>
    chart
      ? chart.record(await record(), (onStep) => playScenario(scenario, driver, print, onStep))
      : playScenario(scenario, driver, print);

  if (redis === undefined) {
    const driver = new VirtualDriver({ seed });
    copyToLoginDirectory(driver.cluster.disk, files);
    await perform(driver, () => recordVirtual(driver.cluster));
  } else {
    mentionProgress('Starting the services on Redis');
    const { withProcessDriver } = await import('../launch/process-driver');
    await withProcessDriver({ redis, seed, files }, perform);
  }
  return EXIT.success;
}

function chartWriterFor(scenario: Scenario, options: PlayOptions): ChartWriter | undefined {
  const { chart, chartResource: resource, chartSystem: showsSystem } = options;
  if (chart !== undefined) return new ChartWriter(chart, { resource, showsSystem }, scenario);
  if (resource === undefined && !showsSystem) return undefined;
  throw new InputError('--chart-resource and --chart-system need --chart');
}
