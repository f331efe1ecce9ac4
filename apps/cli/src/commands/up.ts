// vaxcluster up: boots a cluster, and keeps it until a signal comes.
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DirectoryDisk, mentionProgress } from '@vaxcluster/host';
import { checkedPrefix, checkedRedisUrl, DEFAULT_PREFIX } from '@vaxcluster/service';
import { EVERY_NODE, InputError, noSuchNode, type ParameterOverrides } from '@vaxcluster/sim';
import { checkedAccess } from '../../../console/src';
import { ConsoleClient, tokenFromEnvironment } from '../../../api/src/console-client';
import { childLauncher } from '../launch/child-launcher';
import { claimDisk } from '../launch/disk-claim';
import { inProcessLauncher } from '../launch/launcher';
import { inMachineRoom } from '../launch/machine-room';
import { EXIT, print, warn } from '../output';

const FORMATION_LIMIT_MS = 30_000;
const PARENT_POLL_MS = 500;
const POLL_MS = 50;
/** Time for the console to print the lines about the formation, which it holds to sort them. */
const LOG_LAG_MS = 300;

export interface UpOptions {
  readonly nodes: readonly string[];
  readonly redis?: string;
  readonly prefix?: string;
  readonly host: string;
  readonly port: number;
  readonly allowHost: readonly string[];
  readonly data: string;
  readonly sysgen: ParameterOverrides;
  /** By a node's name, or `*` for the rest. */
  readonly model: Readonly<Record<string, ParameterOverrides>>;
}

export async function up(options: UpOptions): Promise<number> {
  const { nodes, redis, prefix, host, port, allowHost, data, sysgen } = options;
  const token = tokenFromEnvironment();
  const access = checkedAccess(host, { allowedHosts: [...allowHost, host], token });
  const { [EVERY_NODE]: usualModel, ...ownModels } = options.model;
  const stranger = Object.keys(ownModels).find((name) => !nodes.includes(name));
  if (stranger) throw new InputError(`--model: ${noSuchNode(stranger, nodes)}`);
  if (prefix !== undefined && redis === undefined) throw new InputError('--prefix needs --redis');
  const launcher =
    redis === undefined
      ? inProcessLauncher()
      : await childLauncher({
          url: checkedRedisUrl(redis),
          prefix: checkedPrefix(prefix ?? DEFAULT_PREFIX),
        });
  const diskDirectory = resolve(data);
  // Finds a directory that will not do before anything starts.
  new DirectoryDisk(diskDirectory);
  await claimDisk(diskDirectory);
  const consoleSettings = {
    http: { host, port },
    ...access,
    diskDirectory,
    isSupervised: true,
    printsLog: true,
  };

  mentionProgress(`Booting ${nodes.join(', ')}`);
  if (process.env.npm_lifecycle_event === 'start') stopWithParent();
  await inMachineRoom(
    {
      launcher,
      diskDirectory,
      parameters: { ...sysgen, ...usualModel },
      ending: 'stop',
      startConsole: () => launcher.startConsole(consoleSettings),
    },
    async ({ console, supervisor }, over) => {
      for (const [name, model] of Object.entries(ownModels)) supervisor.roster.set(name, model);
      await supervisor.boot(nodes);
      const url = `http://${ownNameOf(host)}:${console.httpPort}`;
      await awaitFormation(new ConsoleClient(url), nodes, over);
      await sleep(LOG_LAG_MS, undefined, { signal: over });
      const visit = token === undefined ? url : `${url}/?token=${token}`;
      print(`\nConsole: ${visit}\nCluster disk: ${diskDirectory}`);
      print('Ctrl/C shuts the cluster down.\n');
      await console.stopped;
      throw new Error('the console has ended');
    },
  );
  return EXIT.success;
}

/** npm passes a signal to the shell that runs its script, which may die without passing it on. */
function stopWithParent(): void {
  const parent = process.ppid;
  const watch = setInterval(() => {
    if (process.ppid === parent) return;
    clearInterval(watch);
    process.emit('SIGTERM', 'SIGTERM');
  }, PARENT_POLL_MS).unref();
}

/** What this host calls a console that listens on that address. */
function ownNameOf(address: string): string {
  if (['127.0.0.1', '0.0.0.0', '::'].includes(address)) return 'localhost';
  return address.includes(':') ? `[${address}]` : address;
}

async function awaitFormation(
  client: ConsoleClient,
  names: readonly string[],
  over: AbortSignal,
): Promise<void> {
  const endMs = performance.now() + FORMATION_LIMIT_MS;
  for (let late = names; late.length > 0;) {
    if (performance.now() > endMs) return warn(`not accepting logins yet: ${late.join(', ')}`);
    const { nodes } = await client.status();
    late = names.filter((name) => !nodes.some((node) => node.name === name && node.acceptsLogins));
    await sleep(POLL_MS, undefined, { signal: over });
  }
}
