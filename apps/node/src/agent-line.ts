// A process for a program outside, reached as a terminal is: orders are typed at it, one line of
// JSON each, and it prints its reports. So nothing is lost or doubled on the way, and hanging up
// deletes it.
import { agentOrderSchema, validate } from '@vaxcluster/service';
import { Agent, type AgentOptions, type Keyboard } from '@vaxcluster/sim';
import type { VmsNode } from '@vaxcluster/vms';
import type { TerminalLog } from './terminal-log';

export class AgentLine implements Keyboard {
  readonly wantsInput = false;
  private readonly agent: Agent;
  private readonly decoder = new TextDecoder();
  private unfinished = '';

  constructor(node: VmsNode, options: AgentOptions, log: TerminalLog) {
    this.agent = new Agent(
      () => node,
      options,
      (report) => log.appendOutput(Buffer.from(JSON.stringify(report)), 'output'),
    );
  }

  type(bytes: Uint8Array): number {
    const lines = (this.unfinished + this.decoder.decode(bytes, { stream: true })).split('\n');
    this.unfinished = lines.pop() ?? '';
    for (const line of lines) this.agent.obey(validate(agentOrderSchema, JSON.parse(line)));
    return bytes.length;
  }

  checkNode(): void {
    this.agent.checkNode();
  }

  close(): void {
    this.agent.close();
  }
}
