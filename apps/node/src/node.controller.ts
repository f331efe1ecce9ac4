import { Controller, Inject } from '@nestjs/common';
import {
  type Arrival,
  OnEvent,
  OnPackets,
  OnRequest,
  type PayloadOf,
  type Replies,
} from '@vaxcluster/service';
import { InputError } from '@vaxcluster/sim';
import { Machine } from './machine';
import { NODE_SETTINGS, type NodeSettings } from './node-settings';
import { TerminalServer } from './terminal-server';

/** Time for the reply to leave before the process dies. */
const LAST_WORD_MS = 20;

@Controller()
export class NodeController {
  constructor(
    @Inject(NODE_SETTINGS) private readonly settings: NodeSettings,
    @Inject(Machine) private readonly machine: Machine,
    @Inject(TerminalServer) private readonly terminals: TerminalServer,
  ) {}

  @OnPackets()
  receive(arrival: Arrival): void {
    this.machine.receive(arrival);
  }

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

  @OnRequest('node.boot')
  boot(): void {
    if (this.machine.node.state === 'halted') this.machine.node.boot();
  }

  @OnRequest('node.powerfail')
  failPower({ ms }: PayloadOf<'node.powerfail'>): void {
    this.machine.node.failPower(ms);
  }

  @OnRequest('node.switch')
  setSwitches(positions: PayloadOf<'node.switch'>): void {
    this.machine.node.setSwitches(positions);
  }

  @OnRequest('node.kill')
  kill(): void {
    const { die, identity } = this.settings;
    if (!die) throw new InputError(`${identity.name} has no process of its own to kill`);
    this.machine.powerOff();
    setTimeout(die, LAST_WORD_MS);
  }
}
