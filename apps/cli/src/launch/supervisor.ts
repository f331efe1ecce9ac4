// The hands on the power switches: starts, kills and pauses nodes, and tells the console of it.
import { Inject, Injectable } from '@nestjs/common';
import {
  CONSOLE_ADDRESS,
  Messenger,
  nodeAddress,
  type NodeIdentity,
  type PowerReport,
} from '@vaxcluster/service';
import { distinctReadings, type ParameterOverrides, Roster } from '@vaxcluster/sim';
import type { NodeService } from '../../../node/src';
import type { Launcher } from './launcher';

export const SUPERVISOR_SETTINGS = Symbol('SupervisorSettings');

export interface SupervisorSettings {
  readonly launcher: Launcher;
  readonly diskDirectory: string;
  /** SYSGEN parameters for every node. */
  readonly parameters?: ParameterOverrides;
}

interface Life {
  readonly node: NodeIdentity;
  readonly service: Promise<NodeService>;
}

@Injectable()
export class Supervisor {
  readonly roster: Roster;
  private readonly lives = new Map<string, Life>();
  private readonly startTimeMs = distinctReadings(Date.now);
  private isClosed = false;

  constructor(
    @Inject(SUPERVISOR_SETTINGS) private readonly settings: SupervisorSettings,
    @Inject(Messenger) private readonly messenger: Messenger,
  ) {
    this.roster = new Roster(settings.parameters);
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
    return lives.map(({ node }) => ({ node, power: 'on' }));
  }

  /** A node that is off is left as it is. */
  async operate(action: 'kill' | 'pause' | 'resume', name: string): Promise<PowerReport[]> {
    const life = this.lives.get(name);
    if (!life) return [];
    await (await life.service)[action]();
    if (action === 'kill') this.forget(life);
    const power = ({ kill: 'off', pause: 'paused', resume: 'on' } as const)[action];
    return [{ node: life.node, power }];
  }

  /** Ends every node for good: with `stop` each shuts down first. */
  async endAll(how: 'stop' | 'kill'): Promise<void> {
    this.isClosed = true;
    await Promise.allSettled(
      [...this.lives.values()].map(async ({ service }) => (await service)[how]()),
    );
  }

  private powerOn(name: string): Life {
    const { launcher, diskDirectory } = this.settings;
    const node = { name, port: this.roster.portOf(name), startedMs: this.startTimeMs() };
    const parameters = this.roster.parametersOf(name);
    const life = {
      node,
      service: launcher.startNode({ identity: node, parameters, diskDirectory, isHeld: true }),
    };
    this.lives.set(name, life);
    this.announce({ node, power: 'on' });
    const forget = (): void => this.forget(life);
    life.service.then(({ stopped }) => stopped).then(forget, forget);
    return life;
  }

  private forget(life: Life): void {
    if (this.lives.get(life.node.name) !== life) return;
    this.lives.delete(life.node.name);
    this.announce({ node: life.node, power: 'off' });
  }

  private announce(report: PowerReport): void {
    void this.messenger.announce(CONSOLE_ADDRESS, 'report.power', report);
  }
}
