// A VAX from power-on to power-off: a computer, its console program and the switches on its front.
import { Scb } from '@vaxcluster/vax';
import { ciPortOf, type ClusterStatus, cnxmanFacility } from '../cnxman';
import { IPL, type ParameterSettings, resolveParameters } from '../defs';
import { checkBootable, type Executive, type Slice, type SystemImage } from '../exec';
import type { CiPath, NodeHost, Terminal, TerminalOptions } from '../host';
import { Computer } from './computer';
import { ConsoleProgram } from './console/console-program';
import { type FrontPanel, tries } from './console/front-panel';
import { FACILITIES } from './facilities';
import { linkSystem } from './link-system';

/** Ample for the instructions from VMB to INIT. */
const BOOT_CYCLES = 10_000;
/** The 2 ms for which the power supply holds up after it has raised the alarm. */
const DYING_CYCLES = 20_000;
const POWER_FAIL_IPL = IPL.POWER - 1;
/** How long the battery keeps memory alive. */
const BATTERY_US = 600_000_000;

let standardImage: SystemImage | undefined;

/** A node is `halted` when only its operator can start VMS. At the >>> prompt, VMS is still `running`. */
export type NodeState = 'running' | 'rebooting' | 'halted';

export class VmsNode {
  /** OPA0's keyboard. */
  readonly console: Pick<Terminal, 'type' | 'wantsInput'>;
  /** After {@link shutdown}, nothing brings it back. */
  isSwitchedOff = false;
  private readonly panel: FrontPanel = { key: 'LOCAL', restart: 'ON' };
  private readonly computer: Computer;
  private readonly consoleProgram: ConsoleProgram;
  private outage: { readonly startUs: number; endUs: number } | undefined;

  /** Powers the node on. Throws a ParameterError if it cannot boot with these settings. */
  constructor(
    settings: ParameterSettings,
    private readonly host: NodeHost,
    image: SystemImage = (standardImage ??= linkSystem(FACILITIES)),
  ) {
    const defaults = resolveParameters(settings);
    checkBootable(image, defaults);
    this.computer = new Computer(image, { defaults, hostNames: Object.keys(settings) }, host);
    this.computer.restartsAtHalt = (): boolean => this.panel.restart !== 'OFF';
    this.consoleProgram = new ConsoleProgram(this.computer, this.panel, defaults.BOOT_FLAGS);
    const wantsInput = (): boolean => this.hasPower && this.consoleProgram.wantsInput;
    this.console = {
      type: (bytes): number => (this.hasPower ? this.consoleProgram.type(bytes) : bytes.length),
      get wantsInput(): boolean {
        return wantsInput();
      },
    };
    this.boot();
  }

  get state(): NodeState {
    if (this.computer.exec) return 'running';
    return this.computer.isBooting ? 'rebooting' : 'halted';
  }

  /** What, if anything, keeps a node whose VMS is `running` from doing any work. */
  get standstill(): 'no power' | 'CPU halted' | undefined {
    if (this.outage) return 'no power';
    return this.executive && this.computer.isHalted ? 'CPU halted' : undefined;
  }

  /** The running executive, for checkers and displays that read its memory. */
  get executive(): Executive | undefined {
    return this.computer.exec;
  }

  get acceptsLogins(): boolean {
    return this.executive?.terminals.acceptsLogins ?? false;
  }

  /** Undefined if the node is down. */
  clusterStatus(): ClusterStatus | undefined {
    return this.computer.withExecutive((exec) => exec.stateOf(cnxmanFacility).status());
  }

  /** Runs one slice. `sleepUs` is Infinity when only the host can give the node anything to do. */
  run(cycleBudget: number): Slice {
    const { computer } = this;
    const nowUs = this.host.clock.nowUs();
    if (this.outage && nowUs >= this.outage.endUs) this.restorePower(nowUs - this.outage.startUs);
    if (this.outage) return { cycles: 0, sleepUs: this.outage.endUs - nowUs };
    if (nowUs >= computer.rebootAtUs) this.boot();
    const slice = this.runProcessor(cycleBudget);
    if (computer.rebootAtUs === Infinity) return slice;
    return { cycles: slice.cycles, sleepUs: Math.max(computer.rebootAtUs - nowUs, 0) };
  }

  receivePacket(path: CiPath, sourcePort: number, packet: Uint8Array): void {
    if (this.outage) return;
    this.computer.withExecutive((exec) => ciPortOf(exec)?.receive(path, sourcePort, packet));
  }

  /** Undefined if the node is down or has no free line. */
  openTerminal(options: TerminalOptions): Terminal | undefined {
    return this.computer.withExecutive((exec) => exec.terminals.open(options));
  }

  /** Says goodbye and switches off. With `removeNode`, the others lower their quorum. */
  shutdown(options: { removeNode?: boolean } = {}): void {
    if (this.executive && !this.outage) this.computer.shutDown(options);
    this.switchOff();
    this.isSwitchedOff = true;
  }

  /** The BOOT command, whatever the node is doing. It also turns a key that is at OFF. */
  boot(): void {
    if (this.isSwitchedOff) return;
    if (this.panel.key === 'OFF') this.panel.key = 'LOCAL';
    this.outage = undefined;
    this.consoleProgram.boot();
    this.runProcessor(BOOT_CYCLES);
  }

  /** The mains fail for so long. A processor that is halted, or stays at IPL 31, saves nothing. */
  failPower(durationMs: number): void {
    const { computer } = this;
    const { cpu } = computer;
    const nowUs = this.host.clock.nowUs();
    const endUs = nowUs + Math.round(1000 * durationMs);
    if (this.outage) this.outage.endUs = Math.max(this.outage.endUs, endUs);
    if (!this.hasPower) return;
    this.outage = { startUs: nowUs, endUs };
    cpu.requestInterrupt(POWER_FAIL_IPL, Scb.powerFail);
    computer.withExecutive((exec) => {
      exec.timers.advanceHardwareClock();
      exec.blockUnlessQuorate();
      cpu.run(DYING_CYCLES);
    });
    cpu.withdrawInterrupt(POWER_FAIL_IPL, Scb.powerFail);
    cpu.clearRegisters();
    cpu.halt();
    this.consoleProgram.closePrompt();
    this.host.wake();
  }

  /** Turning the key to OFF loses memory, and turning it back is a power-on. */
  setSwitches(positions: Partial<FrontPanel>): void {
    const hadPower = this.panel.key !== 'OFF';
    Object.assign(this.panel, positions);
    if (this.panel.key === 'OFF') this.switchOff();
    else if (!hadPower) this.bootOrPrompt();
  }

  private get hasPower(): boolean {
    return !this.outage && !this.isSwitchedOff && this.panel.key !== 'OFF';
  }

  private runProcessor(cycleBudget: number): Slice {
    const { computer, consoleProgram } = this;
    const wasHalted = computer.isHalted;
    const wasBare = computer.isBare;
    const slice = computer.run(cycleBudget);
    if (!wasHalted && computer.isHalted) {
      if (!computer.hasStopped) consoleProgram.announceHalt();
      else if (wasBare) consoleProgram.prompt();
    }
    consoleProgram.afterSlice();
    return slice;
  }

  private restorePower(outageUs: number): void {
    const { computer } = this;
    this.outage = undefined;
    if (outageUs > BATTERY_US) {
      computer.printer.print('?BATTERY RAN DOWN; MEMORY IS LOST');
      computer.initialize();
    }
    const mayRestart = computer.exec !== undefined && tries(this.panel, 'restart');
    if (!mayRestart || !this.consoleProgram.restart()) this.bootOrPrompt();
  }

  private bootOrPrompt(): void {
    if (tries(this.panel, 'boot')) this.boot();
    else if (this.hasPower) this.consoleProgram.announceHalt();
  }

  private switchOff(): void {
    this.outage = undefined;
    this.computer.initialize();
    this.consoleProgram.closePrompt();
    this.host.wake();
  }
}
