// A cluster with a terminal on each node, and a queue file that can be slow, away or forgetful.
import { type Random, VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import {
  bytesOf,
  EMPTY_QUEUE_FILE,
  type JobRecord,
  MemoryQueueFile,
  type QueueFile,
  type QueueFileContents,
  textOf,
} from '@vaxcluster/vms';
import { afterReturn, dedent } from '../../../dcl/testing/workstation';

const AWAY = { fault: 'away', reason: 'no connection' } as const;

class RemoteQueueFile extends MemoryQueueFile {
  isAway = false;
  refusal: string | undefined;
  /** The share of writes that are made and get no answer. */
  lostAnswerShare = 0;
  later: (action: (random?: Random) => void) => void = (action) => action();

  get now(): QueueFileContents {
    return this.load() as QueueFileContents;
  }

  /** As a Redis does that restarts from an old snapshot, or from none. */
  goBackTo(contents = EMPTY_QUEUE_FILE): void {
    this.save(contents);
  }

  override read(answer: Parameters<QueueFile['read']>[0]): void {
    this.later(() => {
      const outcome = this.isAway ? AWAY : this.load();
      this.later(() => answer(outcome));
    });
  }

  override write(...[change, answer]: Parameters<QueueFile['write']>): void {
    this.later((random) => {
      if (this.isAway) return answer(AWAY);
      if (this.refusal) return answer({ fault: 'refused', reason: this.refusal });
      const isLost = (random?.next() ?? 1) < this.lostAnswerShare;
      super.write(change, (outcome) =>
        this.later(() => answer(isLost && outcome === 'written' ? AWAY : outcome)),
      );
    });
  }
}

export class Site {
  readonly file = new RemoteQueueFile();
  readonly cluster: VirtualCluster;
  console = '';
  private readonly terminals = new Map<string, VirtualTerminal>();

  constructor(nodes = ['ALPHA', 'BETA', 'GAMMA'], seed = 1) {
    const cluster = (this.cluster = new VirtualCluster({
      seed,
      queueFile: this.file,
      onConsoleOutput: (_node, bytes) => (this.console += textOf(bytes)),
    }));
    const random = cluster.stream('queue file');
    this.file.later = (action) => cluster.after(2 * random.next(), () => action(random));
    cluster.boot(...nodes);
  }

  save(name: string, text: string, directory = 'SYSTEM'): void {
    this.cluster.disk.makeDirectory([directory]);
    this.cluster.disk.write([directory, name], bytesOf(dedent(text)));
  }

  /** Empty if there is no such file. */
  load(name: string, directory = 'SYSTEM'): string {
    const { disk } = this.cluster;
    const exists = (path: string[], wanted: string) =>
      disk.list(path).some((e) => e.name === wanted);
    if (!exists([], directory) || !exists([directory], name)) return '';
    return textOf(disk.read([directory, name]));
  }

  terminal(node = 'ALPHA', username = 'SYSTEM'): VirtualTerminal {
    const key = `${node} ${username}`;
    const known = this.terminals.get(key);
    if (known && !known.ending) return known;
    this.terminals.set(key, new VirtualTerminal(this.cluster, node, username));
    return this.terminal(node, username);
  }

  command(line: string, node?: string, username?: string): string {
    return afterReturn(this.terminal(node, username).command(line));
  }

  /** Types each line that starts with the prompt, and expects the rest. `#` is the latest entry number. */
  expectDialogue(transcript: string, node?: string, username?: string): void {
    for (const part of dedent(transcript).split(/^\$ /m).slice(1)) {
      const [line, ...wanted] = part.split('\n');
      const numbered = (text: string) =>
        text
          .replace(/ {0,5}#(?= {2})/g, this.lastEntry.padStart(6))
          .replaceAll('#', this.lastEntry);
      const shown = this.command(numbered(line), node, username);
      expect(`${line}\n${shown}`).toBe(`${line}\n${numbered(wanted.join('\n'))}`);
    }
  }

  get lastEntry(): string {
    return `${this.file.now.catalog.lastEntry}`;
  }

  job(name: string): JobRecord | undefined {
    return this.file.now.jobs.find((job) => job.name === name);
  }

  until(isDone: () => unknown): void {
    expect(this.cluster.runUntil(() => Boolean(isDone()))).toBe(true);
  }
}
