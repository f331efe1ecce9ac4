// A whole cluster in one process, on a virtual clock. Nothing happens except inside `run` and
// `runUntil`, and what happens depends only on the seed and the calls made.
import { Coupler, faultOnPorts, type NetworkFault, PATHS, type Tap } from '@vaxcluster/ci';
import {
  type CiCable,
  type Disk,
  MemoryDisk,
  MemoryQueueFile,
  type OutputKind,
  type QueueFile,
  type Terminal,
  type TerminalOptions,
  type VmsNode,
} from '@vaxcluster/vms';
import { Random } from '../random';
import { type ParameterOverrides, Roster } from './roster';
import { Timeline } from './timeline';
import { VirtualMachine } from './virtual-machine';

/** The time that a packet takes on a healthy path. */
const WIRE_US = 50;
const DEFAULT_EPOCH_MS = Date.UTC(1987, 2, 2, 9);
const DEFAULT_LIMIT_MS = 60_000;

export interface VirtualClusterOptions {
  /** Default: 1. */
  readonly seed?: number;
  /** Default: an empty {@link MemoryDisk}. */
  readonly disk?: Disk;
  /** Default: an empty {@link MemoryQueueFile}. Without a CI, each node has one of its own. */
  readonly queueFile?: QueueFile;
  /** SYSGEN parameters for every node. */
  readonly parameters?: ParameterOverrides;
  /** With false there is no CI, and each node runs alone. Default: true. */
  readonly hasCi?: boolean;
  /** The date at virtual time 0, in milliseconds since 1970. Default: 2 March 1987, 09:00. */
  readonly epochMs?: number;
  readonly onConsoleOutput?: (node: string, bytes: Uint8Array, kind: OutputKind) => void;
  /** A host exception inside a node. Default: it is thrown from the `run` in progress. */
  readonly onDefect?: (node: string, error: unknown) => void;
}

export class VirtualCluster {
  readonly disk: Disk;
  readonly roster: Roster;
  /** Indexed by CI port. */
  readonly machines: VirtualMachine[] = [];
  /** Indexed by path. */
  readonly couplers: readonly Coupler[];
  private readonly queueFile = new MemoryQueueFile();
  private readonly timeline = new Timeline();
  private readonly random: Random;
  private readonly checkers = new Set<(machine: VirtualMachine) => void>();
  private readonly defects: unknown[] = [];

  constructor(private readonly options: VirtualClusterOptions = {}) {
    this.random = new Random(options.seed ?? 1);
    this.disk = options.disk ?? new MemoryDisk({ nowMs: () => this.wallTimeMs() });
    this.roster = new Roster(options.parameters);
    this.couplers = PATHS.map((path) => {
      const random = this.random.stream(`path ${path}`);
      return new Coupler(path, {
        random: () => random.next(),
        travel: (delayUs, arrive) => this.timeline.after(WIRE_US + delayUs, arrive),
        deliver: ({ source, destination, bytes }) =>
          this.machines.at(destination)?.receive(path, source, bytes),
      });
    });
  }

  get nowUs(): number {
    return this.timeline.nowUs;
  }

  /** Random numbers that follow from the cluster's seed and this name alone. */
  stream(name: string): Random {
    return this.random.stream(name);
  }

  machine(name: string): VirtualMachine {
    return this.machines[this.roster.portOf(name)];
  }

  /** The node now in that machine. Throws if the power is off. */
  node(name: string): VmsNode {
    const { node } = this.machine(name);
    if (!node) throw new Error(`${name} is down`);
    return node;
  }

  /** Powers on each node that is down. The first call fixes the quorum. Takes no time. */
  powerOn(...names: string[]): void {
    this.roster.enrol(names);
    for (const name of this.roster.names.slice(this.machines.length)) this.install(name);
    for (const machine of names.map((name) => this.machine(name))) {
      if (!machine.isUp) machine.powerOn(this.roster.parametersOf(machine.name));
    }
  }

  /** Powers the nodes on and runs until each accepts logins. Throws if that takes a minute. */
  boot(...names: string[]): void {
    this.powerOn(...names);
    const machines = names.map((name) => this.machine(name));
    if (this.runUntil(() => machines.every((machine) => machine.acceptsLogins))) return;
    const late = machines.filter((machine) => !machine.acceptsLogins).map(({ name }) => name);
    throw new Error(`${late.join(', ')} did not come to accept logins`);
  }

  /** Sets SYSGEN parameters for later boots of one node, or with `*` of all. */
  sysgen(target: string, overrides: ParameterOverrides): void {
    this.roster.set(target, overrides);
  }

  kill(name: string): void {
    this.machine(name).powerOff();
  }

  pause(name: string): void {
    this.machine(name).pause();
  }

  resume(name: string): void {
    this.machine(name).resume();
  }

  /** The node says goodbye and halts. A paused one is resumed to do so. */
  shutdown(name: string, options?: { removeNode?: boolean }): void {
    const machine = this.machine(name);
    machine.resume();
    machine.node?.shutdown(options);
    machine.wake();
  }

  /** The node's mains fail for so long. A paused one is resumed to feel it. */
  failPower(name: string, durationMs: number): void {
    const machine = this.machine(name);
    machine.resume();
    machine.node?.failPower(durationMs);
  }

  fault(fault: NetworkFault<string>): void {
    const onPorts = faultOnPorts(fault, (name) => this.roster.portOf(name));
    for (const coupler of this.couplers) coupler.faults.apply(onPorts);
  }

  /** Undefined if the node is down or has no free line. */
  openTerminal(name: string, options: TerminalOptions): Terminal | undefined {
    return this.machine(name).openTerminal(options);
  }

  /** Shows `tap` every packet sent on either path. Returns a function that stops it. */
  tap(tap: Tap): () => void {
    const removers = this.couplers.map((coupler) => coupler.tap(tap));
    return () => removers.forEach((remove) => remove());
  }

  /** Calls `check` after every slice of every machine. Returns a function that stops it. */
  afterEachSlice(check: (machine: VirtualMachine) => void): () => void {
    this.checkers.add(check);
    return () => this.checkers.delete(check);
  }

  /** Performs the action after this much virtual time, between slices. */
  after(delayMs: number, action: () => void): void {
    this.timeline.after(Math.round(delayMs * 1000), action);
  }

  run(durationMs: number): void {
    this.runUntil(() => false, durationMs);
  }

  /** Runs until `isDone`, which is asked after every event. False if the time ran out first. */
  runUntil(isDone: () => boolean, limitMs = DEFAULT_LIMIT_MS): boolean {
    const endUs = this.nowUs + Math.round(limitMs * 1000);
    while (!isDone()) {
      if (this.step(endUs)) continue;
      this.timeline.nowUs = Math.max(this.nowUs, endUs);
      return false;
    }
    return true;
  }

  /** Performs the next event or slice. False if none is due by `endUs`. */
  private step(endUs: number): boolean {
    let first: VirtualMachine | undefined;
    let dueUs = this.timeline.nextEventUs;
    for (const machine of this.machines) {
      if (machine.dueUs >= dueUs) continue;
      first = machine;
      dueUs = machine.dueUs;
    }
    if (dueUs > endUs || dueUs === Infinity) return false;

    if (first) {
      this.timeline.nowUs = Math.max(this.nowUs, dueUs);
      first.runSlice();
    } else {
      this.timeline.performNext();
    }
    if (this.defects.length > 0) throw this.defects.shift();
    if (first) for (const check of this.checkers) check(first);
    return true;
  }

  private install(name: string): void {
    const { hasCi = true, onConsoleOutput, onDefect } = this.options;
    const machine = new VirtualMachine(name, {
      timeline: this.timeline,
      disk: this.disk,
      ci: hasCi ? this.cable(this.machines.length) : undefined,
      queueFile: this.options.queueFile ?? (hasCi ? this.queueFile : new MemoryQueueFile()),
      random: this.random.stream(name),
      wallTimeMs: () => this.wallTimeMs(),
      onConsoleOutput: (bytes, kind) => onConsoleOutput?.(name, bytes, kind),
      onDefect: (error) => (onDefect ? onDefect(name, error) : this.defects.push(error)),
    });
    this.machines.push(machine);
  }

  private cable(port: number): CiCable {
    for (const coupler of this.couplers) coupler.attach(port);
    return {
      port,
      send: (path, destination, bytes) =>
        this.couplers[path].route({ source: port, destination, bytes }),
    };
  }

  /** The virtual date, in milliseconds since 1970. */
  wallTimeMs(): number {
    return (this.options.epochMs ?? DEFAULT_EPOCH_MS) + Math.floor(this.nowUs / 1000);
  }
}
