// A cluster as its users start it: `vaxcluster up`, on a disk and a port of its own.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DirectoryDisk } from '@vaxcluster/host';
import { copyToLoginDirectory } from '@vaxcluster/sim';
import { type Cluster, connect, type Lock, type LockMode } from 'vaxcluster';
import { freePort } from '../support/ports';
import { PROJECT_ROOT } from '../support/shell';
import { buildCommands, type Program } from './locks/programs';

export const NODES = ['ALPHA', 'BETA', 'GAMMA'];
const UP = [process.execPath, join(PROJECT_ROOT, 'bin/vaxcluster'), 'up'];

export interface Launch {
  readonly url: string;
  readonly disk: string;
  readonly child: ChildProcess;
  /** Rejects, with all that it printed, if it ends first. */
  readonly formed: Promise<void>;
}

/** Starts the command with a port and a disk, does the work, and leaves nothing behind. */
export async function withLaunch<Result>(
  [program, ...words]: readonly string[],
  work: (launch: Launch) => Promise<Result>,
): Promise<Result> {
  const port = await freePort();
  const disk = mkdtempSync(join(tmpdir(), 'vaxcluster-bench-'));
  const child = spawn(program, [...words, '--port', `${port}`, '--data', disk], {
    cwd: PROJECT_ROOT,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(child, 'close');
  let output = '';
  const formed = new Promise<void>((resolve, reject) => {
    child.stdout.on('data', (text) => (output += text).includes('Console: ') && resolve());
    void ended.then(() => reject(new Error(`the cluster did not start:\n${output}`)));
  });
  try {
    return await work({ url: `http://127.0.0.1:${port}`, disk, child, formed });
  } finally {
    child.kill();
    await ended;
    rmSync(disk, { recursive: true, force: true });
  }
}

export function withCluster<Result>(
  flags: readonly string[],
  work: (cluster: RealCluster) => Promise<Result>,
): Promise<Result> {
  return withLaunch([...UP, ...flags], async (launch) => {
    await launch.formed;
    const api = await connect(launch.url);
    return work(new RealCluster(launch, api)).finally(() => api.close());
  });
}

export interface Run {
  readonly output: Promise<string[]>;
  /** An NL lock, which keeps the resource's master where it is. */
  readonly lock: Lock;
}

export class RealCluster {
  private readonly keepers = new Map<string, ReturnType<Cluster['openProcess']>>();

  constructor(
    readonly launch: Launch,
    readonly api: Cluster,
  ) {}

  async install(program: Program): Promise<void> {
    const { name, source } = program;
    const procedure = `$ IMAGE := $SYS$LOGIN:${name}\n$ IMAGE 'P1'\n`;
    copyToLoginDirectory(new DirectoryDisk(this.launch.disk), [
      { name: `${name}.MAR`, bytes: Buffer.from(source) },
      { name: `${name}.COM`, bytes: Buffer.from(procedure) },
    ]);
    for (const command of buildCommands(program)) await this.command(NODES[0], command);
  }

  /** Gives the lines that the program printed. */
  async run(node: string, { name }: Program, argument = ''): Promise<string[]> {
    return (await this.command(node, `@${name} ${argument}`)).trim().split('\n');
  }

  /** On a new resource, this makes the node its master. */
  async hold(
    node: string,
    resource: string,
    mode: LockMode,
    onBlocking?: () => void,
  ): Promise<Lock> {
    const keeper = this.keepers.get(node) ?? this.api.openProcess(node);
    this.keepers.set(node, keeper);
    return (await keeper).enq(resource, mode, { onBlocking });
  }

  /** Gives the program the resource's name, and returns once it has asked for EX there. */
  async start(
    node: string,
    program: Program,
    { master, resource }: { master: string; resource: string },
  ): Promise<Run> {
    let onBlocking = (): void => undefined;
    const asked = new Promise<void>((resolve) => (onBlocking = resolve));
    const lock = await this.hold(master, resource, 'PR', onBlocking);
    const output = this.run(node, program, resource);
    await Promise.race([output, asked]);
    return { output, lock: await lock.convert('NL') };
  }

  private async command(node: string, command: string): Promise<string> {
    const { output, succeeded } = await this.api.exec(node, command);
    if (!succeeded) throw new Error(`${command} failed on ${node}:\n${output}`);
    return output;
  }
}
