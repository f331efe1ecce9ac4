// A cluster in virtual time with an operator at each console, for tests that boot and stop nodes.
import {
  type ParameterOverrides,
  parseFault,
  VirtualDriver,
  VirtualTerminal,
  type VirtualCluster,
} from '@vaxcluster/sim';
import { bytesOf, textOf } from '../../defs';

export const CONTROL_P = '\x10';
export const CURRENT_FILE = ['SYS_ALPHA', 'SYSEXE', 'VAXVMSSYS.PAR'];

export class MachineRoom {
  readonly cluster: VirtualCluster;
  private readonly driver: VirtualDriver;
  private readonly paper = new Map<string, string>();

  /** One node runs outside any cluster. Nothing is booted yet. */
  constructor(
    private readonly names: readonly string[] = ['ALPHA'],
    parameters: ParameterOverrides = {},
  ) {
    this.driver = new VirtualDriver({
      hasCi: names.length > 1,
      parameters: { PHYSICALPAGES: 16_384, DUMPBUG: 0, ...parameters },
    });
    this.cluster = this.driver.cluster;
    this.driver.watchConsoles((node, bytes) =>
      this.paper.set(node, (this.paper.get(node) ?? '') + textOf(bytes).replaceAll('\r', '')),
    );
  }

  boot(): this {
    this.cluster.boot(...this.names);
    return this;
  }

  /** Cuts the power of ALPHA, and gives what its console prints in the next second. */
  powerCycle(): string {
    this.take();
    this.cluster.kill('ALPHA');
    this.cluster.powerOn('ALPHA');
    return this.wait(1000);
  }

  fault(line: string): void {
    this.driver.inflictNow(parseFault(line));
  }

  save(path: readonly string[], text: string): void {
    this.cluster.disk.makeDirectory(path.slice(0, -1));
    this.cluster.disk.write(path, bytesOf(text));
  }

  logIn(node = 'ALPHA', username = 'SYSTEM'): VirtualTerminal {
    return new VirtualTerminal(this.cluster, node, username);
  }

  /** What the console has printed since it was last asked. */
  take(node = 'ALPHA'): string {
    const text = this.paper.get(node) ?? '';
    this.paper.delete(node);
    return text;
  }

  wait(durationMs: number, node = 'ALPHA'): string {
    this.cluster.run(durationMs);
    return this.take(node);
  }

  /** Types the lines on ALPHA's console, and gives what it prints. */
  type(...lines: string[]): string {
    this.take();
    for (const line of lines) {
      this.cluster.node('ALPHA').console.type(bytesOf(line === CONTROL_P ? line : `${line}\r`));
      this.cluster.run(100);
    }
    return this.take();
  }

  /** The answer to one console command, without its echo and the next prompt. */
  ask(line: string): string {
    return this.type(line).split('\n').slice(1, -1).join('\n');
  }

  /** What DCL makes of an expression. */
  evaluate(expression: string, node = 'ALPHA'): string {
    return this.logIn(node).command(`WRITE SYS$OUTPUT ${expression}`).trim();
  }

  state(node = 'ALPHA'): string {
    return this.cluster.node(node).state;
  }
}
