// SHOW CLUSTER, CONNECTIONS and PORTS: the blocks of the connection manager, SCS and the port driver.
import {
  CDT,
  CIRCUIT_STATE,
  CLUB,
  type Club,
  CONNECTION_STATE,
  CSB,
  type Csb,
  hex,
  PB,
  type Pb,
  PDT,
  type Pdt,
  printable,
  SB,
  TRANSITION_PHASE,
} from '../../../defs';
import { formatTime, timeFromUnixMs } from '../../../exec';
import { CI_PORT_COUNT } from '../../../host';
import { type Display, type SdaCommand, sdaError } from '../command';
import { evaluate } from '../expression';
import { codeName, table, title, twoColumns } from '../layout';
import { queueAt } from '../queues';
import type { Session } from '../session';

const SYSAP = 'VMS$VAXcluster';

const flagged = (flags: Readonly<Record<string, boolean>>): string =>
  Object.keys(flags)
    .filter((name) => flags[name])
    .join();

const incarnationOf = ({ incarnation }: { incarnation: number }): string =>
  formatTime(timeFromUnixMs(incarnation)) ?? '';

const portOf = (session: Session): Pdt => session.at(PDT, session.cell('SCS$GL_PDT'));
const nodeOf = (session: Session, pb: Pb): string => printable(session.at(SB, pb.sb).name);

function pathBlocks(session: Session): Pb[] {
  const vector = portOf(session).address + PDT.offset.pathBlocks;
  return Array.from({ length: CI_PORT_COUNT }, (_, port) =>
    session.system.readLong(vector + 4 * port),
  )
    .filter((address) => address !== 0)
    .map((address) => session.at(PB, address));
}

function csbState(club: Club, csb: Csb): string {
  if (csb.address === club.localCsb) return 'local';
  if (csb.isDead) return 'dead';
  return csb.isConnected ? 'open' : 'wait';
}

const csbStatus = (csb: Csb): string =>
  flagged({
    member: csb.csid !== 0,
    long_break: csb.isTimedOut,
    join_request: csb.wantsToJoin,
    in_doubt: csb.isInDoubt,
    status_rcvd: csb.hasReported,
  });

function clubLines(club: Club): string[] {
  const flags = {
    cluster: club.clusterId !== 0,
    quorum: club.isQuorumAnnounced,
    stalled: club.isStalled,
  };
  return [
    ...title(`Cluster block (CLUB) ${hex(club.address)}`),
    `Flags: ${flagged(flags)}`,
    ...twoColumns([
      ['Quorum/Votes', `${club.quorum}/${club.votes}`],
      ['Quorum disk votes', club.diskVotes],
      ['Member ports', hex(club.memberPorts, 4)],
      ['Fenced ports', hex(club.fencedPorts, 4)],
      ['Last transition', club.epoch],
      ['Membership sequence', club.generation],
      ['Coordinator', hex(club.lockHolder)],
      ['Phase as coordinator', codeName(TRANSITION_PHASE, club.phase)],
    ]),
  ];
}

function csbLines(club: Club, csb: Csb): string[] {
  return [
    ...title(`${printable(csb.name)} Cluster system block (CSB) ${hex(csb.address)}`),
    `State: ${csbState(club, csb)}   Status: ${csbStatus(csb)}`,
    `Software incarnation: ${incarnationOf(csb)}`,
    ...twoColumns([
      ['CSID', hex(csb.csid)],
      ['System ID', csb.systemId],
      ['Quorum/Votes', `${csb.quorum}/${csb.votes}`],
      ['Lock directory weight', csb.directoryWeight],
      ['CI port', csb.port],
      ['CDT address', hex(csb.cdt)],
      ['Ports it reaches', hex(csb.reachedPorts, 4)],
      ['Ports it has lost', hex(csb.lostPorts, 4)],
    ]),
  ];
}

function systemBlockLines(session: Session): string[] {
  const rows = pathBlocks(session).map((pb) => {
    const sb = session.at(SB, pb.sb);
    return [hex(sb.address), printable(sb.name), sb.systemId, incarnationOf(sb), hex(pb.address)];
  });
  return [
    ...title('SCS system blocks'),
    ...table(['SB', 'Node', 'System ID', 'Incarnation', 'PB'], rows),
  ];
}

export const showCluster: SdaCommand = {
  name: 'SHOW CLUSTER',
  help: "Shows the connection manager's view: the cluster block, and a block for each system.",
  qualifiers: {
    CSID: { help: 'Shows only the system with this CSID.', value: 'required' },
    NODE: { help: 'Shows only the system with this name.', value: 'required' },
    SCS: { help: "Shows SCS's view in its place: the system blocks." },
  },
  *show(session, command) {
    if (command.has('SCS')) return yield* systemBlockLines(session);
    const club = session.at(CLUB, session.cell('CLU$GL_CLUB'));
    const [csid, node] = [command.value('CSID'), command.value('NODE')];
    const systems = queueAt(session.system, club.address)
      .map((address) => session.at(CSB, address))
      .filter(
        (csb) => (!csid || csb.csid === evaluate(session, csid)) && (!node || csb.name === node),
      );
    if (systems.length === 0) throw sdaError('NOSUCHNODE, no such system is known');
    if (!csid && !node) {
      const rows = systems.map((csb) => [
        hex(csb.address),
        printable(csb.name),
        hex(csb.csid),
        csb.votes,
        csbState(club, csb),
        csbStatus(csb),
      ]);
      yield* title('VAXcluster data structures');
      yield* table(['Address', 'Node', 'CSID', 'Votes', 'State', 'Status'], rows);
      yield* clubLines(club);
    }
    for (const csb of systems) yield* csbLines(club, csb);
  },
};

function connectionLines(session: Session, pb: Pb): string[] {
  const cdt = session.at(CDT, pb.cdt);
  return [
    ...title(`Connection descriptor table (CDT) ${hex(cdt.address)}`),
    ...twoColumns([
      ['State', codeName(CONNECTION_STATE, cdt.state)],
      ['Remote node', nodeOf(session, pb)],
      ['PB address', hex(cdt.pb)],
      ['CSB address', hex(cdt.owner)],
      ['Send credits', cdt.sendCredits],
      ['Credits to return', cdt.creditsToReturn],
      ['Messages waiting for credit', cdt.waitingCount],
    ]),
  ];
}

export const showConnections: SdaCommand = {
  name: 'SHOW CONNECTIONS',
  help: 'Shows the SCS connections to other nodes, with their credits.',
  qualifiers: {
    ADDRESS: { help: 'Shows only the connection whose CDT is here.', value: 'required' },
  },
  *show(session, command) {
    const address = command.value('ADDRESS');
    const paths = pathBlocks(session).filter(
      ({ cdt }) => cdt !== 0 && (!address || cdt === evaluate(session, address)),
    );
    if (address && paths.length === 0) throw sdaError(`NOTCDT, there is no CDT at ${address}`);
    const rows = paths.map((pb) => [
      hex(pb.cdt),
      SYSAP,
      codeName(CONNECTION_STATE, session.at(CDT, pb.cdt).state).toLowerCase(),
      nodeOf(session, pb),
    ]);
    yield* title('CDT summary page');
    yield* table(['CDT Address', 'Local Process', 'State', 'Remote Node'], rows);
    for (const pb of paths) yield* connectionLines(session, pb);
  },
};

function* portLines(session: Session, pdt: Pdt): Display {
  yield* title(`Port descriptor table (PDT) ${hex(pdt.address)}: PAA0`);
  yield* twoColumns([
    ['Known ports', hex(pdt.knownPorts, 4)],
    ['Polls sent', pdt.pollSerial],
    ['Packets sent', pdt.packetsSent],
    ['Packets received', pdt.packetsReceived],
    ['Packets resent', pdt.packetsResent],
    ['Messages sent', pdt.messagesSent],
    ['Messages received', pdt.messagesReceived],
    ['Waits for credit', pdt.creditWaits],
    ['Duplicates', pdt.duplicate],
    ['From an old incarnation', pdt.stale],
    ['Malformed', pdt.malformed],
    ['Overruns', pdt.overrun],
  ]);
  const rows = pathBlocks(session).map((pb) => [
    hex(pb.address),
    pb.port,
    nodeOf(session, pb),
    codeName(CIRCUIT_STATE, pb.state).toLowerCase(),
    ...[1, 2].map((path) =>
      pb.state === CIRCUIT_STATE.OPEN && (pb.badPaths & path) === 0 ? 'good' : 'bad',
    ),
    pb.nextSequence,
    pb.expectedSequence,
    queueAt(session.system, pb.address + PB.offset.unacknowledged).length,
  ]);
  yield* title('Path blocks');
  yield* table(
    ['PB', 'Port', 'Node', 'Circuit', 'Path A', 'Path B', 'Next sent', 'Next due', 'Unacked'],
    rows,
  );
}

export const showPorts: SdaCommand = {
  name: 'SHOW PORTS',
  help: "Shows the CI port's counters, and its virtual circuit to each other port.",
  qualifiers: { ADDRESS: { help: 'Shows the port whose PDT is here.', value: 'required' } },
  show(session, command) {
    const [pdt, address] = [portOf(session), command.value('ADDRESS')];
    if (address && evaluate(session, address) !== pdt.address)
      throw sdaError(`NOTPDT, there is no PDT at ${address}`);
    return portLines(session, pdt);
  },
};
