// Runs each service as a child process: the programs that the containers run, with real signals.
// Children have a process group of their own, so that Ctrl/C reaches only the parent, which stops
// them in order. They never outlive it: each stops when its channel to the parent closes.
import { type ChildProcess, fork, spawn } from 'node:child_process';
import { join } from 'node:path';
import { PATH_NAMES } from '@vaxcluster/ci';
import {
  askRedis,
  CONSOLE_ADDRESS,
  describeRedis,
  type RedisAddress,
  RedisNetwork,
  type StartReport,
} from '@vaxcluster/service';
import { busEnvironment } from '../../../ci-bus/src';
import { consoleEnvironment } from '../../../console/src';
import { nodeEnvironment, type NodeService } from '../../../node/src';
import { warn } from '../output';
import type { Launcher } from './launcher';

const STOP_LIMIT_MS = 8000;

/** Rejects unless Redis answers, and no other cluster is using the prefix. */
export async function childLauncher(redis: RedisAddress): Promise<Launcher> {
  const channel = new RedisNetwork(redis).route(CONSOLE_ADDRESS, 'report.node');
  const [, listeners] = await askRedis(redis.url, (client) => client.pubsub('NUMSUB', channel));
  if (listeners !== 0) {
    throw new Error(
      `${describeRedis(redis.url)} already has a cluster; give this one its own --prefix`,
    );
  }
  const start = (program: string, label: string, environment: NodeJS.ProcessEnv): Promise<Child> =>
    new Child(program, label, {
      ...process.env,
      VAXCLUSTER_REDIS_URL: redis.url,
      VAXCLUSTER_PREFIX: redis.prefix,
      VAXCLUSTER_HEALTH_PORT: undefined,
      ...environment,
    }).started();
  return {
    network: () => new RedisNetwork(redis),
    startBus: (settings) => start('ci-bus', PATH_NAMES[settings.path], busEnvironment(settings)),
    startConsole: (settings) => start('console', '', consoleEnvironment(settings)),
    startNode: (settings) => start('node', settings.identity.name, nodeEnvironment(settings)),
  };
}

class Child implements NodeService {
  httpPort: number | undefined;
  readonly stopped: Promise<void>;
  private readonly title: string;
  private readonly process: ChildProcess;
  private isExitExpected = true;
  private thawer: ChildProcess | undefined;

  /** The label is an argument only so that `ps` shows it. */
  constructor(program: string, label: string, env: NodeJS.ProcessEnv) {
    this.title = `${program} ${label}`.trim();
    this.process = fork(join(__dirname, `${program}.js`), [label], {
      env,
      execArgv: [],
      detached: process.platform !== 'win32',
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    });
    this.stopped = new Promise((resolve) => {
      this.process.on('error', (error) => warn(`${this.title}: ${error.message}`));
      this.process.on('close', (status, signal) => {
        if (!this.isExitExpected && status !== 0)
          warn(`${this.title} ended: ${signal ?? `status ${status}`}`);
        this.dismissThawer();
        resolve();
      });
    });
  }

  async started(): Promise<this> {
    const report = await new Promise<StartReport>((resolve) => {
      this.process.once('message', resolve);
      void this.stopped.then(() =>
        resolve({ isStarted: false, error: `${this.title} ended as it started` }),
      );
    });
    if (!report.isStarted) throw new Error(report.error);
    this.httpPort = report.httpPort;
    this.isExitExpected = false;
    return this;
  }

  /** A stopped process cannot notice that its parent has died, so a shell waits to wake it if so. */
  pause(): void {
    if (process.platform === 'win32') throw new Error('Windows cannot pause a process');
    this.thawer ??= spawn(
      '/bin/sh',
      ['-c', 'read _ || kill -CONT "$0"', String(this.process.pid)],
      {
        detached: true,
        stdio: ['pipe', 'ignore', 'ignore'],
      },
    ).on('error', (error) => warn(error.message));
    this.process.kill('SIGSTOP');
  }

  resume(): void {
    if (process.platform !== 'win32') this.process.kill('SIGCONT');
    this.dismissThawer();
  }

  kill(): Promise<void> {
    this.isExitExpected = true;
    this.process.kill('SIGKILL');
    return this.stopped;
  }

  async stop(): Promise<void> {
    this.isExitExpected = true;
    this.process.kill('SIGTERM');
    this.resume();
    const timer = setTimeout(() => void this.kill(), STOP_LIMIT_MS);
    await this.stopped;
    clearTimeout(timer);
  }

  private dismissThawer(): void {
    this.thawer?.kill('SIGKILL');
    this.thawer = undefined;
  }
}
