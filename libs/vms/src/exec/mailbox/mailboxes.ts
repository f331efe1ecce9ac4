// Making and unmaking mailboxes. A temporary one goes with its last channel, and a permanent one with
// its last channel after $DELMBX.
import {
  DDB,
  type Ddb,
  defineCells,
  DEVICE_CLASS,
  DEVICE_TYPE,
  IPL,
  long,
  MAILBOX_STATUS_BITS,
  MAILBOX_UCB,
  type MailboxUcb,
  masksOf,
  RSN,
  SS,
  type Ucb,
  VmsError,
} from '../../defs';
import type { Executive } from '../executive';
import { MAX_UNIT } from '../io/devices';
import { DEV } from '../io/driver';
import { initQueue } from '../queue';
import { discardMessage, messagesIn } from './messages';

export const MAILBOX_STATUS = masksOf(MAILBOX_STATUS_BITS);
export const MAILBOX_CELLS = defineCells({
  ddb: [long, 'MB$GL_DDB'],
  lastUnit: [long, 'MB$GL_UNIT_SEED'],
});

export interface MailboxOptions {
  readonly maxMessageBytes: number;
  /** Room for all the messages that wait in it. */
  readonly quotaBytes: number;
  /** The bits of what is denied, four each for system, owner, group and world. */
  readonly protection: number;
  /** Only for one that is made at boot. Default: the next that is free. */
  readonly unit?: number;
}

const controller = (exec: Executive): Ddb => DDB.at(exec.memory, exec.cells(MAILBOX_CELLS).ddb);

export function findMailbox(exec: Executive, unit: number): Ucb | undefined {
  return exec.devices.unitsOf(controller(exec)).find((ucb) => ucb.unit === unit);
}

/** Numbers go round, so that a stale one does not soon mean another mailbox. */
function nextUnit(exec: Executive): number {
  const cells = exec.cells(MAILBOX_CELLS);
  const used = new Set(exec.devices.unitsOf(controller(exec)).map(({ unit }) => unit));
  if (used.size >= MAX_UNIT) throw new VmsError(SS.INSFMEM);
  do cells.lastUnit = (cells.lastUnit % MAX_UNIT) + 1;
  while (used.has(cells.lastUnit));
  return cells.lastUnit;
}

/** From any context: a permanent mailbox of the system's, with no name and no channel. */
export function createMailbox(exec: Executive, options: MailboxOptions): MailboxUcb {
  const { maxMessageBytes, quotaBytes, protection, unit = nextUnit(exec) } = options;
  const mailbox = exec.devices.addUnit(controller(exec), unit, MAILBOX_UCB, protection);
  initQueue(exec.memory, mailbox.address);
  return Object.assign(mailbox, {
    forkIpl: IPL.MAILBOX,
    deviceClass: DEVICE_CLASS.MAILBOX,
    deviceType: DEVICE_TYPE.MBX,
    characteristics: DEV.REC | DEV.SHR | DEV.AVL | DEV.MBX | DEV.IDV | DEV.ODV,
    deviceStatus: MAILBOX_STATUS.PRMMBX,
    bufferBytes: maxMessageBytes,
    bytesLeft: quotaBytes,
    quotaBytes,
  });
}

/** For a mailbox that has no channels. */
export function deleteIfUnwanted(exec: Executive, mailbox: MailboxUcb): void {
  if (mailbox.deviceStatus === MAILBOX_STATUS.PRMMBX) return;
  const { devices, processes } = exec;
  const creator = processes.withPid(mailbox.chargedPid);
  for (const message of messagesIn(mailbox)) discardMessage(exec, mailbox, message);
  exec.logicalNames.removeMailboxName(mailbox.nameHash, `${devices.nameOf(mailbox)}:`, creator);
  if (creator) processes.jobOf(creator).bytesLeft += mailbox.bytesCharged;
  exec.scheduler.declareAvailable(RSN.ASTWAIT);
  devices.removeUnit(mailbox);
}
