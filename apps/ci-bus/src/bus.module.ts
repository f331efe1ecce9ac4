// The ci-bus service: the star coupler of one CI path.
import { Module } from '@nestjs/common';
import { couplerChannel } from '@vaxcluster/ci';
import {
  busAddress,
  type HttpAddress,
  type Network,
  type Service,
  startService,
} from '@vaxcluster/service';
import { BUS_SETTINGS, type BusSettings } from './bus-settings';
import { BusController } from './bus.controller';
import { CouplerService } from './coupler.service';
import { Wiretap } from './wiretap';

@Module({ controllers: [BusController], providers: [CouplerService, Wiretap] })
class BusModule {}

export function startBus(
  settings: BusSettings,
  network: Network,
  http?: HttpAddress,
): Promise<Service> {
  const { path } = settings;
  return startService({
    module: { module: BusModule, providers: [{ provide: BUS_SETTINGS, useValue: settings }] },
    network,
    address: busAddress(path),
    inboxes: [{ path, channel: couplerChannel(path) }],
    http,
  });
}
