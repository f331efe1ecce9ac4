// The processor and its memory, and whatever is running on them: nothing, a bootstrap, or VMS.
// Whatever goes wrong in there stops this computer, and never its host.
import { Cpu, PAGE_BYTES, PhysicalMemory } from '@vaxcluster/vax';
import { BootFailure, Bootstrap, Shutdown, type ShutdownOptions } from '../boot';
import { ciPortOf, cnxmanFacility, laterFileComplaint } from '../cnxman';
import { recordCrash } from '../crash';
import { stopAtBugcheck } from '../debuggers';
import { Bugcheck, type ParameterValues, SYSTEM_IDS, VMS_VERSION, VmsError } from '../defs';
import {
  Executive,
  formatMessage,
  formatTime,
  type LoadedSystem,
  type Slice,
  type SystemImage,
} from '../exec';
import type { NodeHost } from '../host';
import type { Baseline } from '../sysgen';
import { ConsolePrinter } from './console/printer';

const REBOOT_DELAY_US = 1_000_000;
const ASLEEP: Slice = { cycles: 0, sleepUs: Infinity };
const REPAIR_HINT =
  '%SYSBOOT-I-REPAIR, BOOT/R5:1 gives the SYSBOOT> prompt, with SET and USE DEFAULT';

/** BUGREBOOT is dynamic, but the page that holds it may be what failed. */
function rebootsAfterCrash(exec: Executive, atBoot: ParameterValues): boolean {
  try {
    return exec.parameters.BUGREBOOT !== 0;
  } catch {
    return atBoot.BUGREBOOT !== 0;
  }
}

export class Computer {
  readonly printer: ConsolePrinter;
  exec: Executive | undefined;
  /** VMS, or its boot, has ended for good. Its memory can still be examined. */
  hasStopped = false;
  /** When VMS has asked the console to boot it again. */
  rebootAtUs = Infinity;
  /** Whether a halt while VMS is running becomes a bugcheck, or leaves it to the operator. */
  restartsAtHalt = (): boolean => true;
  private readonly host: NodeHost;
  /** Made when first needed, since memory is dear and a boot begins by clearing it. */
  private parts: { readonly cpu: Cpu; readonly bootstrap: Bootstrap } | undefined;

  constructor(
    private readonly image: SystemImage,
    private readonly baseline: Baseline,
    host: NodeHost,
  ) {
    this.printer = new ConsolePrinter(host.onConsoleOutput);
    this.host = { ...host, onConsoleOutput: this.printer.fromSystem };
  }

  get cpu(): Cpu {
    return (this.parts ?? this.assemble()).cpu;
  }

  get bootstrap(): Bootstrap {
    return (this.parts ?? this.assemble()).bootstrap;
  }

  get isHalted(): boolean {
    return !this.parts || this.parts.cpu.haltReason !== undefined;
  }

  get model(): number {
    return this.baseline.defaults.MODEL;
  }

  get isBare(): boolean {
    return !this.exec && !this.hasStopped;
  }

  get isBooting(): boolean {
    return this.rebootAtUs !== Infinity || (this.isBare && this.parts?.bootstrap.hasBegun === true);
  }

  get wantsInput(): boolean {
    if (this.isHalted) return false;
    return this.exec?.terminals.consoleWantsInput ?? this.bootstrap.dialogue?.isOpen ?? false;
  }

  /** Leaves a halted processor with empty memory. A system that was there has no last word. */
  initialize(): void {
    this.abandon();
    this.hasStopped = false;
    this.parts = undefined;
  }

  resume(): void {
    this.cpu.resume();
    this.host.wake();
  }

  /** A key for the program that is running. False if there is no room for it. */
  type(key: number): boolean {
    const { exec } = this;
    const { dialogue } = this.bootstrap;
    this.host.wake();
    if (exec) return exec.terminals.typeOnConsole(Uint8Array.of(key)) > 0;
    if (dialogue?.isOpen) this.guarded(() => dialogue.type(key));
    return true;
  }

  run(cycleBudget: number): Slice {
    if (this.isHalted) return ASLEEP;
    const { exec, cpu } = this;
    const startCycles = cpu.cycles;
    const slice = this.guarded(() => {
      if (exec) return exec.run(cycleBudget);
      const outcome = cpu.run(cycleBudget);
      this.startIfLoaded();
      const sleepUs = outcome === 'budget' || this.exec ? 0 : Infinity;
      return { cycles: cpu.cycles - startCycles, sleepUs };
    });
    return slice ?? ASLEEP;
  }

  /** One instruction. No clock ticks, but a lease on quorum that has run out still stops processes. */
  step(): void {
    const { cpu } = this;
    cpu.resume();
    this.guarded(() => {
      this.exec?.blockUnlessQuorate();
      cpu.step();
      this.startIfLoaded();
    });
    cpu.halt(cpu.haltReason);
  }

  /** Undefined if VMS is not running, or crashes. */
  withExecutive<Result>(act: (exec: Executive) => Result): Result | undefined {
    const { exec } = this;
    return exec && this.guarded(() => act(exec));
  }

  shutDown({ removeNode, reboots = false }: ShutdownOptions): void {
    // A node without quorum does not speak for the cluster, which may be running elsewhere.
    const takesVotesAlong =
      removeNode && this.withExecutive((exec) => exec.stateOf(cnxmanFacility).status().hasQuorum);
    const advice = reboots ? '' : ' - USE CONSOLE TO HALT SYSTEM';
    this.stop([`\tSYSTEM SHUTDOWN COMPLETE${advice}`], reboots, takesVotesAlong);
  }

  /** As when memory loses its power. */
  abandon(): void {
    const { exec } = this;
    this.exec = undefined;
    this.hasStopped = true;
    this.rebootAtUs = Infinity;
    exec?.terminals.hangUpAll();
  }

  private assemble(): NonNullable<Computer['parts']> {
    const { image, baseline, host, printer: screen } = this;
    const memory = new PhysicalMemory(baseline.defaults.PHYSICALPAGES * PAGE_BYTES);
    const cpu = new Cpu(memory, { systemId: SYSTEM_IDS[this.model] });
    cpu.halt();
    const bootstrap = new Bootstrap(cpu, { image, baseline, disk: host.disk, screen });
    return (this.parts = { cpu, bootstrap });
  }

  private startIfLoaded(): void {
    const { system } = this.bootstrap;
    if (!system || this.exec) return;
    const complaint = laterFileComplaint(this.host.disk);
    if (complaint) this.stop([complaint], false);
    else this.startExecutive(system);
  }

  /** A system that cannot start would fail again at each reboot, so it is left for the operator. */
  private startExecutive(system: LoadedSystem): void {
    try {
      const exec = (this.exec = new Executive(system, this.host));
      const time = formatTime(exec.timers.now)?.slice(0, -6);
      exec.terminals.print(`   VAX/VMS Version ${VMS_VERSION} ${time}`);
      exec.start();
      const { freeCount } = exec.pageFrames;
      exec.boot.trace(
        `%INIT-I-STARTED, pool and the executive are ready, with ${freeCount} pages free`,
      );
    } catch (error) {
      const cause = error instanceof VmsError ? formatMessage(error.status) : undefined;
      if (!cause && !(error instanceof Bugcheck)) throw error;
      throw new BootFailure(`%INIT-F-NOBOOT, ${cause ?? (error as Bugcheck).message}`);
    }
  }

  private guarded<Result>(act: () => Result): Result | undefined {
    try {
      return act();
    } catch (error) {
      const { exec, cpu } = this;
      if (error instanceof BootFailure) this.stop([error.message, REPAIR_HINT], false);
      else if (!(error instanceof Bugcheck)) {
        this.host.onDefect?.(error);
        this.crash(exec, new Bugcheck('INCONSTATE', String(error)));
      } else if (!cpu.haltReason || cpu.haltReason === 'requested' || this.restartsAtHalt())
        this.crash(exec, error);
      return undefined;
    }
  }

  private crash(exec: Executive | undefined, bugcheck: Bugcheck): void {
    const parameters = this.bootstrap.system?.parameters;
    if (!exec || !parameters) return this.stop([`%INIT-F-NOBOOT, ${bugcheck.message}`], false);
    if (!(bugcheck instanceof Shutdown) && stopAtBugcheck(exec, bugcheck)) return;
    const record = (): string[] => recordCrash(exec, bugcheck, parameters);
    if (!(bugcheck instanceof Shutdown))
      return this.stop(record(), rebootsAfterCrash(exec, parameters));
    if (bugcheck.options.writesDump) record();
    this.shutDown(bugcheck.options);
  }

  /** Prints without the executive's help, since its structures may be what failed. */
  private stop(lines: readonly string[], reboots: boolean, takesVotesAlong = false): void {
    const { exec, host } = this;
    if (exec) ciPortOf(exec)?.sendLastGasp(takesVotesAlong);
    this.printer.endLine('output');
    this.printer.print(...lines);
    this.abandon();
    this.cpu.halt();
    if (reboots) this.rebootAtUs = host.clock.nowUs() + REBOOT_DELAY_US;
    host.wake();
  }
}
