// The node service: one VAX, its two CI cables and its terminal lines. It ends when the VAX is switched off.
import { Module } from '@nestjs/common';
import { PATHS, portChannel } from '@vaxcluster/ci';
import {
  type HttpAddress,
  type Network,
  nodeAddress,
  RedisNetwork,
  type Service,
  startService,
} from '@vaxcluster/service';
import { InspectionController } from './inspection.controller';
import { Machine } from './machine';
import { NodeReporter } from './node-reporter';
import { NODE_SETTINGS, type NodeSettings } from './node-settings';
import { NodeController } from './node.controller';
import { QueueFileModule } from './queues/queue-file.module';
import { TerminalServer } from './terminal-server';

/** A running node, with the switches that no program inside it can reach. */
export interface NodeService extends Service {
  pause(): void;
  resume(): void;
  /** Stops it with no last message. */
  kill(): Promise<void>;
}

@Module({
  controllers: [InspectionController, NodeController],
  providers: [Machine, TerminalServer, NodeReporter],
})
class NodeModule {}

export async function startNode(
  settings: NodeSettings,
  network: Network,
  http?: HttpAddress,
): Promise<NodeService> {
  const { identity } = settings;
  const queues =
    network instanceof RedisNetwork
      ? QueueFileModule.onRedis(network)
      : QueueFileModule.inProcess(settings.queueFile);
  const service = await startService({
    module: {
      module: NodeModule,
      imports: [queues],
      providers: [{ provide: NODE_SETTINGS, useValue: settings }],
    },
    network,
    address: nodeAddress(identity),
    inboxes: PATHS.map((path) => ({ path, channel: portChannel(path, identity.port) })),
    http,
  });
  const machine = service.app.get(Machine);
  machine.slices.subscribe(() => {
    if (machine.node.isSwitchedOff) void service.stop();
  });
  return {
    ...service,
    pause: () => machine.pause(),
    resume: () => machine.resume(),
    kill: () => {
      machine.powerOff();
      return service.stop();
    },
  };
}
