// The hands on the power switches: starts, kills and pauses nodes. It tells the console of each
// switch when it moves and regularly after, so that a console that starts afresh learns who is off.
import {
  Inject,
  Injectable,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
} from '@nestjs/common';
import {
  CONSOLE_ADDRESS,
  Messenger,
  nodeAddress,
  type NodeIdentity,
  type PowerReport,
  REPORT_INTERVAL_MS,
} from '@vaxcluster/service';
import { distinctReadings, type Roster } from '@vaxcluster/sim';
import type { NodeSettings } from '../node-settings';
import type { NodeService } from '../node.module';

export const SUPERVISOR_SETTINGS = Symbol('SupervisorSettings');

export interface SupervisorSettings {
  readonly roster: Pick<Roster, 'enrol' | 'portOf' | 'set' | 'parametersOf'>;
  readonly diskDirectory: string;
  readonly startNode: (settings: NodeSettings) => Promise<NodeService>;
}

interface Life {
  readonly node: NodeIdentity;
  readonly service: Promise<NodeService>;
}

@Injectable()
export class Supervisor implements OnApplicationBootstrap, OnModuleDestroy {
  readonly roster: SupervisorSettings['roster'];
  private readonly lives = new Map<string, Life>();
  private readonly latestReports = new Map<string, PowerReport>();
  private readonly startTimeMs = distinctReadings(Date.now);
  private reportCount = 0;
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    @Inject(SUPERVISOR_SETTINGS) private readonly settings: SupervisorSettings,
    @Inject(Messenger) private readonly messenger: Messenger,
  ) {
    this.roster = settings.roster;
  }

  onApplicationBootstrap(): void {
    const repeat = (): void => this.latestReports.forEach((report) => this.announce(report));
    this.timer = setInterval(repeat, REPORT_INTERVAL_MS);
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
  }

  /**
   * Powers on each node that is off, and waits for its service to start. Their processors then start
   * together, or the quickest would found the cluster, and take the CSIDs, without the others.
   */
  async boot(names: readonly string[]): Promise<PowerReport[]> {
    if (this.isClosed) throw new Error('the cluster is shutting down');
    this.roster.enrol(names);
    const lives = names.filter((name) => !this.lives.has(name)).map((name) => this.powerOn(name));
    await Promise.all(lives.map(({ service }) => service));
    for (const { node } of lives) void this.messenger.announce(nodeAddress(node), 'node.start', {});
    return this.reportsOf(names);
  }

  /** A node that is off is left as it is. */
  async operate(action: 'kill' | 'pause' | 'resume', name: string): Promise<PowerReport[]> {
    const life = this.lives.get(name);
    if (life) {
      await (await life.service)[action]();
      this.note(life, ({ kill: 'off', pause: 'paused', resume: 'on' } as const)[action]);
    }
    return this.reportsOf([name]);
  }

  /** Ends every node for good: with `stop` each shuts down first. */
  async endAll(how: 'stop' | 'kill'): Promise<void> {
    this.isClosed = true;
    await Promise.allSettled(
      [...this.lives.values()].map(async ({ service }) => (await service)[how]()),
    );
  }

  private powerOn(name: string): Life {
    const { startNode, diskDirectory } = this.settings;
    const node = { name, port: this.roster.portOf(name), startedMs: this.startTimeMs() };
    const parameters = this.roster.parametersOf(name);
    const life = {
      node,
      service: startNode({ identity: node, parameters, diskDirectory, isHeld: true }),
    };
    this.lives.set(name, life);
    this.note(life, 'on');
    const forget = (): void => this.note(life, 'off');
    life.service.then(({ stopped }) => stopped).then(forget, forget);
    return life;
  }

  /** Nothing more is said of a life once it is off. */
  private note(life: Life, power: PowerReport['power']): void {
    const { node } = life;
    if (this.lives.get(node.name) !== life) return;
    if (power === 'off') this.lives.delete(node.name);
    const report = { node, power, serial: ++this.reportCount };
    this.latestReports.set(node.name, report);
    this.announce(report);
  }

  private reportsOf(names: readonly string[]): PowerReport[] {
    return names.flatMap((name) => this.latestReports.get(name) ?? []);
  }

  private announce(report: PowerReport): void {
    void this.messenger.announce(CONSOLE_ADDRESS, 'report.power', report);
  }
}
