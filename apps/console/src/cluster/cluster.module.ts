import { Module } from '@nestjs/common';
import { ClusterMonitor } from './cluster-monitor';
import { FaultService } from './fault.service';
import { OperatorLog } from './operator-log';
import { ReportsController } from './reports.controller';

const SERVICES = [ClusterMonitor, FaultService, OperatorLog];

/** The console's side that faces the cluster. */
@Module({ controllers: [ReportsController], providers: SERVICES, exports: SERVICES })
export class ClusterModule {}
