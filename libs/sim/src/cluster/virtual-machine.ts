// One computer in virtual time: the socket in which a VmsNode runs, and which outlives it.
// Machines run side by side. A slice happens at an instant, and keeps the machine busy for the
// time that its cycles stand for.
import {
  type CiCable,
  type CiPath,
  type Disk,
  type NodeHost,
  type OutputListener,
  type ParameterSettings,
  type QueueFile,
  type Terminal,
  type TerminalOptions,
  VmsNode,
} from '@vaxcluster/vms';
import type { Random } from '../random';
import { distinctReadings } from './boot-clock';
import { HeldPackets } from './held-packets';
import type { Timeline } from './timeline';

export const CYCLES_PER_US = 10;
const SLICE_CYCLES = 1000 * CYCLES_PER_US;

export interface MachineWiring {
  readonly timeline: Timeline;
  readonly disk: Disk;
  readonly ci: CiCable | undefined;
  readonly queueFile: QueueFile;
  readonly random: Random;
  readonly wallTimeMs: () => number;
  readonly onConsoleOutput: OutputListener;
  readonly onDefect: (error: unknown) => void;
}

export class VirtualMachine {
  /** Undefined while the power is off. */
  node: VmsNode | undefined;
  isPaused = false;
  private readonly host: NodeHost;
  private readonly held = new HeldPackets();
  private readonly hangups = new Set<() => void>();
  private busyUntilUs = 0;
  private wakeAtUs = Infinity;

  constructor(
    readonly name: string,
    private readonly wiring: MachineWiring,
  ) {
    const { timeline, disk, ci, random, wallTimeMs, onConsoleOutput, onDefect } = wiring;
    this.host = {
      clock: { nowUs: () => timeline.nowUs, wallTimeMs: distinctReadings(wallTimeMs) },
      disk,
      ci,
      queueFile: wiring.queueFile,
      random: () => random.next(),
      wake: () => this.wake(),
      onConsoleOutput,
      onDefect,
    };
  }

  /** Powered on and not halted, though perhaps paused or rebooting. */
  get isUp(): boolean {
    return this.node !== undefined && this.node.state !== 'halted';
  }

  get hasPower(): boolean {
    return this.node !== undefined && !this.node.isSwitchedOff;
  }

  get acceptsLogins(): boolean {
    return this.node?.acceptsLogins ?? false;
  }

  /** When the next slice is due. It may be in the past, which means now. */
  get dueUs(): number {
    return this.isPaused || !this.node ? Infinity : Math.max(this.wakeAtUs, this.busyUntilUs);
  }

  powerOn(parameters: ParameterSettings): void {
    this.powerOff();
    this.node = new VmsNode(parameters, this.host);
    this.wake();
  }

  powerOff(): void {
    this.node = undefined;
    this.isPaused = false;
    this.held.release();
    for (const hangUp of [...this.hangups]) hangUp();
  }

  pause(): void {
    this.isPaused = this.isUp;
  }

  resume(): void {
    this.isPaused = false;
    this.held.release(this.node);
  }

  receive(path: CiPath, source: number, bytes: Uint8Array): void {
    if (this.isPaused) this.held.hold(path, source, bytes);
    else this.node?.receivePacket(path, source, bytes);
  }

  /** As the node's own, except that cutting the power hangs the terminal up too. */
  openTerminal(options: TerminalOptions): Terminal | undefined {
    const onHangup = (): void => {
      if (this.hangups.delete(onHangup)) options.onHangup?.();
    };
    const onLogout = (status: number): void => {
      this.hangups.delete(onHangup);
      options.onLogout?.(status);
    };
    const terminal = this.node?.openTerminal({ ...options, onHangup, onLogout });
    if (terminal) this.hangups.add(onHangup);
    return terminal;
  }

  runSlice(): void {
    if (!this.node) return;
    const { nowUs } = this.wiring.timeline;
    this.wakeAtUs = Infinity;
    const { cycles, sleepUs } = this.node.run(SLICE_CYCLES);
    this.busyUntilUs = nowUs + Math.max(1, Math.ceil(cycles / CYCLES_PER_US));
    this.wakeAtUs = Math.min(this.wakeAtUs, nowUs + Math.ceil(sleepUs));
  }

  wake(): void {
    this.wakeAtUs = this.wiring.timeline.nowUs;
  }
}
