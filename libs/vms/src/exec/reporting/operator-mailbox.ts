// OPCOM's mailbox, MBA2, and the two ways into it: $SNDOPR for programs, and tellOperator for the system.
// The mailbox is there from the start, so what is sent during start-up waits for OPCOM. After that,
// nothing is kept for an OPCOM that is not running, since it would only tie up pool.
import {
  bytesOf,
  defineCells,
  long,
  MAX_OPERATOR_MESSAGE_BYTES,
  OPC,
  OPERATOR_CLASS_BITS,
  OPERATOR_MESSAGE,
  OPERATOR_REQUEST,
  OPERATOR_SENDER,
  type OperatorClass,
  PRV,
  RSN,
  SS,
  UCB,
  type Ucb,
  VmsError,
} from '../../defs';
import type { Executive } from '../executive';
import { mayAccess } from '../io/access';
import { unitOf, verifyChannel } from '../io/channels';
import { isMailbox } from '../io/driver';
import { createMailbox } from '../mailbox/mailboxes';
import { asMailbox, discardMessage, messagesIn, sendMessage } from '../mailbox/messages';
import { DENY } from '../process/protection';
import { type Facility, kernelService } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { flipPriority } from '../sched/priority-queues';

export const OPERATOR_MAILBOX_BYTES = 2560;
const UNIT = 2;
const QUOTA_BYTES = 32_768;
const SYSTEM_ONLY = 0xfff0;
const { TERME, LOGI, REPLY, STATUS } = OPERATOR_REQUEST;
const OPERATORS_OWN: readonly number[] = [TERME, LOGI, REPLY, STATUS];

export const OPERATOR_CELLS = defineCells({
  mailbox: [long, 'SYS$GL_OPRMBX'],
  /** OPCOM's. */
  pid: [long, 'OPC$GL_PID'],
  /** The requests that wait for an answer, as OPCOM last counted them. */
  pendingCount: [long, 'OPC$GL_PENDING'],
});

export function operatorMailbox(exec: Executive): Ucb {
  return UCB.at(exec.memory, exec.cells(OPERATOR_CELLS).mailbox);
}

export function isOpcomRunning(exec: Executive): boolean {
  const { pid } = exec.cells(OPERATOR_CELLS);
  return pid !== 0 && exec.processes.withPid(pid) !== undefined;
}

/** From any context. `type` is an OPERATOR_MESSAGE. A full mailbox loses it. */
export function postToOpcom(exec: Executive, type: number, body: ArrayLike<number> = []): void {
  if (!isOpcomRunning(exec) && exec.terminals.acceptsLogins) return;
  const message = new Uint8Array(2 + body.length);
  message.set([type & 0xff, type >>> 8]);
  message.set(body, 2);
  sendMessage(exec, operatorMailbox(exec), message);
}

/** At the end of a start-up that has not started OPCOM. */
export function dropUnheardNotices(exec: Executive): void {
  if (isOpcomRunning(exec)) return;
  const mailbox = asMailbox(operatorMailbox(exec));
  for (const message of messagesIn(mailbox)) discardMessage(exec, mailbox, message);
}

export interface Notice {
  /** @default ['CENTRAL'] */
  readonly classes?: readonly OperatorClass[];
  /** Who it is said to be from. Without one, it is shown as it is, and on this node only. */
  readonly username?: string;
}

/** From any context: has OPCOM show and log a message. */
export function tellOperator(exec: Executive, text: string, notice: Notice = {}): void {
  const { classes = ['CENTRAL'], username = '' } = notice;
  const mask = classes.reduce((all, name) => all | (1 << OPERATOR_CLASS_BITS[name]), 0);
  const rest = bytesOf(`${username}\0${text.slice(0, MAX_OPERATOR_MESSAGE_BYTES)}`);
  postToOpcom(exec, OPERATOR_MESSAGE.NOTICE, [mask, mask >>> 8, mask >>> 16, 0, ...rest]);
}

function replyUnitOf(frame: Frame, channel: number): number {
  if ((channel & 0xffff) === 0) return 0;
  const ucb = unitOf(frame.exec, verifyChannel(frame.exec, channel, frame.callerMode));
  if (!isMailbox(ucb)) throw new VmsError(SS.DEVNOTMBX);
  if (!mayAccess(frame, ucb, DENY.write)) throw new VmsError(SS.NOPRIV);
  return ucb.unit;
}

function sendToOperator(frame: Frame): number | void {
  const { exec, pcb, memory } = frame;
  const text = memory.readString(frame.argument(0));
  const replyUnit = replyUnitOf(frame, frame.argument(1));
  if (text.length === 0 || text.length > MAX_OPERATOR_MESSAGE_BYTES) return SS.BADPARAM;
  if (OPERATORS_OWN.includes(text.charCodeAt(0)) && !frame.hasPrivilege(PRV.OPER)) return SS.NOPRIV;
  if (!isOpcomRunning(exec)) return OPC.NOPERATOR;

  const { username, account } = exec.processes.jobOf(pcb);
  const address = frame.allocate(new Uint8Array(OPERATOR_SENDER.lengthBytes));
  Object.assign(OPERATOR_SENDER.at(exec.control.memory, address), {
    ...{ replyUnit, username, account, privileges: pcb.privileges, uic: pcb.uic },
    type: OPERATOR_MESSAGE.OPRQST,
    priority: flipPriority(pcb.basePriority),
  });
  const sender = exec.control.memory.readBytes(address, OPERATOR_SENDER.lengthBytes);
  const message = Uint8Array.of(...sender, ...bytesOf(text));
  const status = sendMessage(exec, operatorMailbox(exec), message, pcb);
  return status === SS.MBFULL ? frame.retryWhenAvailable(RSN.MAILBOX, status) : status;
}

export const operatorMailboxFacility: Facility = {
  name: 'OPERATOR_MAILBOX',
  cells: [OPERATOR_CELLS],
  routines: { EXE$SNDOPR: kernelService(2, sendToOperator) },
  start(exec) {
    const cells = exec.cells(OPERATOR_CELLS);
    const options = { maxMessageBytes: OPERATOR_MAILBOX_BYTES, quotaBytes: QUOTA_BYTES };
    cells.mailbox = createMailbox(exec, {
      ...options,
      protection: SYSTEM_ONLY,
      unit: UNIT,
    }).address;
    // A request lapses with its reply mailbox, which this rundown may just have deleted.
    exec.onRundown(() => {
      if (cells.pendingCount > 0 && isOpcomRunning(exec))
        postToOpcom(exec, OPERATOR_MESSAGE.REVIEW);
    });
  },
};
