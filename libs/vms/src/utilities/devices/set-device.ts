// SET DEVICE: the characteristics of a unit that the operator may change.
import type { Command } from '../../cli';
import { PRV, SS, VmsError } from '../../defs';
import { DEV, isA } from '../../exec';
import { display } from '../file-access';

const SETTINGS = { AVAILABLE: DEV.AVL, ERROR_LOGGING: DEV.ELG } as const;

export const setDevice: Command = {
  name: 'SET DEVICE',
  help: "Changes one of this node's devices until the next boot. It needs OPER.",
  parameters: [{ name: 'Device' }],
  qualifiers: {
    AVAILABLE: {
      help: 'With /NOAVAILABLE, nobody may assign a new channel to it. A mounted disk or a mailbox cannot be withdrawn.',
    },
    ERROR_LOGGING: { help: 'With /NOERROR_LOGGING, its errors are counted but not logged.' },
    LOG: { help: 'Says that it is done.' },
  },
  *run(frame, command) {
    if (!frame.hasPrivilege(PRV.OPER)) throw new VmsError(SS.NOOPER);
    const ucb = frame.exec.devices.find(command.parameter(0));
    if (!command.has('AVAILABLE', true) && isA(ucb, DEV.MNT | DEV.MBX))
      throw new VmsError(SS.DEVMOUNT);
    for (const [name, mask] of Object.entries(SETTINGS)) {
      const isSet = command.has(name, isA(ucb, mask));
      ucb.characteristics = (ucb.characteristics & ~mask) | (isSet ? mask : 0);
    }
    const done = `%SET-I-DEVSET, device ${frame.exec.devices.nameOf(ucb)}: is set`;
    if (command.has('LOG')) yield* display(frame, 'SET', undefined, [done]);
  },
};
