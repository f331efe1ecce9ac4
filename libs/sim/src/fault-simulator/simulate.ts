// One run of the fault simulator. Everything in it follows from the seed.
import type { VirtualCluster } from '../cluster/virtual-cluster';
import { messageOf } from '../errors';
import { Random } from '../random';
import { VirtualDriver } from '../scenario/virtual-driver';
import type { Property } from './checkers';
import { Director } from './director';
import { drawLayout } from './layout';
import { Recorder } from './recorder';
import { count, type Totals } from './totals';

export interface Simulation {
  /** As the run left it. */
  readonly cluster: VirtualCluster;
  /** Plays the same run again, to the same end. */
  readonly scenario: string;
  readonly totals: Totals;
  /** The first violation, or a host exception inside a node. Undefined if the run was clean. */
  readonly failure?: string;
}

/** `properties` chooses among the checkers. Default: all. */
export function simulate(seed: number, properties?: readonly Property[]): Simulation {
  const random = new Random(seed).stream('faults');
  const layout = drawLayout(random);
  const driver = new VirtualDriver({ seed });
  const { cluster } = driver;
  const recorder = new Recorder(driver);
  let totals: Totals = {};
  try {
    recorder.step(`seed ${seed}`);
    for (const setting of layout.settings) recorder.fault(setting);
    recorder.step(`boot ${layout.nodes.join(' ')}`, () => cluster.boot(...layout.nodes));
    recorder.step('workload');
    const workload = driver.startWorkload(properties);
    totals = workload.totals;
    const director = new Director(workload, recorder, layout, random);
    driver.watchConsoleLines((node, line) => director.hearConsole(node, line));
    director.direct();
    recorder.step('settle', () => workload.settle());
  } catch (error) {
    return { cluster, scenario: recorder.finish(), totals, failure: messageOf(error) };
  }
  count(totals, `clusters of ${String(layout.nodes.length).padStart(2)} nodes`);
  for (const { counts } of cluster.couplers) {
    count(totals, 'packets carried', counts.carried);
    count(totals, 'packets lost', counts.cut + counts.dropped + counts.pathDown);
  }
  count(totals, 'seconds of cluster time', Math.round(cluster.nowUs / 1e6));
  return { cluster, scenario: recorder.finish(), totals };
}
