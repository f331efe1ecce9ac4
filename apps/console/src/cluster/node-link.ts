// The console's view of one life of a node, from power on to power off, and its lines to it.
import {
  type Messenger,
  nodeAddress,
  type NodeIdentity,
  type NodeReport,
  type PowerReport,
  REPORT_INTERVAL_MS,
} from '@vaxcluster/service';
import { type LoginRequest, RemoteTerminal, type TerminalListener } from './remote-terminal';

export const SILENCE_MS = 5 * REPORT_INTERVAL_MS;

export type NodeState = NodeReport['state'] | 'starting' | 'paused' | 'unreachable' | 'down';

export class NodeLink {
  readonly address: string;
  /** The latest, however old. */
  report: NodeReport | undefined;
  private power: PowerReport['power'] = 'on';
  private heardMs = performance.now();
  private powerSerial = 0;
  private supervisorHeardMs = performance.now();
  private readonly terminals = new Set<RemoteTerminal>();
  private opa0: RemoteTerminal | undefined;

  constructor(
    readonly identity: NodeIdentity,
    private readonly messenger: Messenger,
    private readonly consoleListener: TerminalListener,
  ) {
    this.address = nodeAddress(identity);
  }

  get state(): NodeState {
    if (this.report?.state === 'halted') return 'halted';
    if (!this.isUp) return 'down';
    if (this.isPaused) return this.isSupervisorSilent ? 'unreachable' : 'paused';
    if (!this.report) return this.isSupervisorSilent ? 'unreachable' : 'starting';
    return performance.now() - this.heardMs > SILENCE_MS ? 'unreachable' : this.report.state;
  }

  /** Not known to have ended, though it may be paused or silent. */
  get isUp(): boolean {
    return this.power !== 'off';
  }

  get isPaused(): boolean {
    return this.power === 'paused';
  }

  get isSupervisorSilent(): boolean {
    return performance.now() - this.supervisorHeardMs > SILENCE_MS;
  }

  get acceptsLogins(): boolean {
    return this.isUp && (this.report?.acceptsLogins ?? false);
  }

  get console(): RemoteTerminal {
    return (this.opa0 ??= this.connect(this.consoleListener));
  }

  hear(report: NodeReport): void {
    if (!this.isUp && report.state !== 'halted') return;
    this.report = report;
    this.heardMs = performance.now();
    if (report.state === 'halted') this.end();
    else this.opa0 ??= this.connect(this.consoleListener);
  }

  hearPower({ power, serial }: PowerReport): void {
    this.supervisorHeardMs = performance.now();
    if (!this.isUp || serial <= this.powerSerial) return;
    this.powerSerial = serial;
    this.power = power;
    this.heardMs = performance.now();
    if (power === 'off') this.end();
  }

  end(): void {
    this.power = 'off';
    for (const terminal of this.terminals) terminal.close({ reason: 'hangup' });
  }

  logIn(login: LoginRequest, listener: TerminalListener): RemoteTerminal {
    return this.connect(listener, login);
  }

  private connect({ onOutput, onEnd }: TerminalListener, login?: LoginRequest): RemoteTerminal {
    const listener: TerminalListener = {
      onOutput,
      onEnd: (ending) => {
        this.terminals.delete(terminal);
        onEnd(ending);
      },
    };
    const terminal = new RemoteTerminal(this.messenger, this.address, listener, login);
    this.terminals.add(terminal);
    if (!this.isUp) queueMicrotask(() => terminal.close({ reason: 'hangup' }));
    return terminal;
  }
}
