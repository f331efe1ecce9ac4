// NETACP and REMACP, the processes that do for DECnet's drivers what takes time. Each hibernates until
// its driver wakes it, and then looks through the links for one that needs it.
//
// NETACP sends the calls that processes ask for, and finds a server for each call that arrives: REMACP
// for a terminal, and otherwise a new network process. REMACP accepts its links and makes their RTAn.
import { hex, LINK_STATE, NETWORK_OBJECT, type Pcb, SS, VmsError, type Xwb } from '../../defs';
import {
  type Executive,
  type Frame,
  PCB_STATUS,
  type Routine,
  SYSTEM_IDENTITY,
  wake,
} from '../../exec';
import { netFacility, type Network } from '../../net';

const ROUTING_FAILURES = { unknown: SS.NOSUCHNODE, unreachable: SS.UNREACHABLE } as const;
const SERVER_NAMES: Readonly<Record<number, string | undefined>> = {
  [NETWORK_OBJECT.TASK]: 'NET',
  [NETWORK_OBJECT.FAL]: 'FAL',
};

function place({ links }: Network, xwb: Xwb): void {
  const csid = links.circuits.find(xwb.node);
  if (typeof csid === 'number') links.connect(xwb, csid);
  else links.abort(xwb, ROUTING_FAILURES[csid]);
}

/** The process, or the status with which to refuse the call. */
function serverFor(exec: Executive, { links }: Network, { object, number }: Xwb): Pcb | number {
  const { processes, parameters, terminals } = exec;
  if (!terminals.acceptsLogins) return SS.SHUT;
  if (object === NETWORK_OBJECT.CTERM) {
    const { remoteAcpPid } = links.cells;
    return (remoteAcpPid !== 0 && processes.withPid(remoteAcpPid)) || SS.NOSUCHOBJ;
  }
  const name = SERVER_NAMES[object];
  if (!name) return SS.NOSUCHOBJ;
  try {
    const options = {
      priority: parameters.DEFPRI,
      start: 'NET$SERVER',
      status: PCB_STATUS.NETWRK | PCB_STATUS.NOACNT,
    };
    return processes.create({
      ...SYSTEM_IDENTITY,
      ...options,
      name: `${name}_${hex(number).slice(-4)}`,
    });
  } catch (error) {
    if (error instanceof VmsError) return SS.REMRSRC;
    throw error;
  }
}

function answer(exec: Executive, network: Network, xwb: Xwb): void {
  const server = serverFor(exec, network, xwb);
  if (typeof server === 'number') return network.links.release(xwb, server);
  network.offer(xwb, server);
  if (xwb.object === NETWORK_OBJECT.CTERM) wake(exec, server);
}

export function* netacp(frame: Frame): Routine {
  const network = frame.exec.stateOf(netFacility);
  for (;;) {
    for (const xwb of network.links.all()) {
      if (xwb.state === LINK_STATE.WANTED) place(network, xwb);
      else if (xwb.state === LINK_STATE.ARRIVED) answer(frame.exec, network, xwb);
    }
    yield* frame.call('SYS$HIBER');
  }
}

export function* remacp(frame: Frame): Routine {
  const { links, terminals } = frame.exec.stateOf(netFacility);
  for (;;) {
    for (const xwb of links.all().filter(({ serverPid }) => serverPid === frame.pcb.pid)) {
      if (xwb.state === LINK_STATE.OFFERED) links.accept(xwb);
      else terminals.serve(xwb);
    }
    yield* frame.call('SYS$HIBER');
  }
}
