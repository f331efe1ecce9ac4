// OPCOM, the operator communication process. All its work comes through its mailbox: programs'
// requests, the system's notices, other nodes' news, and a timer's reminders.
import { cnxmanFacility } from '../../cnxman';
import {
  ALL_OPERATOR_CLASSES,
  IO_FUNCTION,
  MAILBOX_UCB,
  OPERATOR_BUFFER,
  OPERATOR_MESSAGE,
  OPERATOR_SENDER,
  textOf,
} from '../../defs';
import {
  delay,
  type Executive,
  type Facility,
  type Frame,
  intervalOfMs,
  isOpcomRunning,
  OPERATOR_CELLS,
  OPERATOR_MAILBOX_BYTES,
  operatorMailbox,
  postToOpcom,
  type Routine,
  subroutine,
} from '../../exec';
import { check, IO_FLAG } from '../../rtl';
import { wire } from '../../scs';
import { forgetAtRundown, routinesOf, type SoleProcess, startSoleProcess } from '../sole-process';
import { CONSOLE, Operators } from './operators';
import { connectToPeers, FROM_PEER, sendToPeers } from './peers';
import { Requests } from './requests';
import { fromUser, type Opcom, serveUser } from './user-messages';

const REMINDER_SECONDS = 300;
const STAMP_SECONDS = 1800;
const CONGESTION_WAIT_MS = 50;
/** The log is written when the mailbox is empty, or else when this much is waiting. */
const MAX_UNLOGGED_LENGTH = 16_384;
const HEAD_BYTES = OPERATOR_SENDER.lengthBytes + OPERATOR_BUFFER.lengthBytes;

function serveNotice({ frame, operators }: Opcom, body: Uint8Array): void {
  const classes = body[0] | (body[1] << 8) | (body[2] << 16);
  const [, username, text] = /^([^\0]*)\0?([^]*)$/.exec(textOf(body.subarray(4))) ?? [];
  if (username === '') operators.tellHere(classes, operators.withHeader(text));
  else operators.tellEverywhere(classes, `Message from ${fromUser(frame, username)}\r\n${text}`);
}

function servePeer({ operators, requests }: Opcom, body: Uint8Array): void {
  try {
    const { csid, message } = wire.decode(FROM_PEER, body);
    if (message.type === 'display') operators.tellHere(message.classes, message.text);
    else requests.receive(csid, message);
  } catch (error) {
    // Any process of the system's can write to the mailbox.
    if (!(error instanceof wire.MalformedError)) throw error;
  }
}

function remind({ frame, operators, requests }: Opcom): void {
  for (const { classes, text } of requests.pendingFor(ALL_OPERATOR_CLASSES))
    operators.show(operators.terminalsFor(classes), operators.withHeader(text));
  if (frame.exec.timers.upSeconds % STAMP_SECONDS < REMINDER_SECONDS)
    operators.log(operators.withHeader('Logfile time stamp'));
}

function* serve(opcom: Opcom, address: number, lengthBytes: number): Routine {
  const { memory } = opcom.frame;
  const type = memory.readWord(address);
  const body = memory.readBytes(address, lengthBytes).slice(2);
  opcom.requests.dropLapsed();
  if (type === OPERATOR_MESSAGE.OPRQST) yield* serveUser(opcom, address, lengthBytes);
  else if (type === OPERATOR_MESSAGE.NOTICE) serveNotice(opcom, body);
  else if (type === OPERATOR_MESSAGE.PEER) servePeer(opcom, body);
  else if (type === OPERATOR_MESSAGE.REMIND) remind(opcom);
}

function* run(frame: Frame): Routine {
  const { exec, memory } = frame;
  const { link } = exec.stateOf(cnxmanFacility);
  const mailbox = MAILBOX_UCB.at(exec.memory, operatorMailbox(exec).address);
  const [channel, iosb] = [frame.push(0), frame.push(0, 0)];
  const buffer = frame.allocate(new Uint8Array(OPERATOR_MAILBOX_BYTES));
  check(yield* frame.call('SYS$ASSIGN', `_MBA${mailbox.unit}:`, channel, 0, 0));
  const read = [IO_FLAG, memory.readWord(channel), IO_FUNCTION.READVBLK, iosb, 0, 0, buffer];

  const operators = new Operators(frame);
  const opcom = { frame, operators, requests: new Requests(exec, operators) };
  exec.cells(OPERATOR_CELLS).pendingCount = 0;
  sendToPeers(exec, { type: 'hello' });
  yield* operators.openLog(CONSOLE);
  for (;;) {
    if (mailbox.messageCount === 0 || operators.unlogged.length > MAX_UNLOGGED_LENGTH)
      yield* operators.flushLog();
    memory.writeBytes(buffer, new Uint8Array(HEAD_BYTES));
    check(yield* frame.call('SYS$QIOW', ...read, OPERATOR_MAILBOX_BYTES, 0, 0, 0, 0));
    while (link.isCongested) yield* delay(frame, intervalOfMs(CONGESTION_WAIT_MS));
    yield* serve(opcom, buffer, memory.readWord(iosb + 2));
  }
}

const OPCOM: SoleProcess = {
  name: 'OPCOM',
  prefix: 'OPC',
  priority: 6,
  uic: 0x10004,
  pidCell: (exec) => exec.cells(OPERATOR_CELLS),
  run,
};

export const startOpcom = (exec: Executive): void => startSoleProcess(exec, OPCOM);

export const opcomFacility: Facility = {
  name: 'OPCOM',
  routines: {
    ...routinesOf(OPCOM),
    OPC$TIMER: subroutine(({ exec }) => {
      if (isOpcomRunning(exec)) postToOpcom(exec, OPERATOR_MESSAGE.REMIND);
    }),
  },
  start(exec) {
    connectToPeers(exec);
    forgetAtRundown(exec, OPCOM);
    exec.timers.repeat('OPC$TIMER', 1000 * REMINDER_SECONDS);
  },
};
