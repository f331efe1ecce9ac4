// What a device driver gives the executive. A request goes through these steps:
//
//   $QIO       checks what is the same for every device, and builds the IRP     process, kernel mode
//   decision   the driver's FDT routine checks the rest, and takes the data     process, kernel mode
//   start I/O  sets the device going, once the unit is free                     fork IPL
//   interrupt  the device is done, and the driver forks                         device IPL
//   fork       posts the IRP, and starts the next                               fork IPL
//   IOPOST     makes the IRP a special kernel AST                               IPL 4
//   the AST    delivers data, status, event flag and the caller's AST           process, IPL 2
import {
  DEVICE2_BITS,
  DEVICE_BITS,
  DEVICE_CLASS,
  DEVICE_TYPE,
  type IO_FUNCTION,
  type Irp,
  masksOf,
  type Ucb,
  UCB_STATUS_BITS,
} from '../../defs';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';

export const DEV = masksOf(DEVICE_BITS);
export const DEV2 = masksOf(DEVICE2_BITS);
export const UCB_STATUS = masksOf(UCB_STATUS_BITS);

export const isA = (ucb: Ucb, characteristics: number): boolean =>
  (ucb.characteristics & characteristics) !== 0;

export const isMailbox = ({ deviceClass, deviceType }: Ucb): boolean =>
  deviceClass === DEVICE_CLASS.MAILBOX && deviceType === DEVICE_TYPE.MBX;

export interface Request {
  readonly frame: Frame;
  readonly irp: Irp;
  readonly ucb: Ucb;
  /** P1 to P6. */
  readonly parameters: readonly number[];
}

/**
 * A function decision routine. It may refuse by throwing before it has queued anything; otherwise it
 * must see that the request is completed.
 */
export type Decision = (request: Request) => Routine | void;

export interface Driver {
  readonly name: string;
  /** The function decision table. Any other function is SS$_ILLIOFUNC. */
  readonly functions: { readonly [Name in keyof typeof IO_FUNCTION]?: Decision };
  /** For a driver that takes its requests one at a time, from {@link queueForUnit}. */
  startIo?(ucb: Ucb, irp: Irp): void;
  /** Called by the scan that runs once a second, when the unit's due time has come. */
  timeOut?(ucb: Ucb): void;
  /** Its reads and writes use the caller's own pages, as direct-io.ts describes. */
  readonly isDirect?: boolean;
  /** Ends the process's requests on a channel as soon as it can, and forgets the channel. */
  cancel?(ucb: Ucb, pid: number, channel: number): void;
  /** At IPL$_POWER, after a warm restart: starts again whatever the failure cut short. */
  recoverPower?(ucb: Ucb): void;
  /** For a unit that is a template: makes the new unit to which $ASSIGN gives a channel instead. */
  clone?(frame: Frame): Ucb;
  /** The unit's last channel has gone. */
  close?(ucb: Ucb): void;
}

export const isFrom = (irp: Irp, pid: number, channel: number): boolean =>
  irp.pid === pid && irp.channel === channel;
