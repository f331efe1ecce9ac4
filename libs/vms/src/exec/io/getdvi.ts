// $GETDVI, and the older $GETCHN and $GETDEV: what the I/O database says of one unit.
import {
  DEVICE_BITS,
  DIB,
  DVI,
  PAGE_LENGTH_SHIFT,
  SS,
  TERMINAL2_BITS,
  TERMINAL_BITS,
  textOf,
  type Ucb,
  VmsError,
} from '../../defs';
import { volumeOn } from '../disk/volume';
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
  DEVCHAR2: (ucb) => ucb.characteristics2,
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
  MAXBLOCK: (ucb, exec) => volumeOn(ucb, exec).totalBlocks,
  FREEBLOCKS: (ucb, exec) => volumeOn(ucb, exec).freeBlocks,
  VOLNAM: (ucb, exec) => volumeOn(ucb, exec).label,
  DEVNAM: (ucb, { devices }) => `_${devices.nameOf(ucb)}:`,
  FULLDEVNAM: fullName,
  ALLDEVNAM: fullName,
  TT_PAGE: (ucb) => ofTerminal(ucb, ucb.dependent >>> PAGE_LENGTH_SHIFT),
  ...bitReaders('', DEVICE_BITS, (ucb) => ucb.characteristics),
  ...bitReaders('TT_', TERMINAL_BITS, (ucb) => ofTerminal(ucb, ucb.dependent)),
  ...bitReaders('TT_', TERMINAL2_BITS, (ucb) => ofTerminal(ucb, ucb.dependent2)),
});

function unitAskedAbout(frame: Frame, channel: number, name: number): Ucb {
  const { exec } = frame;
  if ((channel & 0xffff) !== 0) return unitOf(exec, verifyChannel(exec, channel, frame.callerMode));
  if (name === 0) throw new VmsError(SS.IVDEVNAM);
  return exec.devices.find(frame.memory.readString(name));
}

export function getDeviceInformation(frame: Frame): Routine<number> {
  const request = beginItemRequest(frame);
  return withMutex(frame, IO_MUTEX, 'read', () => {
    const ucb = unitAskedAbout(frame, frame.argument(1), frame.argument(2));
    return answerItemList(
      frame,
      (code) => ITEMS.get(code & ~SECONDARY)?.(ucb, frame.exec),
      request,
    );
  });
}

/** Builds the block on the kernel stack. */
function informationBlock(frame: Frame, ucb: Ucb): string {
  const { exec } = frame;
  const { memory } = exec.control;
  const { characteristics, deviceClass, deviceType, bufferBytes, dependent, unit } = ucb;
  const { ownerUic, protection } = exec.devices.rightsOf(ucb);
  const dib = Object.assign(DIB.at(memory, frame.allocate(new Uint8Array(DIB.lengthBytes))), {
    ...{ characteristics, deviceClass, deviceType, bufferBytes, dependent, unit },
    ...{ ownerUic, protection, errorCount: ucb.errorCount, operationCount: ucb.operationCount },
    ownerPid: ownerOf(exec, ucb)?.extendedPid ?? 0,
    nameOffset: DIB.offset.name,
    name: exec.devices.controllerOf(ucb).name,
    blockCount: volumeOn(ucb, exec).totalBlocks,
  });
  return textOf(memory.readBytes(dib.address, DIB.lengthBytes));
}

/** After the unit come a length and a buffer for its primary characteristics, and for its secondary. */
export function getInformationBlocks(frame: Frame, by: 'channel' | 'name'): Routine<number> {
  const [unit, ...outputs] = frame.arguments();
  return withMutex(frame, IO_MUTEX, 'read', () => {
    if (by === 'channel' && (unit & 0xffff) === 0) return SS.IVCHAN;
    const ucb = by === 'channel' ? unitAskedAbout(frame, unit, 0) : unitAskedAbout(frame, 0, unit);
    const block = informationBlock(frame, ucb);
    const store = (lengthAddress: number, buffer: number): number =>
      buffer === 0 ? SS.NORMAL : frame.memory.writeString(buffer, lengthAddress, block);
    return Math.max(store(outputs[0], outputs[1]), store(outputs[2], outputs[3]));
  });
}
