// Nodes that are put to the test. A host exception inside one is thrown from the cluster's run.
import { VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import { bytesOf, textOf } from '@vaxcluster/vms';

/** A damaged program or procedure may rightly loop or wait. */
const PATIENCE_MS = 400;

interface Trial {
  /** Called once the process has logged in. */
  readonly prepare?: () => void;
  readonly typeAhead?: string;
  readonly patienceMs?: number;
}

export class Subject {
  readonly cluster: VirtualCluster;
  private console = '';

  constructor(private readonly nodes = ['ALPHA']) {
    this.cluster = new VirtualCluster({
      hasCi: nodes.length > 1,
      parameters: { PHYSICALPAGES: 16_384 },
      onConsoleOutput: (_node, bytes) => (this.console += textOf(bytes)),
    });
    this.cluster.boot(...nodes);
  }

  /** `path` has slashes, and without any is in SYSTEM's directory. */
  save(path: string, contents: string | Uint8Array): void {
    const parts = partsOf(path);
    this.cluster.disk.makeDirectory(parts.slice(0, -1));
    this.cluster.disk.write(parts, typeof contents === 'string' ? bytesOf(contents) : contents);
  }

  load(path: string): Uint8Array {
    return this.cluster.disk.read(partsOf(path));
  }

  /**
   * Runs a procedure in a new process, and hangs up. Whatever it did, that process must go and every
   * node stay up. Gives what the terminal showed.
   */
  endure(
    procedure: string,
    { prepare, typeAhead = '', patienceMs = PATIENCE_MS }: Trial = {},
  ): string {
    const { cluster } = this;
    const { processes } = cluster.node('ALPHA').executive!;
    const pids = () => processes.all().map(({ extendedPid }) => extendedPid);
    const others = pids();
    const terminal = new VirtualTerminal(cluster, 'ALPHA');
    const pid = pids().findLast((each) => !others.includes(each))!;
    this.save('TRIAL.COM', `$ SET NOON\n${procedure}\n`);
    prepare?.();
    terminal.text = '';
    terminal.line.type(bytesOf(`@TRIAL\r${typeAhead}`));
    const isOver = () => terminal.ending !== undefined || (terminal.line.wantsInput && !typeAhead);
    cluster.runUntil(isOver, patienceMs);
    terminal.line.close();
    const isGone = cluster.runUntil(() => !pids().includes(pid));
    expect(/.*BUG CHECK.*/.exec(this.console)?.[0]).toBeUndefined();
    expect(this.nodes.filter((node) => cluster.node(node).state !== 'running')).toEqual([]);
    expect(isGone).toBe(true);
    this.console = '';
    return terminal.text;
  }
}

const partsOf = (path: string): string[] =>
  path.includes('/') ? path.split('/') : ['SYSTEM', path];
