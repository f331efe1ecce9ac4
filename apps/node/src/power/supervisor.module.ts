// The supervisor as a service, so that a console in any process can ask it to work the switches.
import { Controller, Inject, Module } from '@nestjs/common';
import {
  type NestService,
  OnRequest,
  type PayloadOf,
  type PowerReport,
  type ServicePlan,
  startService,
} from '@vaxcluster/service';
import { Supervisor, SUPERVISOR_SETTINGS, type SupervisorSettings } from './supervisor';

@Controller()
class SupervisorController {
  constructor(@Inject(Supervisor) private readonly supervisor: Supervisor) {}

  @OnRequest('machine.boot')
  boot({ nodes }: PayloadOf<'machine.boot'>): Promise<PowerReport[]> {
    return this.supervisor.boot(nodes);
  }

  @OnRequest('machine.switch')
  operate({ action, node }: PayloadOf<'machine.switch'>): Promise<PowerReport[]> {
    return this.supervisor.operate(action, node);
  }

  @OnRequest('machine.sysgen')
  sysgen({ target, overrides }: PayloadOf<'machine.sysgen'>): void {
    this.supervisor.roster.set(target, overrides);
  }
}

@Module({ controllers: [SupervisorController], providers: [Supervisor] })
class SupervisorModule {}

export function startSupervisor(
  settings: SupervisorSettings,
  place: Pick<ServicePlan, 'network' | 'address' | 'http'>,
): Promise<NestService> {
  return startService({
    ...place,
    module: {
      module: SupervisorModule,
      providers: [{ provide: SUPERVISOR_SETTINGS, useValue: settings }],
    },
  });
}
