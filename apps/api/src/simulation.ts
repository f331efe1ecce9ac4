// A cluster in this process, under a seeded virtual clock.
import {
  Agent,
  bestAccount,
  copyToLoginDirectory,
  distinctNodeNames,
  firstNodeNames,
  InputError,
  MAX_SEED,
  nodeName,
  parseFault,
  parseParameters,
  VirtualDriver,
  vmsNameOf,
} from '@vaxcluster/sim';
import { succeeded, textOf } from '@vaxcluster/vms';
import { asBytes, checkedDuration, checkedOptions, wholeNumber } from './arguments';
import { OpenProcess } from './process';
import type * as api from './types';
import { VirtualTime } from './virtual-time';

const MAX_CONSOLE_LINES = 10_000;

export class Simulation implements api.SimulatedCluster {
  private readonly driver: VirtualDriver;
  private readonly time: VirtualTime;
  private readonly lines: { node: string; text: string }[] = [];
  private isClosed = false;

  static async start(options: api.SimulationOptions): Promise<Simulation> {
    const { nodes = 3 } = options;
    const names = typeof nodes === 'number' ? firstNodeNames(nodes) : distinctNodeNames(nodes);
    const simulation = new Simulation(options);
    await simulation.fault(`boot ${names.join(' ')}`);
    return simulation;
  }

  private constructor(options: api.SimulationOptions) {
    const { seed = 1, sysgen = {}, files = {}, patienceMs = 60_000 } = options;
    this.driver = new VirtualDriver({ seed: wholeNumber('a seed', seed, 0, MAX_SEED) });
    const { cluster } = this.driver;
    for (const [name, value] of Object.entries(sysgen))
      cluster.sysgen('*', parseParameters(`${name}=${value}`));
    copyToLoginDirectory(
      cluster.disk,
      Object.entries(files).map(([name, data]) => ({
        name: vmsNameOf(name),
        bytes: asBytes(data),
      })),
    );
    this.time = new VirtualTime(cluster, checkedDuration(patienceMs));
    this.driver.watchConsoleLines((node, text) => {
      if (this.lines.push({ node, text }) > MAX_CONSOLE_LINES) this.lines.shift();
    });
  }

  get nowMs(): number {
    return this.time.nowMs;
  }

  async openProcess(node: string, options: api.ProcessOptions = {}): Promise<api.Process> {
    const { time } = this;
    const machine = this.driver.cluster.machine(nodeName(node));
    const settings = checkedOptions(options);
    return new OpenProcess(machine.name, time.onAwaited, (hear) => {
      const stopWatching = time.watch(() => agent.checkNode());
      const agent = new Agent(
        () => machine.node,
        settings,
        (report) => {
          if (report.kind === 'ended') stopWatching();
          time.post(() => hear(report));
        },
      );
      return { send: (order) => agent.obey(order), close: () => agent.close() };
    }).opened.promise;
  }

  async fault(line: string): Promise<void> {
    const { driver, time } = this;
    if (this.isClosed) throw new Error('the cluster is closed');
    const fault = parseFault(line);
    driver.inflictNow(fault);
    time.catchUp();
    if (fault.kind !== 'boot') return;
    await time.until(line, () => fault.nodes.every((node) => driver.acceptsLogins(node)));
  }

  async advance(ms: number): Promise<void> {
    await this.time.advance(checkedDuration(ms));
  }

  async exec(node: string, command: string): Promise<api.CommandResult> {
    if (/[\r\n]/.test(command)) throw new InputError('a command must be one line');
    const pieces: Uint8Array[] = [];
    let ending: number | 'hangup' | undefined;
    const terminal = this.driver.cluster.openTerminal(nodeName(node), {
      username: 'SYSTEM',
      commands: [textOf(asBytes(command))],
      onOutput: (bytes) => pieces.push(bytes.slice()),
      onLogout: (status) => (ending = status),
      onHangup: () => (ending = 'hangup'),
    });
    if (!terminal) throw new Error(`${node} is down or has no free terminal line`);
    terminal.endInput();
    await this.time
      .until(`${command} on ${node}`, () => ending !== undefined)
      .finally(() => terminal.close());
    if (typeof ending !== 'number') throw new Error(`${node} went down before the command ended`);
    const output = Buffer.concat(pieces).toString().replaceAll('\r', '');
    return { output, succeeded: succeeded(ending) };
  }

  status(): Promise<api.ClusterStatus> {
    const running = this.driver.cluster.machines.filter(({ isUp, isPaused }) => isUp && !isPaused);
    return Promise.resolve(bestAccount(running.flatMap(({ node }) => node?.clusterStatus() ?? [])));
  }

  async consoleLines(node?: string): Promise<string[]> {
    const wanted = node === undefined ? node : this.driver.cluster.machine(nodeName(node)).name;
    const lines = this.lines.filter((line) => line.node === (wanted ?? line.node));
    return Promise.resolve(lines.map(({ text }) => text));
  }

  close(): Promise<void> {
    this.isClosed = true;
    for (const machine of this.driver.cluster.machines) machine.powerOff();
    this.time.catchUp();
    this.time.giveUp(new Error('the cluster is closed'));
    return Promise.resolve();
  }
}
