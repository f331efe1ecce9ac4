// $GETDVI: what the I/O database says of one unit.
import {
  DEVICE_BITS,
  DEVICE_CLASS,
  DISK_UCB,
  DVI,
  PAGE_LENGTH_SHIFT,
  SS,
  TERMINAL2_BITS,
  TERMINAL_BITS,
  type Ucb,
  VmsError,
} from '../../defs';
import type { Executive } from '../executive';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { answerItemList, beginItemRequest, itemTable, type ItemValue } from '../routines/item-list';
import { withMutex } from '../sched/mutexes';
import { ownerOf } from './access';
import { unitOf, verifyChannel } from './channels';
import { IO_MUTEX } from './devices';
import { DEV, isA } from './driver';

type Reader = (ucb: Ucb, exec: Executive) => ItemValue;

/** No device here is spooled, so its secondary characteristics are its primary ones. */
const SECONDARY = 1;

const ofTerminal = (ucb: Ucb, value: number): number => (isA(ucb, DEV.TRM) ? value : 0);

function bitReaders<Name extends string, Prefix extends string>(
  prefix: Prefix,
  bits: Readonly<Record<Name, number>>,
  read: (ucb: Ucb) => number,
): Record<`${Prefix}${Name}`, Reader> {
  const readers = Object.entries<number>(bits).map(([name, bit]): [string, Reader] => [
    prefix + name,
    (ucb) => (read(ucb) >>> bit) & 1,
  ]);
  return Object.fromEntries(readers) as Record<`${Prefix}${Name}`, Reader>;
}

/** A mailbox has no node in its name, and nor has the cluster disk, which is every node's. */
const fullName: Reader = (ucb, { devices, parameters }) =>
  `_${isA(ucb, DEV.MBX | DEV.DIR) ? '' : `${parameters.SCSNODE}$`}${devices.nameOf(ucb)}:`;

const ITEMS = itemTable<keyof typeof DVI, Reader>(DVI, {
  DEVCHAR: (ucb) => ucb.characteristics,
  DEVCLASS: (ucb) => ucb.deviceClass,
  DEVTYPE: (ucb) => ucb.deviceType,
  DEVBUFSIZ: (ucb) => ucb.bufferBytes,
  DEVDEPEND: (ucb) => ucb.dependent,
  DEVDEPEND2: (ucb) => ucb.dependent2,
  UNIT: (ucb) => ucb.unit,
  PID: (ucb, exec) => ownerOf(exec, ucb)?.extendedPid ?? 0,
  OWNUIC: (ucb, { devices }) => devices.rightsOf(ucb).ownerUic,
  VPROT: (ucb, { devices }) => devices.rightsOf(ucb).protection,
  ERRCNT: (ucb) => ucb.errorCount,
  OPCNT: (ucb) => ucb.operationCount,
  REFCNT: (ucb) => ucb.referenceCount,
  STS: (ucb) => ucb.status,
  DEVSTS: (ucb) => ucb.deviceStatus,
  MAXBLOCK: ({ deviceClass, memory, address }) =>
    deviceClass === DEVICE_CLASS.DISK ? DISK_UCB.at(memory, address).blockCount : 0,
  DEVNAM: (ucb, { devices }) => `_${devices.nameOf(ucb)}:`,
  FULLDEVNAM: fullName,
  ALLDEVNAM: fullName,
  TT_PAGE: (ucb) => ofTerminal(ucb, ucb.dependent >>> PAGE_LENGTH_SHIFT),
  ...bitReaders('', DEVICE_BITS, (ucb) => ucb.characteristics),
  ...bitReaders('TT_', TERMINAL_BITS, (ucb) => ofTerminal(ucb, ucb.dependent)),
  ...bitReaders('TT_', TERMINAL2_BITS, (ucb) => ofTerminal(ucb, ucb.dependent2)),
});

function unitAskedAbout(frame: Frame): Ucb {
  const [, channel, name] = frame.arguments();
  const { exec } = frame;
  if ((channel & 0xffff) !== 0) return unitOf(exec, verifyChannel(exec, channel, frame.callerMode));
  if (name === 0) throw new VmsError(SS.IVDEVNAM);
  return exec.devices.find(frame.memory.readString(name));
}

export function getDeviceInformation(frame: Frame): Routine<number> {
  const request = beginItemRequest(frame);
  return withMutex(frame, IO_MUTEX, 'read', () => {
    const ucb = unitAskedAbout(frame);
    return answerItemList(
      frame,
      (code) => ITEMS.get(code & ~SECONDARY)?.(ucb, frame.exec),
      request,
    );
  });
}
