// The two ways to run the services: all in this process, or each in a child process on Redis.
import { DirectoryDisk } from '@vaxcluster/host';
import { MemoryNetwork, type Network, type Service } from '@vaxcluster/service';
import { type BusSettings, startBus } from '../../../ci-bus/src';
import { type ConsoleSettings, startConsole } from '../../../console/src';
import { DiskQueueFile, type NodeService, type NodeSettings, startNode } from '../../../node/src';

export interface Launcher {
  /** For a service that runs in this process either way. */
  network(): Network;
  startBus(settings: BusSettings): Promise<Service>;
  startConsole(settings: ConsoleSettings): Promise<Service>;
  startNode(settings: NodeSettings): Promise<NodeService>;
}

export function inProcessLauncher(): Launcher {
  const network = new MemoryNetwork();
  let queueFile: DiskQueueFile | undefined;
  return {
    network: () => network,
    startBus: (settings) => startBus(settings, network),
    startConsole: (settings) => startConsole(settings, network),
    startNode(settings) {
      queueFile ??= new DiskQueueFile(new DirectoryDisk(settings.diskDirectory));
      return startNode({ ...settings, queueFile }, network);
    },
  };
}
