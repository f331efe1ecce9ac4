import { Controller, Inject } from '@nestjs/common';
import {
  type Arrival,
  OnPackets,
  OnRequest,
  type PathReport,
  type PayloadOf,
} from '@vaxcluster/service';
import { CouplerService } from './coupler.service';

@Controller()
export class BusController {
  constructor(@Inject(CouplerService) private readonly bus: CouplerService) {}

  @OnPackets()
  route({ packets }: Arrival): void {
    for (const packet of packets) this.bus.coupler.route(packet);
  }

  @OnRequest('fault')
  fault(fault: PayloadOf<'fault'>): PathReport {
    this.bus.coupler.faults.apply(fault);
    return this.bus.report();
  }
}
