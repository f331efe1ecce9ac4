// Plays scenarios in virtual time.
import { VirtualCluster, type VirtualClusterOptions } from '../cluster/virtual-cluster';
import type { Property } from '../fault-simulator/checkers';
import { Workload } from '../fault-simulator/workload';
import { LineSplitter } from '../line-splitter';
import type { ClusterDriver, ConsoleListener, Keyboard, Login } from './cluster-driver';
import type { Fault, WorkloadStep } from './steps';

export class VirtualDriver implements ClusterDriver {
  readonly cluster: VirtualCluster;
  private readonly listeners: ConsoleListener[] = [];
  private workload: Workload | undefined;

  constructor(options: Omit<VirtualClusterOptions, 'onConsoleOutput'> = {}) {
    this.cluster = new VirtualCluster({
      ...options,
      onConsoleOutput: (...output) => this.listeners.forEach((listener) => listener(...output)),
    });
  }

  get nowMs(): number {
    return this.cluster.nowUs / 1000;
  }

  inflict(fault: Fault): Promise<void> {
    return Promise.resolve().then(() => this.inflictNow(fault));
  }

  isUp(node: string): boolean {
    return this.cluster.machine(node).hasPower;
  }

  acceptsLogins(node: string): boolean {
    return this.cluster.machine(node).acceptsLogins;
  }

  logIn(node: string, { username, onOutput, onEnd }: Login): Promise<Keyboard | undefined> {
    const options = { username, onOutput, onLogout: onEnd, onHangup: onEnd };
    return Promise.resolve(this.cluster.openTerminal(node, options));
  }

  consoleOf(node: string): Keyboard {
    return this.cluster.node(node).console;
  }

  watchConsoles(listener: ConsoleListener): void {
    this.listeners.push(listener);
  }

  runUntil(isDone: () => boolean, limitMs: number): Promise<boolean> {
    return Promise.resolve(this.cluster.runUntil(isDone, limitMs));
  }

  watchConsoleLines(listener: (node: string, line: string) => void): void {
    const splitters = new Map<string, LineSplitter>();
    this.watchConsoles((node, bytes) => {
      const splitter = splitters.get(node) ?? new LineSplitter((line) => listener(node, line));
      splitters.set(node, splitter);
      splitter.push(bytes);
    });
  }

  work({ kind }: WorkloadStep): void {
    if (kind === 'workload') this.startWorkload();
    else this.workload?.settle();
  }

  startWorkload(properties?: readonly Property[]): Workload {
    const workload = new Workload(this.cluster, this.cluster.stream('workload'), properties);
    this.watchConsoleLines((node, line) => workload.hearConsole(node, line));
    return (this.workload = workload);
  }

  inflictNow(fault: Fault): void {
    const { cluster } = this;
    switch (fault.kind) {
      case 'boot':
        return cluster.powerOn(...fault.nodes);
      case 'kill':
      case 'pause':
      case 'resume':
        return cluster[fault.kind](fault.node);
      case 'powerfail':
        return cluster.failPower(fault.node, fault.ms);
      case 'switch':
        cluster.resume(fault.node);
        return cluster.machine(fault.node).node?.setSwitches(fault.positions);
      case 'sysgen':
        return cluster.sysgen(fault.target, fault.overrides);
      case 'shutdown':
        cluster.shutdown(fault.node, { removeNode: fault.removeNode });
        if (cluster.runUntil(() => !this.isUp(fault.node))) return;
        throw new Error(`${fault.node} did not halt`);
      default:
        return cluster.fault(fault);
    }
  }
}
