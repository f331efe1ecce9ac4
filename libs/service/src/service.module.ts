// What every service is built on: its network, its transports, its errors and its health route.
import { type DynamicModule, Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { CiTransport } from './ci-transport';
import { ErrorFilter } from './error-filter';
import { HealthController } from './health.controller';
import { Messenger } from './messenger';
import { Network } from './network/network';

@Module({
  controllers: [HealthController],
  providers: [Messenger, { provide: APP_FILTER, useClass: ErrorFilter }],
  exports: [Messenger],
})
export class ServiceModule {
  static on(network: Network, ci: CiTransport | undefined): DynamicModule {
    const providers = [
      { provide: Network, useValue: network },
      ...(ci ? [{ provide: CiTransport, useValue: ci }] : []),
    ];
    return { module: ServiceModule, global: true, providers, exports: providers };
  }
}
