// A private Redis that saves nothing, on a free loopback port.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import type { RedisCommand } from './find-redis';
import { freePort } from './ports';

const READY = 'Ready to accept connections';

export class RedisServer {
  port = 0;
  private server: ChildProcess | undefined;

  constructor(
    private readonly command: RedisCommand,
    private readonly options: string[] = [],
  ) {}

  get url(): string {
    return `redis://127.0.0.1:${this.port}`;
  }

  /** Another server, not yet started. */
  another(...options: string[]): RedisServer {
    return new RedisServer(this.command, options);
  }

  /** After a stop, it starts on the same port. */
  async start(): Promise<void> {
    if (this.server) return;
    this.port ||= await freePort();
    const { program, argumentsFor, env } = this.command;
    const words = [...argumentsFor(this.port), '--save', '', ...this.options];
    const server = spawn(program, words, {
      env,
      cwd: tmpdir(),
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    this.server = server;
    let log = '';
    await new Promise<void>((resolve, reject) => {
      server.stdout.on('data', (text) => (log += text).includes(READY) && resolve());
      server.on('close', () => reject(new Error(`Redis did not start:\n${log}`)));
    });
  }

  async stop(): Promise<void> {
    const { server } = this;
    this.server = undefined;
    if (server?.kill('SIGTERM')) await once(server, 'close');
  }
}
