import { Controller, Inject } from '@nestjs/common';
import { type NodeReport, OnEvent, type PathReport, type PowerReport } from '@vaxcluster/service';
import { ClusterMonitor } from './cluster-monitor';

@Controller()
export class ReportsController {
  constructor(@Inject(ClusterMonitor) private readonly monitor: ClusterMonitor) {}

  @OnEvent('report.node')
  node(report: NodeReport): void {
    this.monitor.hearNode(report);
  }

  @OnEvent('report.path')
  path(report: PathReport): void {
    this.monitor.hearPath(report);
  }

  @OnEvent('report.power')
  power(report: PowerReport): void {
    this.monitor.hearPower(report);
  }
}
