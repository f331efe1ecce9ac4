// A private Redis for a group of tests, on a free loopback port.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { cannotRun } from './find-program';
import { findRedis, type RedisCommand } from './find-redis';
import { eventually, freePort } from './host';

export class TestRedis {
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
  another(...options: string[]): TestRedis {
    return new TestRedis(this.command, options);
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
    server.stdout.on('data', (text) => (log += text));
    await eventually(() => expect(log).toContain('Ready to accept connections'));
  }

  async stop(): Promise<void> {
    const { server } = this;
    this.server = undefined;
    if (server?.kill('SIGTERM')) await once(server, 'close');
  }
}

export function describeWithRedis(title: string, define: (redis: TestRedis) => void): void {
  const found = findRedis();
  if (Array.isArray(found)) return cannotRun(title, 'a Redis', found);
  describe(title, () => {
    const redis = new TestRedis(found);
    beforeAll(() => redis.start());
    define(redis);
    afterAll(() => redis.stop());
  });
}
