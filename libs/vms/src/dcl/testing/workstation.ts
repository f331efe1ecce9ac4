// One node with a terminal logged in, for tests that read as what a user types and sees.
import { VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import { bytesOf, type Disk, loginDirectory, textOf } from '@vaxcluster/vms';
import { MemoryDisk } from '../../disk';

export type Files = Record<string, string | Uint8Array>;

/** Drops the first line break and the indentation of a template literal. */
export function dedent(text: string): string {
  if (!text.startsWith('\n')) return text;
  const indent = /^\n( *)/.exec(text)![1].length;
  const lines = text.slice(1).trimEnd().split('\n');
  return lines.map((line) => `${line.slice(indent)}\n`).join('');
}

/** Without the line break that ends the prompt's line. */
export const afterReturn = (shown: string): string => shown.replace(/^\n/, '');

export class Workstation {
  readonly cluster: VirtualCluster;
  readonly terminal: VirtualTerminal;
  readonly home: readonly string[];
  console = '';

  constructor(files: Files = {}, { username = 'SYSTEM', disk = new MemoryDisk() as Disk } = {}) {
    this.cluster = new VirtualCluster({
      hasCi: false,
      disk,
      parameters: { PHYSICALPAGES: 16_384 },
      onConsoleOutput: (_node, bytes) => (this.console += textOf(bytes)),
    });
    this.home = loginDirectory(username);
    for (const [name, contents] of Object.entries(files)) this.save(name, contents);
    this.cluster.boot('ALPHA');
    this.terminal = new VirtualTerminal(this.cluster, 'ALPHA', username);
  }

  /** As the user's own editor would, on the host. */
  save(name: string, contents: string | Uint8Array): void {
    this.cluster.disk.makeDirectory(this.home);
    this.cluster.disk.write(
      [...this.home, name],
      typeof contents === 'string' ? bytesOf(dedent(contents)) : contents,
    );
  }

  load(name: string): string {
    return textOf(this.cluster.disk.read([...this.home, name]));
  }

  command(line: string): string {
    return afterReturn(this.terminal.command(line));
  }

  /** Types a line or, for ^Y and its kind, presses that key. Gives what is shown within the time. */
  type(keys: string, waitMs = 200): string {
    const start = this.terminal.text.length;
    if (/^\^[A-Z]$/.test(keys)) this.terminal.line.type(Uint8Array.of(keys.charCodeAt(1) - 64));
    else this.terminal.type(keys);
    this.cluster.run(waitMs);
    return afterReturn(this.terminal.text.slice(start));
  }

  /** Types each line that starts with the prompt, and expects to see the rest. */
  expectDialogue(transcript: string): void {
    const wanted = dedent(transcript);
    const commands = wanted.split('\n').filter((line) => line.startsWith('$ '));
    expect(commands.map((line) => `${line}\n${this.command(line.slice(2))}`).join('')).toBe(wanted);
  }

  /** Assembles and links NAME.MAR, which must give no message. */
  build(name: string): this {
    expect(this.command(`MACRO ${name}`) + this.command(`LINK ${name}`)).toBe('');
    return this;
  }
}

export function expectDialogue(transcript: string, files: Files = {}): void {
  new Workstation(files).expectDialogue(transcript);
}

export function expectProcedure(source: string, output: string, parameters = ''): void {
  expect(new Workstation({ 'test.com': source }).command(`@TEST ${parameters}`)).toBe(
    dedent(output),
  );
}
