// The connection manager's place in the system image.
import { Scb } from '@vaxcluster/vax';
import { type Executive, type Facility, type Frame, scbHandler, UNITS_PER_MS } from '../exec';
import type { CiCable } from '../host';
import { Port, type PortDriver, portRoutines } from '../scs';
import { CLUSTER_CELLS } from './cluster';
import type { ClusterLink, Member } from './cluster-link';
import { type ClusterStatus, statusOf } from './cluster-status';
import { Manager, type QuorumRequestState } from './manager';
import { NetworkCarrier } from './network-carrier';
import { ServerLink } from './server-link';

/** One committed membership. Within a cluster, a later one has a higher generation. */
export interface Roll {
  /** 0 until this node is a member. A node that has no CI port is a new cluster at each boot. */
  readonly clusterId: number;
  readonly generation: number;
  readonly members: readonly Member[];
}

export interface ConnectionManager {
  readonly link: ClusterLink;
  readonly servers: ServerLink;
  readonly network: NetworkCarrier;
  /** Undefined on a node that has no CI port. */
  readonly driver?: PortDriver;
  /** Calls back once this node is a member and has quorum, or at once if it has no CI port. */
  whenMember(callback: () => void): void;
  roll(): Roll;
  /** Calls back at each new membership. Every node that it leaves out has stopped running processes. */
  onMembershipChange(callback: () => void): void;
  status(): ClusterStatus;
  /**
   * Starts a transition to this quorum, or to the nearest that is safe and attainable. Forcing it
   * removes the members that cannot be reached. Gives false if this node is not in a cluster.
   */
  requestQuorum(quorum: number, isForced: boolean): boolean;
  /** What has become of the latest such request. */
  quorumRequest(): QuorumRequestState;
}

/** The software interrupt that an operator requests from the console of a node that is blocked. */
const IPC_IPL = 12;

function startClustered(exec: Executive, cable: CiCable): ConnectionManager {
  const waiting: (() => void)[] = [];
  const manager = new Manager(new Port(exec, cable), () => {
    for (const callback of waiting.splice(0)) callback();
  });
  const { cluster, link } = manager;
  exec.mayRunProcesses = (): boolean => cluster.hasQuorum;
  exec.terminals.print('waiting to form or join VAXcluster');
  return {
    link,
    servers: manager.servers,
    network: manager.network,
    driver: cluster.driver,
    whenMember: (callback) => (cluster.hasQuorum ? callback() : void waiting.push(callback)),
    roll() {
      const { clusterId, generation } = cluster.club;
      return { clusterId, generation, members: link.members() };
    },
    onMembershipChange: (callback) => void link.watchers.push(callback),
    status: () => statusOf(cluster),
    requestQuorum(quorum, isForced): boolean {
      if (cluster.isMember) manager.requestQuorum(quorum, isForced);
      return cluster.isMember;
    },
    quorumRequest: () => manager.quorumRequest(),
  };
}

function startAlone({ parameters, timers }: Executive): ConnectionManager {
  const {
    SCSNODE: name,
    SCSSYSTEMID: systemId,
    VOTES: votes,
    LOCKDIRWT: directoryWeight,
  } = parameters;
  const members = [{ csid: 0, name, directoryWeight }];
  const clusterId = Number(timers.bootTime / UNITS_PER_MS);
  return {
    link: {
      localCsid: 0,
      members: () => members,
      send: () => undefined,
      isCongested: false,
      attach: () => undefined,
    },
    servers: new ServerLink(),
    network: new NetworkCarrier(),
    whenMember: (callback) => callback(),
    roll: () => ({ clusterId, generation: 0, members }),
    onMembershipChange: () => undefined,
    status: () => ({
      localCsid: 0,
      isMember: false,
      hasQuorum: true,
      votes: 0,
      quorum: 0,
      members: [],
      nonMembers: [{ name, systemId, csid: 0, votes, status: 'NEW' }],
      diskVotes: 0,
      paths: [],
      counters: {},
    }),
    requestQuorum: () => false,
    quorumRequest: () => 'lapsed',
  };
}

/** Q makes quorum fit the votes that are present. Ctrl/Z leaves the prompt. */
function promptForIpc({ exec: { terminals } }: Frame, manager: ConnectionManager): void {
  terminals.diversion = terminals.openDialogue({
    prompt: 'IPC> ',
    endsAtControlZ: true,
    obey(line): string | void {
      if (line !== 'Q') return 'Type Q to recalculate quorum, or Ctrl/Z to exit';
      if (!manager.requestQuorum(0, true)) return 'This system is not a VAXcluster member';
    },
  });
}

export const cnxmanFacility: Facility<ConnectionManager> = {
  name: 'CNXMAN',
  cells: [CLUSTER_CELLS],
  routines: {
    ...portRoutines<ConnectionManager>(),
    EXE$IPCONTROL: scbHandler(Scb.softwareInterrupt + 4 * IPC_IPL, 'interrupt', promptForIpc),
  },
  start: (exec) => (exec.host.ci ? startClustered(exec, exec.host.ci) : startAlone(exec)),
};

/** Undefined if the node has no CI port, or crashed before it had started the port. */
export function ciPortOf(exec: Executive): Port | undefined {
  const manager: ConnectionManager | undefined = exec.stateOf(cnxmanFacility);
  return manager?.driver?.port;
}
