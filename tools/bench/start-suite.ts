// From `npm start`, with an empty disk, until every node has shown Username: on a terminal. The peer
// is started by Node itself, so npm's own time counts against us alone.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { NODES, withLaunch } from './real-cluster';
import { PEER_PROGRAM } from './rig';
import { compare, type Suite, type Target } from './suite';

const ROUNDS = 5;
const TARGET_RATIO = 5;
const RETRY_MS = 20;

/** False if the line is refused or dropped first. */
function showsPrompt(url: string, node: string): Promise<boolean> {
  const socket = new WebSocket(`${url.replace(/^http/, 'ws')}/api/terminal?node=${node}`);
  return new Promise<boolean>((resolve) => {
    socket.on('message', (data: Buffer) => data.includes('Username: ') && resolve(true));
    socket.on('error', () => undefined).on('close', () => resolve(false));
  }).finally(() => socket.terminate());
}

function clusterStartMs(): Promise<number> {
  const startMs = performance.now();
  return withLaunch(['npm', 'start', '--'], async ({ url, child, formed }) => {
    const prompted = async (): Promise<number> => {
      for (const node of NODES)
        while (child.exitCode === null && !(await showsPrompt(url, node))) await sleep(RETRY_MS);
      return performance.now() - startMs;
    };
    const [elapsedMs] = await Promise.all([prompted(), formed]);
    return elapsedMs;
  });
}

async function emptyNestStartMs(): Promise<number> {
  const startMs = performance.now();
  const child = fork(PEER_PROGRAM, ['nest'], { execArgv: [] });
  await once(child, 'message');
  const elapsedMs = performance.now() - startMs;
  child.kill();
  await once(child, 'exit');
  return elapsedMs;
}

async function measure(): Promise<Target[]> {
  const plan = { unit: 'ms', peer: 'empty Nest', rounds: ROUNDS };
  const ratio = await compare(plan, clusterStartMs, emptyNestStartMs);
  return [{ claim: `within ${TARGET_RATIO} times an empty Nest`, isMet: ratio <= TARGET_RATIO }];
}

export const startSuite: Suite = {
  name: 'start',
  description: '`npm start` to three login prompts, beside an empty Nest application',
  run: measure,
};
