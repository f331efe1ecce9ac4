// The node's terminal lines, OPA0 among them. A line that the console has stopped reading is hung
// up, so that its process and locks do not outlive their user. Time spent paused or without Redis
// is not held against it.
import {
  Inject,
  Injectable,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
} from '@nestjs/common';
import { Network, type PayloadOf, type TerminalEvents } from '@vaxcluster/service';
import { OPERATOR_LINE } from '@vaxcluster/sim';
import { AgentLine } from './agent-line';
import { Machine } from './machine';
import { TerminalLine } from './terminal-line';
import { TerminalLog } from './terminal-log';

const ABANDONED_SECONDS = 15;
const MAX_LINES = 256;

@Injectable()
export class TerminalServer implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly lines = new Map<string, TerminalLine>();
  private reaper: NodeJS.Timeout | undefined;

  constructor(
    @Inject(Machine) private readonly machine: Machine,
    @Inject(Network) private readonly network: Network,
  ) {
    this.lines.set(OPERATOR_LINE, new TerminalLine(machine.node.console, machine.consoleLog));
    machine.slices.subscribe(() => {
      for (const line of this.lines.values()) {
        if (line.device instanceof AgentLine) line.device.checkNode();
        else line.announceIfReady();
      }
    });
  }

  onApplicationBootstrap(): void {
    this.reaper = setInterval(() => this.hangUpAbandoned(), 1000);
  }

  onModuleDestroy(): void {
    clearInterval(this.reaper);
  }

  get isFullyRead(): boolean {
    return [...this.lines.values()].every(({ log }) => log.isFullyRead);
  }

  open({ terminal, username, commands, agent }: PayloadOf<'terminal.open'>): boolean {
    if (this.lines.has(terminal)) return true;
    if (this.lines.size >= MAX_LINES) return false;
    const log = new TerminalLog();
    const { node } = this.machine;
    const device = agent
      ? new AgentLine(node, agent, log)
      : node.openTerminal({
          username,
          commands,
          onOutput: (bytes, kind) => log.appendOutput(bytes, kind),
          onLogout: (status) => log.append({ kind: 'logout', status }),
          onHangup: () => log.append({ kind: 'hangup' }),
        });
    if (device) this.lines.set(terminal, new TerminalLine(device, log));
    return device !== undefined;
  }

  async read({ terminal, from }: PayloadOf<'terminal.read'>): Promise<TerminalEvents> {
    const line = this.lines.get(terminal);
    if (!line) return { first: from, events: [{ kind: 'hangup' }] };
    line.unreadSeconds = 0;
    return line.log.read(from);
  }

  type(input: PayloadOf<'terminal.type'>): number {
    return this.lines.get(input.terminal)?.type(input) ?? 0;
  }

  close(terminal: string): void {
    if (terminal === OPERATOR_LINE) return;
    this.lines.get(terminal)?.device.close?.();
    this.lines.delete(terminal);
  }

  private hangUpAbandoned(): void {
    if (!this.network.isConnected) return;
    for (const [terminal, line] of this.lines) {
      if (++line.unreadSeconds > ABANDONED_SECONDS) this.close(terminal);
    }
  }
}
