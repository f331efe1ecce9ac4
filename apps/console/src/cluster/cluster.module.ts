import { Module } from '@nestjs/common';
import { ClusterMonitor } from './cluster-monitor';
import { FaultService } from './fault.service';
import { OperatorLog } from './operator-log';
import { PowerSwitches } from './power-switches';
import { ReportsController } from './reports.controller';

const SERVICES = [ClusterMonitor, FaultService, OperatorLog, PowerSwitches];

/** The console's side that faces the cluster. */
@Module({ controllers: [ReportsController], providers: SERVICES, exports: SERVICES })
export class ClusterModule {}
