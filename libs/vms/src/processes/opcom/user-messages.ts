// What OPCOM does for each kind of message that $SNDOPR sends it. The service has checked privileges.
// A sender that gave a mailbox gets a status there.
import {
  ALL_OPERATOR_CLASSES,
  LOG_ACTION,
  OPC,
  OPERATOR_BUFFER,
  OPERATOR_CLASS_BITS,
  OPERATOR_ENABLING,
  OPERATOR_REQUEST,
  OPERATOR_SENDER,
  OPERATOR_TEXT_OFFSET,
  type OperatorBuffer,
  textOf,
} from '../../defs';
import type { Frame, Routine } from '../../exec';
import type { Operators } from './operators';
import { answer, type Requests } from './requests';

const { TERME, LOGI, RQST, REPLY, CANCEL, STATUS } = OPERATOR_REQUEST;

export interface Opcom {
  readonly frame: Frame;
  readonly operators: Operators;
  readonly requests: Requests;
}

export const fromUser = ({ exec }: Frame, username: string): string =>
  `user ${username} on ${exec.parameters.SCSNODE}`;

const terminalIn = ({ controller, unit }: OperatorBuffer): string =>
  controller.replace(/^_|^.*\$/, '') + unit;

function showStatus({ operators, requests }: Opcom, terminal: string): number {
  const classes = operators.classesOf(terminal);
  if (classes === 0) return OPC.UNKNOPR;
  const names = Object.entries(OPERATOR_CLASS_BITS).flatMap(([name, bit]) =>
    ((classes >> bit) & 1) === 1 ? name : [],
  );
  const pending = requests.pendingFor(classes).map(({ text }) => text);
  const lines = [
    `Operator status for operator ${operators.nameOf(terminal)}`,
    names.join(', ').replace(/(.{60,}?,) /g, '$1\r\n'),
    ...(pending.length > 0 ? ['', 'The following requests are outstanding:', ...pending] : []),
  ];
  operators.show([terminal], operators.withHeader(lines.join('\r\n')));
  return OPC.OPERSTS;
}

function enable(opcom: Opcom, buffer: OperatorBuffer, username: string): number {
  const { operators } = opcom;
  const [terminal, action] = [terminalIn(buffer), buffer.head >>> 8];
  const isEnabling = action !== OPERATOR_ENABLING.DISABLE;
  const before = operators.classesOf(terminal);
  const classes = (isEnabling ? before | buffer.id : before & ~buffer.id) & ALL_OPERATOR_CLASSES;
  if (!operators.setClasses(terminal, classes, action === OPERATOR_ENABLING.TEMPORARY))
    return OPC.DEVNOTERM;
  const message = operators.withHeader(
    `Operator ${operators.nameOf(terminal)} has been ${isEnabling ? 'enabled' : 'disabled'}, username ${username}`,
  );
  operators.show([terminal], message);
  operators.log(message);
  showStatus(opcom, terminal);
  return isEnabling ? OPC.TERMENAB : OPC.TERMDSBL;
}

function* switchLog({ operators }: Opcom, buffer: OperatorBuffer): Routine<number> {
  if (buffer.id === LOG_ACTION.INITLOG)
    return (yield* operators.openLog(terminalIn(buffer))) ? OPC.LOGINIT : OPC.LOGFAIL;
  if (buffer.id !== LOG_ACTION.CLOSELOG) return OPC.ILLRQST;
  yield* operators.closeLog(terminalIn(buffer));
  return OPC.RQSTCMPLTE;
}

/** The buffer at `address` has zeros after the message, so a short one has zeros for what it lacks. */
export function* serveUser(opcom: Opcom, address: number, lengthBytes: number): Routine {
  const { frame, operators, requests } = opcom;
  const { exec, memory } = frame;
  const { username, replyUnit } = OPERATOR_SENDER.at(memory, address);
  const buffer = OPERATOR_BUFFER.at(memory, address + OPERATOR_SENDER.lengthBytes);
  const { request, id, head, status } = buffer;
  const whole = textOf(memory.readBytes(address, lengthBytes)).slice(OPERATOR_SENDER.lengthBytes);
  const sender = { replyUnit, id };
  switch (request) {
    case RQST: {
      const [from, text] = [fromUser(frame, username), whole.slice(OPERATOR_TEXT_OFFSET.request)];
      if (replyUnit !== 0) return requests.add(sender, head >>> 8, from, text);
      return operators.tellEverywhere(head >>> 8, `Message from ${from}\r\n${text}`);
    }
    case REPLY: {
      const operator = operators.nameOf(terminalIn(buffer));
      const text = whole.slice(OPERATOR_TEXT_OFFSET.reply);
      return answer(
        exec,
        sender,
        requests.reply({ type: 'reply', number: id, status, operator, text }),
      );
    }
    case CANCEL:
      return requests.cancel(sender);
    case TERME:
      return answer(exec, sender, enable(opcom, buffer, username));
    case STATUS:
      return answer(exec, sender, showStatus(opcom, terminalIn(buffer)));
    default:
      return answer(exec, sender, request === LOGI ? yield* switchLog(opcom, buffer) : OPC.ILLRQST);
  }
}
