// SHOW CLUSTER: this node's view of the cluster, read from its CSBs, path blocks and CLUB.
import { type Command, integerIn, type ParsedCommand } from '../../cli';
import { type ClusterStatus, cnxmanFacility, type MemberStatus } from '../../cnxman';
import { hex, VMS_VERSION } from '../../defs';
import {
  delay,
  type Executive,
  formatTime,
  type Frame,
  intervalOfMs,
  type Routine,
} from '../../exec';
import { putLines, unsupported } from '../../rtl';
import { display, OUTPUT_QUALIFIER } from '../file-access';
import { type Classes, classTable, type Column } from './class-table';

const TITLE_COLUMNS = 79;
const LONGEST_INTERVAL_SECONDS = 3600;

const SYSTEMS: readonly Column<MemberStatus>[] = [
  { heading: 'NODE', width: 6, valueOf: ({ name }) => name },
  { heading: 'SOFTWARE', valueOf: () => `VMS ${VMS_VERSION}` },
];
const STATUS: Column<MemberStatus> = { heading: 'STATUS', width: 7, valueOf: (row) => row.status };

const CLUSTER: readonly Column<ClusterStatus>[] = [
  { heading: 'CL_QUORUM', valueOf: ({ quorum }) => quorum },
  { heading: 'CL_VOTES', valueOf: ({ votes }) => votes },
  { heading: 'CL_QDVOTES', valueOf: ({ diskVotes }) => diskVotes },
  { heading: 'CL_MEMBERS', valueOf: ({ members }) => members.length },
];

function allClasses({ paths }: ClusterStatus): Classes<MemberStatus> {
  const pathColumn = (heading: string, path: 'a' | 'b'): Column<MemberStatus> => ({
    heading,
    valueOf(row): string {
      const circuit = paths.find(({ port }) => port === row.port);
      return circuit ? (circuit[path] ? 'GOOD' : 'BAD') : '';
    },
  });
  return {
    SYSTEMS: [...SYSTEMS, { heading: 'SYS_ID', valueOf: ({ systemId }) => systemId }],
    MEMBERS: [
      { heading: 'CSID', valueOf: ({ csid }) => hex(csid) },
      { heading: 'VOTES', valueOf: ({ votes }) => votes },
      STATUS,
    ],
    CIRCUITS: [
      { heading: 'RPORT', valueOf: ({ port }) => port ?? '' },
      pathColumn('A', 'a'),
      pathColumn('B', 'b'),
    ],
  };
}

function tables(exec: Executive, isFull: boolean): string[] {
  const status = exec.stateOf(cnxmanFacility).status();
  const systems = [...status.members, ...status.nonMembers];
  if (!isFull) return classTable({ SYSTEMS, MEMBERS: [STATUS] }, systems);
  return [...classTable(allClasses(status), systems), ...classTable({ CLUSTER }, [status])];
}

function title({ parameters, timers }: Executive): string {
  const view = `View of Cluster from system ID ${parameters.SCSSYSTEMID}  node: ${parameters.SCSNODE}`;
  const time = formatTime(timers.now)?.slice(0, -3) ?? '';
  return view + time.padStart(TITLE_COLUMNS - view.length);
}

function* watch(frame: Frame, command: ParsedCommand): Routine {
  const seconds = integerIn(command.value('INTERVAL') ?? '1', 1, LONGEST_INTERVAL_SECONDS);
  for (let shown = ''; ; yield* delay(frame, intervalOfMs(1000 * seconds))) {
    const lines = tables(frame.exec, command.has('FULL'));
    if (lines.join() !== shown) yield* putLines(frame, [title(frame.exec), ...lines]);
    shown = lines.join();
  }
}

export const showCluster: Command = {
  name: 'SHOW CLUSTER',
  help: 'Lists the systems that this node knows, and which of them are members of its cluster.',
  qualifiers: {
    CONTINUOUS: { help: 'Shows the cluster again whenever it has changed, until Ctrl/Y.' },
    FULL: { help: 'Adds CSIDs, votes, the state of both CI paths, and quorum.' },
    INTERVAL: { help: 'Seconds between looks, with /CONTINUOUS. Default: 1.', value: 'required' },
    OUTPUT: OUTPUT_QUALIFIER,
  },
  run(frame, command) {
    const output = command.value('OUTPUT');
    if (!command.has('CONTINUOUS')) {
      const lines = [title(frame.exec), ...tables(frame.exec, command.has('FULL'))];
      return display(frame, 'SHOW', output, lines);
    }
    if (output !== undefined) throw unsupported('/OUTPUT with /CONTINUOUS');
    return watch(frame, command);
  },
};
