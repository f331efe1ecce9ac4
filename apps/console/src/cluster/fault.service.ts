// Takes each fault to whoever can inflict it: the ci-buses, the node itself, or its supervisor.
import { Inject, Injectable } from '@nestjs/common';
import { faultOnPorts, type NetworkFault, type Path, PATH_NAMES, PATHS } from '@vaxcluster/ci';
import {
  busAddress,
  Messenger,
  NoAnswer,
  type PayloadOf,
  recordTimeMs,
  until,
} from '@vaxcluster/service';
import { type Fault, messageOf } from '@vaxcluster/sim';
import { Subject } from 'rxjs';
import { ClusterMonitor } from './cluster-monitor';
import { PowerSwitches } from './power-switches';

const HALT_LIMIT_MS = 15_000;

@Injectable()
export class FaultService {
  /** Each fault that a user has asked for, as it begins. */
  readonly inflicted = new Subject<{ timeMs: number; text: string }>();

  constructor(
    @Inject(PowerSwitches) private readonly switches: PowerSwitches,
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
        await this.switches.boot(fault.nodes);
        return [];
      case 'kill':
      case 'pause':
      case 'resume':
        await this.switches.operate(fault.kind, fault.node);
        return [];
      case 'sysgen':
        return this.switches.sysgen({ target: fault.target, overrides: fault.overrides });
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
  private async askNode<Name extends 'node.shutdown' | 'node.powerfail' | 'node.switch'>(
    node: string,
    pattern: Name,
    payload: PayloadOf<Name>,
  ): Promise<void> {
    const link = this.monitor.link(node);
    if (!link.isUp) return;
    if (link.isPaused) await this.switches.operate('resume', node);
    await this.messenger.request(link.address, pattern, payload).catch(silenceOf(node));
  }

  private async shutDown(node: string, removeNode: boolean): Promise<void> {
    const link = this.monitor.link(node);
    await this.askNode(node, 'node.shutdown', { removeNode });
    if (!(await until(() => !link.isUp, HALT_LIMIT_MS))) throw new NoAnswer(`${node} did not halt`);
  }
}

function silenceOf(node: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof NoAnswer ? new NoAnswer(`${node} does not answer`) : error;
  };
}
