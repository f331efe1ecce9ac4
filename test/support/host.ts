// Ports, directories and patience, for tests that use the real machine.
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 60_000;
const POLL_MS = 50;

/** Repeats a check until it passes. The limit is long, so that a loaded machine only takes longer. */
export async function eventually<Result>(check: () => Result | Promise<Result>): Promise<Result> {
  const endMs = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > endMs) throw error;
      await sleep(POLL_MS);
    }
  }
}

export async function occupyPort(): Promise<{ server: Server; port: number }> {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server, port: (server.address() as AddressInfo).port };
}

export async function freePort(): Promise<number> {
  const { server, port } = await occupyPort();
  await once(server.close(), 'close');
  return port;
}

/** Call it while defining tests. The directories that it then makes go after the last test. */
export function scratchDirectories(): (files?: Record<string, string | Uint8Array>) => string {
  const made: string[] = [];
  afterAll(() => made.forEach((directory) => rmSync(directory, { recursive: true, force: true })));
  return (files = {}) => {
    const directory = mkdtempSync(join(tmpdir(), 'vaxcluster-test-'));
    made.push(directory);
    for (const [name, contents] of Object.entries(files)) {
      mkdirSync(dirname(join(directory, name)), { recursive: true });
      writeFileSync(join(directory, name), contents);
    }
    return directory;
  };
}
