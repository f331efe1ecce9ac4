// The package's API: a cluster to script, simulated in this process or running elsewhere.
import { RemoteCluster } from './remote-cluster';
import { Simulation } from './simulation';
import type { Cluster, ConnectionOptions, SimulatedCluster, SimulationOptions } from './types';

export * from './errors';
export type * from './types';

/** Boots a cluster in virtual time, and resolves when every node accepts logins. */
export function startCluster(options: SimulationOptions = {}): Promise<SimulatedCluster> {
  return Simulation.start(options);
}

/** Reaches a cluster that `npm start`, `vaxcluster up` or Compose is running, by its console. */
export function connect(
  url = 'http://localhost:8780',
  options: ConnectionOptions = {},
): Promise<Cluster> {
  return RemoteCluster.connect(url, options);
}
