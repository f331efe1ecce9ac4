// A node service that no `up` or `play` has started, as in a container, is its own supervisor. The
// process outlives its VAX, so the console can kill, pause and boot it with no hold on Docker.
import {
  type HttpAddress,
  ownSupervisorAddress,
  RedisNetwork,
  type Service,
} from '@vaxcluster/service';
import { InputError, noSuchNode } from '@vaxcluster/sim';
import { resolveParameters } from '@vaxcluster/vms';
import type { NodeSettings } from '../node-settings';
import { type NodeService, startNode } from '../node.module';
import { Supervisor, type SupervisorSettings } from './supervisor';
import { startSupervisor } from './supervisor.module';

/** Rejects if the first boot fails. Stopping the service shuts the node down. */
export async function startStandAlone(
  settings: NodeSettings,
  network: RedisNetwork,
  http?: HttpAddress,
): Promise<Service> {
  const { identity, diskDirectory } = settings;
  const service = await startSupervisor(
    {
      roster: rosterOfOne(settings),
      diskDirectory,
      startNode: (life) => startLife(life, new RedisNetwork(network.address)),
    },
    { network, address: ownSupervisorAddress(identity), http },
  );
  const supervisor = service.app.get(Supervisor);
  await supervisor.boot([identity.name]);
  return { ...service, stop: () => supervisor.endAll('stop').then(() => service.stop()) };
}

/** Each life has connections of its own, so nothing that was sent to one reaches the next. */
function startLife(settings: NodeSettings, network: RedisNetwork): Promise<NodeService> {
  const service = startNode({ ...settings, isHeld: false }, network);
  const close = (): void => network.close();
  service.then(({ stopped }) => stopped).then(close, close);
  return service;
}

function rosterOfOne({ identity, parameters }: NodeSettings): SupervisorSettings['roster'] {
  let current = parameters;
  return {
    enrol(names) {
      const stranger = names.find((name) => name !== identity.name);
      if (stranger) throw new InputError(noSuchNode(stranger, [identity.name]));
    },
    portOf: () => identity.port,
    set(_target, overrides) {
      resolveParameters({ ...current, ...overrides });
      current = { ...current, ...overrides };
    },
    parametersOf: () => current,
  };
}
