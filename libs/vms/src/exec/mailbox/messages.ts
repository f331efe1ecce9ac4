// A mailbox's two queues: messages that wait for a reader, and reads that wait for a message. One of
// them is always empty. Messages are paid for from the mailbox's own quota. Guarded by IPL$_MAILBOX.
import {
  ascic,
  BUFIO,
  bytesOf,
  DYN,
  IRP,
  type Irp,
  MAILBOX_UCB,
  type MailboxUcb,
  MESSAGE,
  type MailboxMessage,
  PRI,
  RSN,
  SS,
  type Ucb,
} from '../../defs';
import type { Executive } from '../executive';
import { AttentionList } from '../io/attention';
import { completeRequest, IO_COUNTERS } from '../io/completion';
import { queueOf } from '../io/requests';
import { insertLast, queueEntries, removeFirst, removeFromQueue } from '../queue';

/** Tiny messages cost far more pool than quota, so their number is limited too. */
const LEAST_MESSAGE_LIMIT = 64;
const QUOTA_BYTES_PER_MESSAGE = 16;
const DEVICE_NAME_BYTES = 16;

export interface Sender {
  readonly extendedPid: number;
  /** A write that is to end only when its message has been read. */
  readonly irp?: Irp;
  readonly isEndOfFile?: boolean;
}

const costOf = (lengthBytes: number): number => Math.max(lengthBytes, 1);

export const asMailbox = ({ memory, address }: Ucb): MailboxUcb => MAILBOX_UCB.at(memory, address);

export function attentionList(
  exec: Executive,
  ucb: Ucb,
  list: 'readAsts' | 'writeAsts',
): AttentionList {
  return new AttentionList(exec, ucb.address + MAILBOX_UCB.offset[list]);
}

export function messagesIn({ memory, address }: Ucb): MailboxMessage[] {
  return queueEntries(memory, address).map((entry) => MESSAGE.at(memory, entry));
}

/** From any context. Gives SS$_NORMAL, MBTOOSML, MBFULL or INSFMEM, and never waits. */
export function sendMessage(
  exec: Executive,
  ucb: Ucb,
  bytes: Uint8Array,
  sender: Sender = { extendedPid: 0 },
): number {
  const mailbox = asMailbox(ucb);
  const { memory, pool } = exec;
  const messageLimit = Math.max(LEAST_MESSAGE_LIMIT, mailbox.quotaBytes / QUOTA_BYTES_PER_MESSAGE);
  if (bytes.length > Math.min(mailbox.bufferBytes, mailbox.quotaBytes)) return SS.MBTOOSML;
  if (costOf(bytes.length) > mailbox.bytesLeft || mailbox.messageCount >= messageLimit)
    return SS.MBFULL;
  const message = pool.tryAllocate(MESSAGE, DYN.BUFIO, bytes.length);
  if (!message) return SS.INSFMEM;

  message.lengthBytes = bytes.length;
  message.senderPid = sender.extendedPid;
  message.writer = sender.irp?.address ?? 0;
  message.isEndOfFile = sender.isEndOfFile ?? false;
  memory.writeBytes(message.address + MESSAGE.lengthBytes, bytes);
  insertLast(memory, mailbox.address, message.address);
  mailbox.bytesLeft -= costOf(bytes.length);
  mailbox.messageCount++;
  exec.cells(IO_COUNTERS).mailboxWrites++;

  const reader = removeFirst(memory, queueOf(mailbox));
  if (reader === undefined) attentionList(exec, mailbox, 'writeAsts').deliver(PRI.IOCOM);
  else readFirstMessage(exec, mailbox, IRP.at(memory, reader));
  return SS.NORMAL;
}

/** A driver's message: a word of type, a word of unit number, the controller's counted name, and more. */
export function sendDeviceMessage(
  exec: Executive,
  mailbox: Ucb,
  type: number,
  device: Ucb,
  more = '',
): number {
  const { name } = exec.devices.controllerOf(device);
  const counted = ascic(name);
  const header = String.fromCharCode(type & 0xff, type >> 8, device.unit & 0xff, device.unit >> 8);
  const text = more === '' ? counted : counted.padEnd(DEVICE_NAME_BYTES, '\0') + more;
  return sendMessage(exec, mailbox, bytesOf(header + text));
}

/** Each side learns the other's PID. The read's buffer address is in IRP$L_MEDIA. */
export function readFirstMessage(exec: Executive, mailbox: MailboxUcb, read: Irp): void {
  const { memory, processes } = exec;
  const message = MESSAGE.at(memory, mailbox.messages);
  const { lengthBytes, writer, senderPid, isEndOfFile } = message;
  removeMessage(exec, mailbox, message);
  exec.cells(IO_COUNTERS).mailboxReads++;
  const readerPid = processes.withPid(read.pid)?.extendedPid;
  if (writer !== 0)
    completeRequest(exec, IRP.at(memory, writer), SS.NORMAL, lengthBytes, readerPid);

  const buffer = BUFIO.at(memory, message.address);
  buffer.data = message.address + MESSAGE.lengthBytes;
  buffer.userAddress = read.media;
  read.buffer = buffer.address;
  read.bytesDone = Math.min(lengthBytes, read.byteCount);
  const status = read.bytesDone < lengthBytes ? SS.BUFFEROVF : SS.NORMAL;
  completeRequest(exec, read, isEndOfFile ? SS.ENDOFFILE : status, read.bytesDone, senderPid);
}

export function discardMessage(
  exec: Executive,
  mailbox: MailboxUcb,
  message: MailboxMessage,
): void {
  removeMessage(exec, mailbox, message);
  if (message.writer !== 0) completeRequest(exec, IRP.at(exec.memory, message.writer), SS.ABORT);
  exec.pool.deallocate(message);
}

function removeMessage(exec: Executive, mailbox: MailboxUcb, message: MailboxMessage): void {
  removeFromQueue(exec.memory, message.address);
  mailbox.bytesLeft += costOf(message.lengthBytes);
  mailbox.messageCount--;
  exec.scheduler.declareAvailable(RSN.MAILBOX);
}
