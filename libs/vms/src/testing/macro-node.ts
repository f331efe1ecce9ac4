// A node in virtual time that runs MACRO-32 programs, for tests. A program is the body of its main
// procedure; prelude.mar gives it the macros SAY, STATUS, CHECK, SLEEP and ITEM.
import { VirtualCluster, type VirtualClusterOptions, VirtualTerminal } from '@vaxcluster/sim';
import { type Pcb, STATE, nameOf } from '../defs';
import type { Executive } from '../exec';
import { loginDirectory } from '../files';
import { linked, messages, object } from '../toolchain/testing/build';
import prelude from './prelude.mar';

const NODE = 'ALPHA';

export interface MacroNodeOptions extends VirtualClusterOptions {
  /** Default: SYSTEM. */
  readonly username?: string;
}

export class MacroNode {
  readonly cluster: VirtualCluster;
  readonly terminal: VirtualTerminal;
  /** All that OPA0 has shown. */
  console = '';
  private readonly username: string;

  constructor({ username = 'SYSTEM', ...options }: MacroNodeOptions = {}) {
    this.username = username;
    this.cluster = new VirtualCluster({
      hasCi: false,
      onConsoleOutput: (_, bytes) => (this.console += Buffer.from(bytes).toString('latin1')),
      ...options,
    });
    this.cluster.boot(NODE);
    this.terminal = this.logIn();
  }

  get exec(): Executive {
    const { executive } = this.cluster.node(NODE);
    if (!executive) throw new Error(`the node is down:${this.console}`);
    return executive;
  }

  logIn(username = this.username): VirtualTerminal {
    return new VirtualTerminal(this.cluster, NODE, username);
  }

  /** Puts NAME.EXE, linked against SYS.STB, in a user's login directory. */
  install(name: string, program: string, username = this.username): void {
    const main = object(name, `${prelude}${program}\n\t.END\tMAIN\n`);
    const result = linked([main, { name: 'SYS.STB', bytes: this.exec.image.symbolTable }]);
    expect(messages(result)).toEqual([]);
    this.cluster.disk.makeDirectory(loginDirectory(username));
    this.cluster.disk.write([...loginDirectory(username), `${name}.EXE`], result.image!);
  }

  /** Runs a program to its end, and gives the lines that the terminal showed. */
  run(program: string): string[] {
    this.install('TEST', program);
    return this.command('RUN TEST');
  }

  command(line: string): string[] {
    return this.terminal
      .command(line)
      .split('\n')
      .filter((shown) => shown !== '');
  }

  /** Starts a program as a subprocess, and lets the node run for a moment. */
  start(name: string, program: string, qualifiers = ''): Pcb {
    this.install(name, program);
    const shown = this.command(`RUN/PROCESS_NAME=${name}/OUTPUT=TT${qualifiers} ${name}`);
    expect(shown).toContainEqual(expect.stringMatching(/^%RUN-S-PROC_ID/));
    this.cluster.run(50);
    return this.process(name)!;
  }

  process(name: string): Pcb | undefined {
    return this.exec.processes.all().find((pcb) => pcb.name === name);
  }

  /** Such as `LEF`, and undefined if there is no such process. */
  stateOf(name: string): string | undefined {
    return nameOf(STATE, this.process(name)?.state ?? 0);
  }
}
