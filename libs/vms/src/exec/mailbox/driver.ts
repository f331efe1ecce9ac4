// The mailbox driver. There is no hardware, so its function decision routines do all the work.
import { IRP, PRI, PRV, RSN, SS, type Ucb, VmsError } from '../../defs';
import type { Executive } from '../executive';
import { mayAccess } from '../io/access';
import { completeRequest, IRP_STATUS } from '../io/completion';
import { type Driver, isFrom, type Request } from '../io/driver';
import { everyRead, everyWrite, hasModifier, IO_MODIFIER, sizeIn } from '../io/functions';
import { queueOf } from '../io/requests';
import { cancelIn } from '../io/unit-queue';
import { DENY } from '../process/protection';
import { insertLast, isQueueEmpty } from '../queue';
import { Shortage } from '../routines/shortage';
import { deleteIfUnwanted } from './mailboxes';
import {
  asMailbox,
  attentionList,
  discardMessage,
  messagesIn,
  readFirstMessage,
  sendMessage,
} from './messages';

const { NOW, NORSWAIT, READATTN, WRTATTN, SETPROT } = IO_MODIFIER;

function admit({ frame, irp, ucb }: Request, access: number): void {
  if (!mayAccess(frame, ucb, access)) throw new VmsError(SS.NOPRIV);
  irp.status |= IRP_STATUS.MBXIO;
}

function read(request: Request): void {
  const { frame, irp, ucb, parameters } = request;
  const { exec } = frame;
  const mailbox = asMailbox(ucb);
  admit(request, DENY.read);
  irp.media = parameters[0];
  irp.byteCount = sizeIn(parameters[1]);
  frame.memory.requireWritable(irp.media, irp.byteCount);
  if (mailbox.messageCount > 0) return readFirstMessage(exec, mailbox, irp);
  if (hasModifier(irp, NOW)) return completeRequest(exec, irp, SS.ENDOFFILE);
  insertLast(exec.memory, queueOf(ucb), irp.address);
  attentionList(exec, ucb, 'readAsts').deliver(PRI.IOCOM);
}

function write(request: Request, isEndOfFile = false): void {
  const { frame, irp, ucb, parameters } = request;
  admit(request, DENY.write);
  const bytes = frame.memory.readBytes(parameters[0], isEndOfFile ? 0 : sizeIn(parameters[1]));
  const waitsForReader = !hasModifier(irp, NOW) || !isQueueEmpty(ucb.memory, queueOf(ucb));
  const status = sendMessage(frame.exec, ucb, bytes, {
    extendedPid: frame.pcb.extendedPid,
    irp: waitsForReader ? irp : undefined,
    isEndOfFile,
  });
  if (status === SS.MBFULL && !hasModifier(irp, NORSWAIT)) throw new Shortage(RSN.MAILBOX, status);
  if (status !== SS.NORMAL) throw new VmsError(status);
  if (!waitsForReader) completeRequest(frame.exec, irp, SS.NORMAL, bytes.length);
}

function setProtection({ frame, ucb, parameters: [, protection] }: Request): void {
  const rights = frame.exec.devices.rightsOf(ucb);
  if (rights.ownerUic !== frame.pcb.uic && !frame.hasPrivilege(PRV.BYPASS))
    throw new VmsError(SS.NOPRIV);
  rights.protection = protection;
}

/** An attention AST comes at once if what it is to tell of has already happened. */
function setMode(request: Request): void {
  const { frame, irp, ucb } = request;
  const { exec } = frame;
  if (hasModifier(irp, SETPROT)) setProtection(request);
  else if (hasModifier(irp, READATTN | WRTATTN)) {
    admit(request, hasModifier(irp, READATTN) ? DENY.write : DENY.read);
    const [list, queue] = hasModifier(irp, READATTN)
      ? [attentionList(exec, ucb, 'readAsts'), queueOf(ucb)]
      : [attentionList(exec, ucb, 'writeAsts'), ucb.address];
    list.set(request);
    if (!isQueueEmpty(exec.memory, queue)) list.deliver(PRI.IOCOM);
  } else throw new VmsError(SS.ILLIOFUNC);
  completeRequest(exec, irp, SS.NORMAL);
}

function senseMode({ frame, irp, ucb }: Request): void {
  const { messageCount, quotaBytes, bytesLeft } = asMailbox(ucb);
  completeRequest(frame.exec, irp, SS.NORMAL, messageCount, quotaBytes - bytesLeft);
}

/** A cancelled write takes its message back. */
function cancel(exec: Executive, ucb: Ucb, pid: number, channel: number): void {
  cancelIn(exec, queueOf(ucb), pid, channel);
  for (const message of messagesIn(ucb)) {
    if (message.writer !== 0 && isFrom(IRP.at(exec.memory, message.writer), pid, channel))
      discardMessage(exec, asMailbox(ucb), message);
  }
  attentionList(exec, ucb, 'readAsts').cancel(pid, channel);
  attentionList(exec, ucb, 'writeAsts').cancel(pid, channel);
}

export function mailboxDriver(exec: Executive): Driver {
  return {
    name: 'MBDRIVER',
    functions: {
      ...everyRead(read),
      ...everyWrite(write),
      WRITEOF: (request) => write(request, true),
      SETMODE: setMode,
      SENSEMODE: senseMode,
    },
    cancel: (ucb, pid, channel) => cancel(exec, ucb, pid, channel),
    close: (ucb) => deleteIfUnwanted(exec, asMailbox(ucb)),
  };
}
