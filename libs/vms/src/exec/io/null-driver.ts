// NL: swallows every write, and is always at its end.
import { DEVICE_CLASS, DEVICE_TYPE, SS, UCB } from '../../defs';
import type { Executive } from '../executive';
import { completeRequest } from './completion';
import { type Decision, DEV, type Driver } from './driver';
import { everyRead, everyWrite, sizeIn } from './functions';

const read: Decision = ({ frame, irp }) => completeRequest(frame.exec, irp, SS.ENDOFFILE);

const NULL_DRIVER: Driver = {
  name: 'NLDRIVER',
  functions: {
    ...everyRead(read),
    ...everyWrite(({ frame, irp, parameters: [, size] }) =>
      completeRequest(frame.exec, irp, SS.NORMAL, sizeIn(size)),
    ),
    READPROMPT: read,
    WRITEOF: ({ frame, irp }) => completeRequest(frame.exec, irp, SS.NORMAL),
  },
};

export function addNullDevice({ devices }: Executive): void {
  Object.assign(devices.addUnit(devices.addController('NLA', NULL_DRIVER), 0, UCB), {
    deviceClass: DEVICE_CLASS.MAILBOX,
    deviceType: DEVICE_TYPE.NULL,
    bufferBytes: 512,
    characteristics: DEV.REC | DEV.SHR | DEV.AVL | DEV.MBX | DEV.IDV | DEV.ODV,
  });
}
