// $CREMBX and $DELMBX, and the subroutines with which the system writes to a mailbox.
import {
  MAILBOX_UCB,
  type MailboxUcb,
  PRV,
  SS,
  succeeded,
  UCB,
  type Ucb,
  VmsError,
} from '../../defs';
import { checkAvailable } from '../io/access';
import { assign, freeChannel, unitOf, verifyChannel } from '../io/channels';
import { IO_MUTEX } from '../io/devices';
import { isMailbox } from '../io/driver';
import { unitIn } from '../io/routines';
import { isValidName } from '../names/logical-names';
import { hashOf } from '../names/name-block';
import { mayChange, type NameTable } from '../names/tables';
import {
  type Facility,
  kernelService,
  retriedService,
  type Routine,
  subroutine,
} from '../routines/facility';
import type { Frame } from '../routines/frame';
import { withMutex } from '../sched/mutexes';
import { mailboxDriver } from './driver';
import {
  createMailbox,
  deleteIfUnwanted,
  findMailbox,
  MAILBOX_CELLS,
  MAILBOX_STATUS,
} from './mailboxes';
import { sendDeviceMessage, sendMessage } from './messages';

const MAX_QUOTA_BYTES = 60_000;

interface Name {
  readonly text: string;
  readonly table: NameTable;
}

function readName(frame: Frame, descriptor: number, isPermanent: boolean): Name | undefined {
  if (descriptor === 0) return undefined;
  const text = frame.memory.readString(descriptor);
  const tableName = isPermanent ? 'LNM$PERMANENT_MAILBOX' : 'LNM$TEMPORARY_MAILBOX';
  const [table] = frame.exec.logicalNames.tablesNamed(tableName);
  if (!isValidName(text)) throw new VmsError(SS.IVLOGNAM);
  if (!table) throw new VmsError(SS.IVLOGTAB);
  return { text, table };
}

function existingMailbox({ exec }: Frame, { text, table }: Name): Ucb | undefined {
  const translation = exec.logicalNames.find(text, [table])?.entry.translation ?? '';
  const unit = /^_?MBA(\d+):?$/.exec(translation)?.[1];
  return unit === undefined ? undefined : findMailbox(exec, Number(unit));
}

function giveName(frame: Frame, mailbox: MailboxUcb, { text, table }: Name, mode: number): number {
  const { devices, logicalNames } = frame.exec;
  if (!mayChange(frame, table)) return SS.NOPRIV;
  mailbox.nameHash = hashOf(text);
  return logicalNames.define(table, text, `${devices.nameOf(mailbox)}:`, mode);
}

/** A temporary mailbox is charged to its creator's job, for all the messages that it could hold. */
function newMailbox(frame: Frame, isPermanent: boolean, name: Name | undefined): Ucb {
  const [, , maxMessage, quota, protection, mode] = frame.arguments();
  const { exec, pcb } = frame;
  const jib = exec.processes.jobOf(pcb);
  const maxMessageBytes = maxMessage || exec.parameters.DEFMBXMXMSG;
  const quotaBytes = quota || Math.max(exec.parameters.DEFMBXBUFQUO, maxMessageBytes);
  const charge = isPermanent ? 0 : quotaBytes + MAILBOX_UCB.lengthBytes;
  if (!frame.hasPrivilege(isPermanent ? PRV.PRMMBX : PRV.TMPMBX)) throw new VmsError(SS.NOPRIV);
  if (Math.max(maxMessageBytes, quotaBytes) > MAX_QUOTA_BYTES) throw new VmsError(SS.BADPARAM);
  if (charge > jib.bytesLeft) throw new VmsError(SS.EXQUOTA);

  const mailbox = createMailbox(exec, { maxMessageBytes, quotaBytes, protection });
  exec.devices.rightsOf(mailbox).ownerUic = pcb.uic;
  Object.assign(mailbox, { deviceStatus: 0, bytesCharged: charge, chargedPid: jib.masterPid });
  jib.bytesLeft -= charge;
  const status = name ? giveName(frame, mailbox, name, frame.maximizedMode(mode)) : SS.NORMAL;
  if (!succeeded(status)) {
    deleteIfUnwanted(exec, mailbox);
    throw new VmsError(status);
  }
  if (isPermanent) mailbox.deviceStatus = MAILBOX_STATUS.PRMMBX;
  return mailbox;
}

/** If the name already means a mailbox, this only assigns a channel, so either partner may come first. */
function createAndAssign(frame: Frame): Routine<number> {
  const [flags, channelAddress, , , , mode, nameAddress] = frame.arguments();
  const isPermanent = (flags & 1) === 1;
  frame.memory.requireWritable(channelAddress, 2);
  return withMutex(frame, IO_MUTEX, 'write', () => {
    const name = readName(frame, nameAddress, isPermanent);
    const channel = freeChannel(frame);
    const existing = name && existingMailbox(frame, name);
    if (existing) checkAvailable(frame, existing);
    const mailbox = existing ?? newMailbox(frame, isPermanent, name);
    assign(frame, channel, mailbox, frame.maximizedMode(mode));
    frame.memory.writeWord(channelAddress, channel);
    return SS.NORMAL;
  });
}

function markForDeletion(frame: Frame): number {
  const { exec } = frame;
  const ucb = unitOf(exec, verifyChannel(exec, frame.argument(0), frame.callerMode));
  if (!isMailbox(ucb)) return SS.DEVNOTMBX;
  if ((ucb.deviceStatus & MAILBOX_STATUS.PRMMBX) === 0) return SS.NORMAL;
  if (!frame.hasPrivilege(PRV.PRMMBX)) return SS.NOPRIV;
  ucb.deviceStatus |= MAILBOX_STATUS.DELMBX;
  return SS.NORMAL;
}

export const mailboxFacility: Facility = {
  name: 'MAILBOXES',
  cells: [MAILBOX_CELLS],
  routines: {
    EXE$CREMBX: retriedService(7, createAndAssign),
    EXE$DELMBX: kernelService(1, markForDeletion),
    /** Takes the message's size in R3, its address in R4, and the mailbox's UCB in R5. */
    EXE$WRTMAILBOX: subroutine((frame) => {
      const { exec, registers, memory } = frame;
      if (!isMailbox(unitIn(frame))) return SS.DEVNOTMBX;
      const bytes = memory.readBytes(registers[4] >>> 0, registers[3] & 0xffff);
      return sendMessage(exec, unitIn(frame), bytes);
    }),
    /** Takes the mailbox's UCB in R3, the message type in R4, and the device's UCB in R5. */
    EXE$SNDEVMSG: subroutine((frame) => {
      const { exec, registers } = frame;
      const mailbox = UCB.at(exec.memory, registers[3] >>> 0);
      if (!isMailbox(mailbox)) return SS.DEVNOTMBX;
      return sendDeviceMessage(exec, mailbox, registers[4] & 0xffff, unitIn(frame));
    }),
  },
  start(exec) {
    exec.cells(MAILBOX_CELLS).ddb = exec.devices.addController('MBA', mailboxDriver(exec)).address;
  },
};
