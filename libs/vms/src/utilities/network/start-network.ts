// START/NETWORK, for a node whose NETACP or REMACP has been stopped.
import type { Command } from '../../cli';
import { PRV, SS, VmsError } from '../../defs';
import { startNetwork } from '../../net';

export const startNetworkCommand: Command = {
  name: 'START/NETWORK',
  help: 'Starts NETACP and REMACP, unless they are running. It needs OPER.',
  *run(frame) {
    if (!frame.hasPrivilege(PRV.OPER)) throw new VmsError(SS.NOPRIV);
    startNetwork(frame.exec);
    yield;
  },
};
