// One path's star coupler under the wall clock. Its faults live here alone, so a ci-bus that is
// restarted comes back healed.
import { randomInt } from 'node:crypto';
import {
  Inject,
  Injectable,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
} from '@nestjs/common';
import { Coupler, portChannel } from '@vaxcluster/ci';
import {
  CiTransport,
  CONSOLE_ADDRESS,
  Messenger,
  type PathReport,
  REPORT_INTERVAL_MS,
} from '@vaxcluster/service';
import { Random } from '@vaxcluster/sim';
import { BUS_SETTINGS, type BusSettings } from './bus-settings';

@Injectable()
export class CouplerService implements OnApplicationBootstrap, OnModuleDestroy {
  readonly coupler: Coupler;
  private reportTimer: NodeJS.Timeout | undefined;

  constructor(
    @Inject(BUS_SETTINGS) { path, seed = randomInt(2 ** 32) }: BusSettings,
    @Inject(CiTransport) private readonly ci: CiTransport,
    @Inject(Messenger) private readonly messenger: Messenger,
  ) {
    const random = new Random(seed).stream(`path ${path}`);
    this.coupler = new Coupler(path, {
      random: () => random.next(),
      travel: (delayUs, arrive) =>
        delayUs > 0 ? setTimeout(arrive, delayUs / 1000).unref() : arrive(),
      deliver: (packet) => ci.writer.write(portChannel(path, packet.destination), packet),
    });
    ci.onArrival(({ packets }) => packets.forEach((packet) => this.coupler.route(packet)));
  }

  onApplicationBootstrap(): void {
    const announce = (): void =>
      void this.messenger.announce(CONSOLE_ADDRESS, 'report.path', this.report());
    this.reportTimer = setInterval(announce, REPORT_INTERVAL_MS);
    announce();
  }

  onModuleDestroy(): void {
    clearInterval(this.reportTimer);
  }

  report(): PathReport {
    const { path, faults, counts } = this.coupler;
    return { path, faults: faults.summary(), packets: { ...counts }, frames: this.ci.frameCounts };
  }
}
