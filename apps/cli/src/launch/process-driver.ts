// Plays scenarios on real processes in real time, through the console's own services.
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DirectoryDisk } from '@vaxcluster/host';
import {
  askRedis,
  checkedRedisUrl,
  type NestService,
  type RedisAddress,
  until,
} from '@vaxcluster/service';
import {
  type ClusterDriver,
  type ConsoleListener,
  copyToLoginDirectory,
  type Fault,
  type Keyboard,
  type Login,
} from '@vaxcluster/sim';
import { ClusterMonitor, FaultService, startConsole, TrafficRecorder } from '../../../console/src';
import type { Recording } from '../chart-writer';
import type { HostFile } from '../host-files';
import { childLauncher } from './child-launcher';
import { inMachineRoom } from './machine-room';

/** A paused node answers only later; what is typed meanwhile waits for it. */
const OPEN_LIMIT_MS = 2000;

export interface ProcessDriverOptions {
  readonly redis: string;
  readonly seed: number;
  /** For SYSTEM's login directory. */
  readonly files: readonly HostFile[];
}

/** Leaves no process, file or Redis key behind. */
export async function withProcessDriver(
  { redis, seed, files }: ProcessDriverOptions,
  play: (driver: ClusterDriver, record: () => Promise<Recording>) => Promise<void>,
): Promise<void> {
  const address = { url: checkedRedisUrl(redis), prefix: `play-${randomUUID()}` };
  const launcher = await childLauncher(address);
  const diskDirectory = mkdtempSync(join(tmpdir(), 'vaxcluster-'));
  process.once('exit', () => rmSync(diskDirectory, { recursive: true, force: true }));
  copyToLoginDirectory(new DirectoryDisk(diskDirectory), files);

  const signal = await inMachineRoom(
    {
      launcher,
      diskDirectory,
      seed,
      ending: 'kill',
      startConsole: () =>
        startConsole({ isSupervised: true, printsLog: false }, launcher.network()),
    },
    (room, over) => play(new ProcessDriver(room.console, over), () => record(room.console)),
  ).finally(() => deleteKeys(address));
  if (signal) throw new Error(`interrupted by ${signal}`);
}

/** The scenario's queues. A Redis that has gone by now is no reason to fail. */
async function deleteKeys({ url, prefix }: RedisAddress): Promise<void> {
  await askRedis(url, async (client) => {
    for await (const keys of client.scanStream({ match: `${prefix}:*`, count: 1000 }))
      if ((keys as string[]).length > 0) await client.unlink(keys as string[]);
  }).catch(() => undefined);
}

async function record({ app }: NestService): Promise<Recording> {
  const recorder = app.get(TrafficRecorder);
  const end = recorder.vigil.watch();
  await recorder.catchUp();
  return {
    note: (text) => recorder.note(text),
    finish: async () => {
      end();
      await recorder.catchUp();
      return recorder.narrator.entries.read();
    },
  };
}

class ProcessDriver implements ClusterDriver {
  private readonly monitor: ClusterMonitor;
  private readonly faults: FaultService;
  private readonly startMs = performance.now();

  constructor(
    { app }: NestService,
    private readonly over: AbortSignal,
  ) {
    this.monitor = app.get(ClusterMonitor);
    this.faults = app.get(FaultService);
  }

  get nowMs(): number {
    return performance.now() - this.startMs;
  }

  async inflict(fault: Fault): Promise<void> {
    const warnings = await this.faults.inflict(fault);
    if (warnings.length > 0) throw new Error(warnings.join('; '));
  }

  isUp(node: string): boolean {
    return this.monitor.link(node).isUp;
  }

  acceptsLogins(node: string): boolean {
    return this.monitor.link(node).acceptsLogins;
  }

  async logIn(node: string, { username, onOutput, onEnd }: Login): Promise<Keyboard | undefined> {
    const terminal = this.monitor.link(node).logIn({ username }, { onOutput, onEnd });
    await this.runUntil(() => terminal.isOpen || terminal.ending !== undefined, OPEN_LIMIT_MS);
    return terminal.ending ? undefined : terminal;
  }

  consoleOf(node: string): Keyboard {
    return this.monitor.link(node).console;
  }

  watchConsoles(listener: ConsoleListener): void {
    this.monitor.consoleOutput.subscribe(({ node, bytes, kind }) => listener(node, bytes, kind));
  }

  async runUntil(isDone: () => boolean, limitMs: number): Promise<boolean> {
    const isInTime = await until(() => this.over.aborted || isDone(), limitMs);
    this.over.throwIfAborted();
    return isInTime;
  }
}
