// SET CLUSTER: asks the connection manager for a transition to another quorum, and waits for it.
import { type Command, integerIn } from '../../cli';
import { cnxmanFacility } from '../../cnxman';
import { PRV, SS, VmsError } from '../../defs';
import { delay, intervalOfMs } from '../../exec';
import { failure } from '../../rtl';

const HIGHEST_QUORUM = 2048;
const LOOK_MS = 20;

export const setCluster: Command = {
  name: 'SET CLUSTER',
  help: "Changes the whole cluster's quorum. It needs OPER privilege.",
  qualifiers: {
    QUORUM: {
      help: 'The new quorum, kept between a majority of the votes present and all of them. With no value, that majority.',
      value: 'optional',
    },
  },
  *run(frame, command) {
    if (!command.has('QUORUM')) {
      throw failure('%SET-E-NOQUAL, say what to set, as in SET CLUSTER/QUORUM=2', SS.BADPARAM);
    }
    const wanted = integerIn(command.value('QUORUM') || '1', 1, HIGHEST_QUORUM);
    if (!frame.hasPrivilege(PRV.OPER)) throw new VmsError(SS.NOOPER);
    const manager = frame.exec.stateOf(cnxmanFacility);
    if (!manager.requestQuorum(wanted, false)) {
      throw failure('%SET-E-NOCLUSTER, this node is not a VAXcluster member', SS.DEVOFFLINE);
    }
    while (manager.quorumRequest() === 'pending') yield* delay(frame, intervalOfMs(LOOK_MS));
    if (manager.quorumRequest() === 'lapsed') {
      throw failure('%SET-E-NOTSET, the members could not agree on a transition', SS.ABORT);
    }
  },
};
