// Three nodes with one disk and a terminal on each, for tests of what nodes do to each other's files.
import { VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import { bytesOf, textOf } from '../../defs';
import { afterReturn, dedent } from '../../dcl/testing/workstation';
import prelude from '../../testing/prelude.mar';
import { MemoryDisk } from '../../disk';
import { linked, messages, object } from '../../toolchain/testing/build';

const NODES = ['ALPHA', 'BETA', 'GAMMA'] as const;
type Name = (typeof NODES)[number];

export class Trio {
  readonly cluster: VirtualCluster;
  readonly terminals = {} as Record<Name, VirtualTerminal>;

  constructor(files: Record<string, string> = {}, disk = new MemoryDisk()) {
    const parameters = { PHYSICALPAGES: 16_384, DEADLOCK_WAIT: 1 };
    this.cluster = new VirtualCluster({ disk, parameters });
    disk.makeDirectory(['SYSTEM']);
    for (const [name, text] of Object.entries(files))
      disk.write(['SYSTEM', name], bytesOf(dedent(text)));
    this.cluster.boot(...NODES);
    for (const node of NODES) this.terminals[node] = new VirtualTerminal(this.cluster, node);
  }

  install(name: string, program: string): void {
    const result = linked([object(name, `${prelude}${program}\n\t.END\tMAIN\n`)]);
    expect(messages(result)).toEqual([]);
    this.cluster.disk.write(['SYSTEM', `${name}.EXE`], result.image!);
  }

  load(name: string): string {
    return textOf(this.cluster.disk.read(['SYSTEM', name]));
  }

  command(node: Name, line: string): string {
    return afterReturn(this.terminals[node].command(line));
  }

  /** Types a line without waiting. The function that it gives tells which lines have been shown since. */
  start(node: Name, line: string): () => string[] {
    const terminal = this.terminals[node];
    const { length } = terminal.text;
    terminal.type(line);
    return () =>
      terminal.text
        .slice(length)
        .split('\n')
        .filter((shown) => !/^(\$ )?$/.test(shown));
  }

  awaitPrompts(...nodes: Name[]): void {
    expect(
      this.cluster.runUntil(() => nodes.every((node) => this.terminals[node].line.wantsInput)),
    ).toBe(true);
  }

  /** Types each line such as `BETA$ TYPE A.TXT` on that node, and expects to see the rest. */
  expectDialogue(transcript: string): void {
    const wanted = dedent(transcript);
    const shown = [...wanted.matchAll(/^(\w+)\$ (.*)$/gm)].map(
      ([line, node, command]) => `${line}\n${this.command(node as Name, command)}`,
    );
    expect(shown.join('')).toBe(wanted);
  }
}
