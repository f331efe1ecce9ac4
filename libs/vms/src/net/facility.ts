// DECnet's place in the system image. To follow one link, read driver.ts, then links.ts, and then
// processes/network, where NETACP finds or makes a process for the other end.
import { Mode } from '@vaxcluster/vax';
import { SS, VmsError } from '../defs';
import {
  type Executive,
  type Facility,
  type Frame,
  procedure,
  type Routine,
  subroutine,
  SYSTEM_IDENTITY,
} from '../exec';
import { connectBlockFor } from './connect-block';
import { NETWORK_CELLS } from './links';
import { LogicalLink } from './logical-link';
import { Network } from './network';

/** The rest of a $ASSIGN that names a task. It waits in its caller's mode, where Ctrl/Y can get in. */
function* assignToTask(frame: Frame): Routine<number> {
  const [name, channelAddress, mode, mailbox] = frame.arguments();
  const connectBlock = connectBlockFor(frame.exec, frame.memory.readString(name)) ?? '';
  const link = yield* LogicalLink.open(frame, connectBlock, frame.maximizedMode(mode), mailbox);
  frame.memory.writeWord(channelAddress, link.channel);
  return SS.REMOTE;
}

export const netFacility: Facility<Network> = {
  name: 'NETDRIVER',
  cells: [NETWORK_CELLS],
  routines: {
    NET$LOOP: subroutine((_, { links }) => links.circuits.serveLoop()),
    NET$ASSIGN: procedure(assignToTask),
  },
  start(exec) {
    const network = new Network(exec);
    exec.devices.isNetworkName = (name): boolean => connectBlockFor(exec, name) !== undefined;
    exec.onRundown(({ pcb }, mode) => {
      if (mode === Mode.kernel) network.forgetProcess(pcb);
    });
    return network;
  },
};

/** Makes whichever of NETACP and REMACP is not running. If there is no room, the console is told. */
export function startNetwork(exec: Executive): void {
  const { cells } = exec.stateOf(netFacility).links;
  const priority = exec.parameters.ACP_BASEPRIO;
  function create(name: string): number {
    try {
      return exec.processes.create({ ...SYSTEM_IDENTITY, name, priority, start: `${name}$START` })
        .pid;
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
      exec.terminals.print(`%RUN-F-CREPRC, there is no room for the process ${name}`);
      return 0;
    }
  }
  exec.logicalNames.define('system', 'SYS$NODE', `${exec.parameters.SCSNODE}::`, Mode.executive);
  cells.acpPid ||= create('NETACP');
  cells.remoteAcpPid ||= create('REMACP');
}
