// Takes each fault to whoever can inflict it: the ci-buses, the node itself, or the supervisor
// that started the nodes. Under Compose there is no supervisor, and the console has no hold on
// Docker, so what only Docker can do is answered with the command that does it.
import { ConflictException, Inject, Injectable } from '@nestjs/common';
import { faultOnPorts, type NetworkFault, type Path, PATH_NAMES, PATHS } from '@vaxcluster/ci';
import {
  busAddress,
  Messenger,
  NoAnswer,
  type PayloadOf,
  type PowerReport,
  recordTimeMs,
  SUPERVISOR_ADDRESS,
  until,
} from '@vaxcluster/service';
import { type Fault, type MachineFault, messageOf } from '@vaxcluster/sim';
import { Subject } from 'rxjs';
import { CONSOLE_SETTINGS, type ConsoleSettings } from '../console-settings';
import { ClusterMonitor } from './cluster-monitor';
import type { NodeLink } from './node-link';

/** Starting sixteen processes on a busy host takes a while. */
const SUPERVISOR_TIMEOUT_MS = 60_000;
const HALT_LIMIT_MS = 15_000;

type SupervisedFault = Exclude<MachineFault, { kind: 'shutdown' | 'powerfail' | 'switch' }>;

@Injectable()
export class FaultService {
  /** Each fault that a user has asked for, as it begins. */
  readonly inflicted = new Subject<{ timeMs: number; text: string }>();

  constructor(
    @Inject(CONSOLE_SETTINGS) private readonly settings: ConsoleSettings,
    @Inject(ClusterMonitor) private readonly monitor: ClusterMonitor,
    @Inject(Messenger) private readonly messenger: Messenger,
  ) {}

  async inflictAndRecord(fault: Fault, line: string): Promise<string[]> {
    const record = (text: string): void => this.inflicted.next({ timeMs: recordTimeMs(), text });
    record(line.trim());
    return this.inflict(fault).catch((error: unknown) => {
      record(`${line.trim()} failed: ${messageOf(error)}`);
      throw error;
    });
  }

  /** Returns a warning for each part of it that could not be done. A `boot` only powers on. */
  async inflict(fault: Fault): Promise<string[]> {
    switch (fault.kind) {
      case 'shutdown':
        await this.shutDown(fault.node, fault.removeNode);
        return [];
      case 'powerfail':
        await this.askNode(fault.node, 'node.powerfail', { ms: fault.ms });
        return [];
      case 'switch':
        await this.askNode(fault.node, 'node.switch', fault.positions);
        return [];
      case 'boot':
      case 'kill':
      case 'pause':
      case 'resume':
      case 'sysgen':
        await (this.settings.isSupervised ? this.askSupervisor(fault) : this.doUnsupervised(fault));
        return [];
      default:
        return this.askBuses(fault);
    }
  }

  private async askBuses(fault: NetworkFault<string>): Promise<string[]> {
    const onPorts = faultOnPorts(fault, (name) => this.monitor.link(name).identity.port);
    const paths = fault.kind === 'path' ? [fault.path] : PATHS;
    const ask = async (path: Path): Promise<string[]> => {
      try {
        this.monitor.hearPath(await this.messenger.request(busAddress(path), 'fault', onPorts));
        return [];
      } catch (error) {
        if (!(error instanceof NoAnswer)) throw error;
        return [`the ci-bus of path ${PATH_NAMES[path]} does not answer`];
      }
    };
    const warnings = (await Promise.all(paths.map(ask))).flat();
    if (warnings.length === paths.length) throw new NoAnswer(warnings.join('; '));
    return warnings;
  }

  /** A node that is off is left as it is, and one that is paused is resumed to hear. */
  private async askNode<
    Name extends 'node.shutdown' | 'node.powerfail' | 'node.switch' | 'node.boot',
  >(node: string, pattern: Name, payload: PayloadOf<Name>): Promise<void> {
    const link = this.monitor.link(node);
    if (!link.isUp) return;
    if (link.state === 'paused') await this.askSupervisor({ kind: 'resume', node });
    await this.messenger.request(link.address, pattern, payload).catch(silenceOf(node));
  }

  private async shutDown(node: string, removeNode: boolean): Promise<void> {
    const link = this.monitor.link(node);
    await this.askNode(node, 'node.shutdown', { removeNode });
    if (!(await until(() => !link.isUp, HALT_LIMIT_MS))) throw new NoAnswer(`${node} did not halt`);
  }

  private async askSupervisor(fault: SupervisedFault): Promise<void> {
    if (fault.kind === 'sysgen') {
      const { target, overrides } = fault;
      return this.messenger.request(SUPERVISOR_ADDRESS, 'machine.sysgen', { target, overrides });
    }
    if (fault.kind !== 'boot') {
      const request = { action: fault.kind, node: fault.node };
      return this.hear(
        this.messenger.request(
          SUPERVISOR_ADDRESS,
          'machine.switch',
          request,
          SUPERVISOR_TIMEOUT_MS,
        ),
      );
    }
    // The supervisor thinks a node up that has stopped, or is still leaving its process.
    for (const link of this.monitor.links) {
      const node = link.identity.name;
      if (fault.nodes.includes(node) && (link.state === 'halted' || (await this.hasStopped(link))))
        await this.askSupervisor({ kind: 'kill', node });
    }
    const request = { nodes: fault.nodes };
    return this.hear(
      this.messenger.request(SUPERVISOR_ADDRESS, 'machine.boot', request, SUPERVISOR_TIMEOUT_MS),
    );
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

  private async hear(reports: Promise<readonly PowerReport[]>): Promise<void> {
    for (const report of await reports) this.monitor.hearPower(report);
  }

  private async doUnsupervised(fault: SupervisedFault): Promise<void> {
    if (fault.kind === 'sysgen') {
      throw new ConflictException('under Compose, set VAXCLUSTER_SYSGEN in docker-compose.yml');
    }
    if (fault.kind === 'boot') {
      const others = fault.nodes.filter((node) => this.monitor.link(node).state !== 'stopped');
      if (others.length > 0) throw needsDocker('start', others);
      for (const node of fault.nodes) await this.askNode(node, 'node.boot', {});
      return;
    }
    if (fault.kind !== 'kill')
      throw needsDocker(fault.kind === 'pause' ? 'pause' : 'unpause', [fault.node]);

    const link = this.monitor.link(fault.node);
    if (!link.isUp) return;
    await this.messenger.request(link.address, 'node.kill', {}).catch(() => {
      throw needsDocker('kill', [fault.node]);
    });
    link.setPower('off');
  }
}

function needsDocker(verb: string, nodes: readonly string[]): Error {
  const command = `docker compose ${verb} ${nodes.join(' ').toLowerCase()}`;
  return new ConflictException(
    `only whoever started the node can do that; under Compose: ${command}`,
  );
}

function silenceOf(node: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof NoAnswer ? new NoAnswer(`${node} does not answer`) : error;
  };
}
