// A VAX from power-on to power-off: it boots the executive, and boots it again after a bugcheck.
import { type ClusterStatus, cnxmanFacility, ciPortOf } from '../cnxman';
import { recordCrash } from '../crash';
import {
  Bugcheck,
  bytesOf,
  type ParameterSettings,
  type ParameterValues,
  resolveParameters,
  VMS_VERSION,
} from '../defs';
import { Executive, formatTime, type Slice, type SystemImage } from '../exec';
import type { CiPath, NodeHost, Terminal, TerminalOptions } from '../host';
import { ConsoleProgram } from './console-program';
import { FACILITIES } from './facilities';
import { linkSystem } from './link-system';

const REBOOT_DELAY_US = 1_000_000;

let standardImage: SystemImage | undefined;

export type NodeState = 'running' | 'rebooting' | 'halted';

export class VmsNode {
  /** OPA0's keyboard. */
  readonly console: Pick<Terminal, 'type' | 'wantsInput'>;
  private readonly parameters: ParameterValues;
  private exec: Executive | undefined;
  private consoleProgram: ConsoleProgram | undefined;
  private rebootAtUs = Infinity;

  /** Powers the node on. Throws a ParameterError if it cannot boot with these settings. */
  constructor(
    settings: ParameterSettings,
    private readonly host: NodeHost,
    private readonly image: SystemImage = (standardImage ??= linkSystem(FACILITIES)),
  ) {
    this.parameters = resolveParameters(settings);
    const wantsInput = (): boolean => this.consoleProgram?.wantsInput ?? false;
    this.console = {
      type: (bytes): number => this.guarded(() => this.consoleProgram?.type(bytes)) ?? 0,
      get wantsInput(): boolean {
        return wantsInput();
      },
    };
    this.boot();
  }

  get state(): NodeState {
    if (this.exec) return 'running';
    return this.rebootAtUs === Infinity ? 'halted' : 'rebooting';
  }

  /** The running executive, for checkers and displays that read its memory. */
  get executive(): Executive | undefined {
    return this.exec;
  }

  get acceptsLogins(): boolean {
    return this.exec?.terminals.acceptsLogins ?? false;
  }

  /** Undefined if the node is down. */
  clusterStatus(): ClusterStatus | undefined {
    return this.guarded((exec) => exec.stateOf(cnxmanFacility).status());
  }

  /** Runs one slice. `sleepUs` is Infinity when only the host can give the node anything to do. */
  run(cycleBudget: number): Slice {
    if (!this.exec && this.host.clock.nowUs() >= this.rebootAtUs) this.boot();
    const slice = this.guarded(() => this.consoleProgram?.run(cycleBudget));
    return slice ?? { cycles: 0, sleepUs: Math.max(this.rebootAtUs - this.host.clock.nowUs(), 0) };
  }

  receivePacket(path: CiPath, sourcePort: number, packet: Uint8Array): void {
    this.guarded((exec) => ciPortOf(exec)?.receive(path, sourcePort, packet));
  }

  /** Undefined if the node is down or has no free line. */
  openTerminal(options: TerminalOptions): Terminal | undefined {
    return this.guarded((exec) => exec.terminals.open(options));
  }

  /** With `removeNode`, the others lower their quorum to make up for this node's votes. */
  shutdown(options: { removeNode?: boolean } = {}): void {
    // A node without quorum does not speak for the cluster, which may be running elsewhere.
    const takesVotesAlong = options.removeNode && this.clusterStatus()?.hasQuorum;
    this.stop(['\tSYSTEM SHUTDOWN COMPLETE - USE CONSOLE TO HALT SYSTEM'], false, takesVotesAlong);
  }

  private boot(): void {
    const exec = new Executive(this.image, this.parameters, this.host);
    this.exec = exec;
    this.consoleProgram = new ConsoleProgram(exec);
    this.rebootAtUs = Infinity;
    exec.terminals.print(
      `   VAX/VMS Version ${VMS_VERSION} ${formatTime(exec.timers.now)?.slice(0, -6)}`,
    );
    this.guarded(() => exec.start());
  }

  /** Whatever goes wrong inside the executive crashes this node, and never its host. */
  private guarded<Result>(act: (exec: Executive) => Result): Result | undefined {
    const { exec } = this;
    if (!exec) return undefined;
    try {
      return act(exec);
    } catch (error) {
      if (!(error instanceof Bugcheck)) this.host.onDefect?.(error);
      const bugcheck =
        error instanceof Bugcheck ? error : new Bugcheck('INCONSTATE', String(error));
      this.stop(recordCrash(exec, bugcheck, this.parameters), this.parameters.BUGREBOOT === 1);
      return undefined;
    }
  }

  /** Prints without the executive's help, since its structures may be what failed. */
  private stop(lines: readonly string[], reboots: boolean, takesVotesAlong = false): void {
    const { exec, host } = this;
    this.exec = this.consoleProgram = undefined;
    this.rebootAtUs = reboots ? host.clock.nowUs() + REBOOT_DELAY_US : Infinity;
    if (!exec) return;
    ciPortOf(exec)?.sendLastGasp(takesVotesAlong);
    host.onConsoleOutput(bytesOf(['', ...lines, ''].join('\r\n')), 'output');
    exec.terminals.hangUpAll();
    host.wake();
  }
}
