import { Controller, Inject } from '@nestjs/common';
import { OnEvent, OnRequest, type PayloadOf, type Replies } from '@vaxcluster/service';
import { Machine } from './machine';
import { TerminalServer } from './terminal-server';

@Controller()
export class NodeController {
  constructor(
    @Inject(Machine) private readonly machine: Machine,
    @Inject(TerminalServer) private readonly terminals: TerminalServer,
  ) {}

  @OnRequest('terminal.open')
  open(request: PayloadOf<'terminal.open'>): Replies['terminal.open'] {
    return { isOpen: this.terminals.open(request) };
  }

  @OnRequest('terminal.read')
  read(request: PayloadOf<'terminal.read'>): Promise<Replies['terminal.read']> {
    return this.terminals.read(request);
  }

  @OnRequest('terminal.type')
  type(input: PayloadOf<'terminal.type'>): Replies['terminal.type'] {
    return { acceptedBytes: this.terminals.type(input) };
  }

  @OnRequest('terminal.close')
  close({ terminal }: PayloadOf<'terminal.close'>): void {
    this.terminals.close(terminal);
  }

  @OnEvent('node.start')
  start(): void {
    this.machine.start();
  }

  @OnRequest('node.shutdown')
  shutDown({ removeNode }: PayloadOf<'node.shutdown'>): void {
    this.machine.shutDown(removeNode);
  }

  @OnRequest('node.state')
  state(): Replies['node.state'] {
    return { hasStopped: this.machine.node.state === 'halted' };
  }

  @OnRequest('node.powerfail')
  failPower({ ms }: PayloadOf<'node.powerfail'>): void {
    this.machine.node.failPower(ms);
  }

  @OnRequest('node.switch')
  setSwitches(positions: PayloadOf<'node.switch'>): void {
    this.machine.node.setSwitches(positions);
  }
}
