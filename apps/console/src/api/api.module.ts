// The console's side that faces its users.
import { Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { ClusterModule } from '../cluster/cluster.module';
import { ApiController } from './api.controller';
import { ExecService } from './exec.service';
import { MetricsController } from './metrics.controller';
import { OpenApiController } from './openapi.controller';
import { ProcessGateway } from './process.gateway';
import { TerminalGateway } from './terminal.gateway';

@Module({
  imports: [ClusterModule, DiscoveryModule],
  controllers: [ApiController, MetricsController, OpenApiController],
  providers: [ExecService, ProcessGateway, TerminalGateway],
})
export class ApiModule {}
