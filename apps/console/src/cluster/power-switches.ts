// The console's way to the nodes' power switches. `up` and `play` have one supervisor for all the
// nodes. Otherwise each node's service is its own, and answers for as long as its container runs.
import { Inject, Injectable } from '@nestjs/common';
import {
  Messenger,
  NoAnswer,
  ownSupervisorAddress,
  type PayloadOf,
  type Replies,
  SUPERVISOR_ADDRESS,
} from '@vaxcluster/service';
import { EVERY_NODE } from '@vaxcluster/sim';
import { CONSOLE_SETTINGS, type ConsoleSettings } from '../console-settings';
import { ClusterMonitor } from './cluster-monitor';
import type { NodeLink } from './node-link';

/** Starting sixteen processes on a busy host takes a while. */
const SUPERVISOR_TIMEOUT_MS = 60_000;

@Injectable()
export class PowerSwitches {
  constructor(
    @Inject(CONSOLE_SETTINGS) private readonly settings: ConsoleSettings,
    @Inject(ClusterMonitor) private readonly monitor: ClusterMonitor,
    @Inject(Messenger) private readonly messenger: Messenger,
  ) {}

  async boot(names: readonly string[]): Promise<void> {
    // A supervisor thinks a node up that has stopped, or is still leaving its process.
    for (const link of this.monitor.links) {
      const { name } = link.identity;
      if (names.includes(name) && (link.state === 'halted' || (await this.hasStopped(link))))
        await this.operate('kill', name);
    }
    const groups = this.settings.isSupervised ? [names] : names.map((name) => [name]);
    const replies = groups.map((nodes) => this.ask(nodes[0], 'machine.boot', { nodes }));
    for (const report of (await Promise.all(replies)).flat()) this.monitor.hearPower(report);
  }

  async operate(action: 'kill' | 'pause' | 'resume', node: string): Promise<void> {
    for (const report of await this.ask(node, 'machine.switch', { action, node }))
      this.monitor.hearPower(report);
  }

  /** Returns a warning for each node that was not reached, unless none was. */
  async sysgen(setting: PayloadOf<'machine.sysgen'>): Promise<string[]> {
    const isForEach = setting.target === EVERY_NODE && !this.settings.isSupervised;
    const nodes = isForEach
      ? this.monitor.links.map(({ identity }) => identity.name)
      : [setting.target];
    const warnings: string[] = [];
    const noteSilence = (error: unknown): void => {
      if (!(error instanceof NoAnswer)) throw error;
      warnings.push(error.message);
    };
    await Promise.all(
      nodes.map((node) => this.ask(node, 'machine.sysgen', setting).catch(noteSilence)),
    );
    if (warnings.length < nodes.length) return warnings;
    throw new NoAnswer(warnings.join('; ') || 'no node has reported yet');
  }

  private async ask<Name extends keyof Replies>(
    node: string,
    pattern: Name,
    payload: PayloadOf<Name>,
  ): Promise<Replies[Name]> {
    const { messenger } = this;
    if (this.settings.isSupervised)
      return messenger.request(SUPERVISOR_ADDRESS, pattern, payload, SUPERVISOR_TIMEOUT_MS);
    const { identity, isSupervisorSilent } = this.monitor.link(node);
    const timeoutMs = isSupervisorSilent ? undefined : SUPERVISOR_TIMEOUT_MS;
    try {
      return await messenger.request(ownSupervisorAddress(identity), pattern, payload, timeoutMs);
    } catch (error) {
      if (!(error instanceof NoAnswer)) throw error;
      const advice = `if its container has stopped: docker compose start ${node.toLowerCase()}`;
      throw new NoAnswer(`${node}'s service does not answer; ${advice}`);
    }
  }

  /** A node's last words on OPA0 can arrive before its report does, so one that seems to run is asked. */
  private async hasStopped({ state, address }: NodeLink): Promise<boolean> {
    if (state !== 'running') return state === 'stopped';
    try {
      return (await this.messenger.request(address, 'node.state', {})).hasStopped;
    } catch (error) {
      if (error instanceof NoAnswer) return false;
      throw error;
    }
  }
}
