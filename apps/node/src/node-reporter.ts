// Tells the console how the node is: regularly, at once when that changes, and a last time when
// the service stops. A service that is stopped shuts its node down first, with a last gasp.
import {
  type BeforeApplicationShutdown,
  Inject,
  Injectable,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import {
  CiTransport,
  CONSOLE_ADDRESS,
  Messenger,
  type NodeReport,
  REPORT_INTERVAL_MS,
  until,
} from '@vaxcluster/service';
import { Machine } from './machine';
import { NODE_SETTINGS, type NodeSettings } from './node-settings';
import { TerminalServer } from './terminal-server';

const DRAIN_LIMIT_MS = 1000;

@Injectable()
export class NodeReporter implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private timer: NodeJS.Timeout | undefined;
  private last: NodeReport | undefined;

  constructor(
    @Inject(NODE_SETTINGS) private readonly settings: NodeSettings,
    @Inject(Machine) private readonly machine: Machine,
    @Inject(TerminalServer) private readonly terminals: TerminalServer,
    @Inject(CiTransport) private readonly ci: CiTransport,
    @Inject(Messenger) private readonly messenger: Messenger,
  ) {}

  onApplicationBootstrap(): void {
    this.timer = setInterval(() => void this.report(this.state), REPORT_INTERVAL_MS);
    this.machine.slices.subscribe(() => {
      const { acceptsLogins } = this.machine.node;
      const isNews = this.state !== this.last?.state || acceptsLogins !== this.last.acceptsLogins;
      if (isNews) void this.report(this.state);
    });
  }

  async beforeApplicationShutdown(): Promise<void> {
    const { machine } = this;
    clearInterval(this.timer);
    if (machine.power === 'off') return;
    machine.shutDown(false);
    await until(() => this.terminals.isFullyRead, DRAIN_LIMIT_MS);
    machine.powerOff();
    this.ci.writer.flush();
    await this.report('halted');
  }

  private get state(): NodeReport['state'] {
    const { state, isSwitchedOff } = this.machine.node;
    if (isSwitchedOff) return 'halting';
    return state === 'halted' ? 'stopped' : state;
  }

  private report(state: NodeReport['state']): Promise<void> {
    const { node } = this.machine;
    this.last = {
      node: this.settings.identity,
      state,
      standstill: node.standstill,
      acceptsLogins: node.acceptsLogins,
      cluster: node.clusterStatus(),
      frames: this.ci.frameCounts,
    };
    return this.messenger.announce(CONSOLE_ADDRESS, 'report.node', this.last);
  }
}
