import { Controller, Inject } from '@nestjs/common';
import { OnRequest, type PathReport, type PayloadOf, type TapReply } from '@vaxcluster/service';
import { CouplerService } from './coupler.service';
import { Wiretap } from './wiretap';

@Controller()
export class BusController {
  constructor(
    @Inject(CouplerService) private readonly bus: CouplerService,
    @Inject(Wiretap) private readonly wiretap: Wiretap,
  ) {}

  @OnRequest('fault')
  fault(fault: PayloadOf<'fault'>): PathReport {
    this.bus.coupler.faults.apply(fault);
    return this.bus.report();
  }

  @OnRequest('tap.read')
  readTap(request: PayloadOf<'tap.read'>): TapReply {
    return this.wiretap.read(request);
  }
}
