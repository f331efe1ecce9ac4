// The console service: gathers what the cluster says, and is the way in for people and scripts.
import { Module } from '@nestjs/common';
import { CONSOLE_ADDRESS, type NestService, type Network, startService } from '@vaxcluster/service';
import { ApiModule } from './api/api.module';
import { configureApi } from './api/guard-rails';
import { CONSOLE_SETTINGS, type ConsoleSettings } from './console-settings';
import { LabsModule } from './labs/labs.module';
import { WatchModule } from './watch/watch.module';

@Module({ imports: [LabsModule, WatchModule, ApiModule] })
class ConsoleModule {}

export function startConsole(settings: ConsoleSettings, network: Network): Promise<NestService> {
  const providers = [{ provide: CONSOLE_SETTINGS, useValue: settings }];
  return startService({
    module: { module: ConsoleModule, global: true, providers, exports: providers },
    network,
    address: CONSOLE_ADDRESS,
    http: settings.http,
    configure: (app) => configureApi(app, settings),
  });
}
