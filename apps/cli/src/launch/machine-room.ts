// Everything that a cluster needs besides its nodes: two ci-buses, a console and a supervisor.
import { setTimeout as sleep } from 'node:timers/promises';
import { PATHS } from '@vaxcluster/ci';
import { type Service, SUPERVISOR_ADDRESS } from '@vaxcluster/service';
import { type ParameterOverrides, Roster } from '@vaxcluster/sim';
import { startSupervisor, Supervisor } from '../../../node/src';
import type { Launcher } from './launcher';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const REPEAT_GRACE_MS = 1000;
/** A service that is still waiting for Redis cannot be stopped, but ends when this process does. */
const STOP_LIMIT_MS = 20_000;

export interface MachineRoomPlan<Console extends Service> {
  readonly launcher: Launcher;
  readonly diskDirectory: string;
  /** SYSGEN parameters for every node. */
  readonly parameters?: ParameterOverrides;
  readonly startConsole: () => Promise<Console>;
  readonly seed?: number;
  /** What becomes of the nodes that are still up at the end. */
  readonly ending: 'stop' | 'kill';
}

export interface MachineRoom<Console extends Service> {
  readonly console: Console;
  readonly supervisor: Supervisor;
}

/**
 * Starts the services, does the work, and stops them all whatever happens: the nodes first, while
 * their last words can still be heard. A signal cuts the work short, and is returned; a second one
 * ends this process at once.
 */
export async function inMachineRoom<Console extends Service>(
  plan: MachineRoomPlan<Console>,
  work: (room: MachineRoom<Console>, over: AbortSignal) => Promise<void>,
): Promise<NodeJS.Signals | undefined> {
  const over = new AbortController();
  const signalled = nextSignal(over.signal);
  const console = plan.startConsole();
  const { launcher, diskDirectory, parameters } = plan;
  const supervising = startSupervisor(
    {
      roster: new Roster(parameters),
      diskDirectory,
      startNode: (node) => launcher.startNode(node),
    },
    { network: launcher.network(), address: SUPERVISOR_ADDRESS },
  );
  const buses = PATHS.map((path) => launcher.startBus({ path, seed: plan.seed }));
  const services: Promise<Service>[] = [console, supervising, ...buses];
  let supervisor: Supervisor | undefined;

  const startAndWork = async (): Promise<undefined> => {
    await Promise.all(services);
    const room = { console: await console, supervisor: (await supervising).app.get(Supervisor) };
    over.signal.throwIfAborted();
    supervisor = room.supervisor;
    await work(room, over.signal);
  };
  const stopAll = async (): Promise<void> => {
    await supervisor?.endAll(plan.ending);
    await Promise.allSettled(services.map(async (service) => (await service).stop()));
  };
  try {
    return await Promise.race([startAndWork(), signalled]);
  } finally {
    over.abort();
    await Promise.race([stopAll(), sleep(STOP_LIMIT_MS, undefined, { ref: false })]);
  }
}

function nextSignal(over: AbortSignal): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) {
      process.on(signal, resolve);
      // Under `npm start` one Ctrl/C arrives twice: from the terminal, and passed on by npm.
      const stopListening = (): void => void process.off(signal, resolve);
      over.addEventListener('abort', () => setTimeout(stopListening, REPEAT_GRACE_MS).unref());
    }
  });
}
