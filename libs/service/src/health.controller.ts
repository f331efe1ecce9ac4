// A service is healthy while it runs and can reach the others. Quorum is not its concern.
import { Controller, Get, Inject, ServiceUnavailableException } from '@nestjs/common';
import { Network } from './network/network';

@Controller('health')
export class HealthController {
  constructor(@Inject(Network) private readonly network: Network) {}

  @Get()
  check(): { status: 'ok' } {
    if (!this.network.isConnected) throw new ServiceUnavailableException('Redis is away');
    return { status: 'ok' };
  }
}
