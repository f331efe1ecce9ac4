// Requests that wait for an operator's answer. The node of the process that asked has the request, and
// is the only one to settle it; the others have copies, so that an operator anywhere can answer.
// A request lapses when its reply mailbox or its node has gone.
import { cnxmanFacility } from '../../cnxman';
import { bytesOf, OPC, OPERATOR_MESSAGE } from '../../defs';
import {
  type Executive,
  findMailbox,
  formatTime,
  OPERATOR_CELLS,
  sendMessage,
  timeOfDayIn,
} from '../../exec';
import type { Operators } from './operators';
import { otherMembers, type PeerMessage, sendToPeers } from './peers';

const MAX_OWN_REQUESTS = 64;
/** Statuses travel without their facility, in a word. */
const wordOf = (status: number): number => status & 0xffff;
const OUTCOMES = new Map([
  [wordOf(OPC.RQSTCMPLTE), 'was completed'],
  [wordOf(OPC.RQSTABORT), 'was aborted'],
  [wordOf(OPC.RQSTPEND), 'is pending'],
]);

/** Where an answer goes: a mailbox's unit, or 0 for nowhere, and the sender's own number for it. */
export interface ReturnAddress {
  readonly replyUnit: number;
  readonly id: number;
}

interface Request {
  readonly number: number;
  readonly classes: number;
  readonly text: string;
}

type Reply = Extract<PeerMessage, { type: 'reply' }>;

/** The text is cut to fit. A full mailbox loses the answer, since OPCOM must never wait. */
export function answer(exec: Executive, to: ReturnAddress, status: number, text = ''): void {
  const mailbox = to.replyUnit === 0 ? undefined : findMailbox(exec, to.replyUnit);
  if (!mailbox) return;
  const head = Uint32Array.of(OPERATOR_MESSAGE.OPREPLY | (status << 16), to.id);
  const message = Uint8Array.of(...new Uint8Array(head.buffer), ...bytesOf(text));
  sendMessage(exec, mailbox, message.subarray(0, mailbox.bufferBytes));
}

export class Requests {
  private readonly own = new Map<number, Request & ReturnAddress>();
  private readonly copies = new Map<number, Request & { readonly csid: number }>();
  private highestNumber = 0;

  constructor(
    private readonly exec: Executive,
    private readonly operators: Operators,
  ) {}

  /** By number. */
  pendingFor(classes: number): Request[] {
    return [...this.own.values(), ...this.copies.values()]
      .filter((request) => (request.classes & classes) !== 0)
      .sort((one, other) => one.number - other.number);
  }

  /** `from` is like `user SMITH on ALPHA`. */
  add(address: ReturnAddress, classes: number, from: string, body: string): void {
    const { exec, operators, own } = this;
    const isHeard = operators.terminalsFor(classes).length + otherMembers(exec).length > 0;
    const number = this.nextNumber();
    const text = `Request ${number}, from ${from}\r\n${body}`;
    operators.tellEverywhere(classes, text);
    if (!isHeard || own.size === MAX_OWN_REQUESTS) return answer(exec, address, OPC.NOPERATOR);
    own.set(number, { ...address, number, classes, text });
    sendToPeers(exec, { type: 'pending', number, classes, text });
    exec.cells(OPERATOR_CELLS).pendingCount = own.size;
  }

  /** Gives a status for the operator. */
  reply(reply: Reply): number {
    const { exec } = this;
    const [request, copy] = [this.own.get(reply.number), this.copies.get(reply.number)];
    const outcome = OUTCOMES.get(reply.status);
    if (!outcome) return OPC.ILLRQST;
    if (copy) sendToPeers(exec, reply, [copy]);
    if (!request) return copy ? OPC.RQSTCMPLTE : OPC.NOSUCHRQST;

    const time = timeOfDayIn(formatTime(exec.timers.now) ?? '');
    const ending = `${time}, request ${reply.number} ${outcome} by operator ${reply.operator}`;
    const text = reply.text === '' ? ending : `${reply.text}\r\n${ending}`;
    answer(exec, request, reply.status, text);
    if (reply.status === wordOf(OPC.RQSTPEND)) this.operators.tellEverywhere(request.classes, text);
    else this.close(request, text);
    return OPC.RQSTCMPLTE;
  }

  cancel(address: ReturnAddress): void {
    const request = [...this.own.values()].find(
      ({ replyUnit, id }) => replyUnit === address.replyUnit && id === address.id,
    );
    answer(this.exec, address, request ? OPC.RQSTCAN : OPC.NOSUCHRQST);
    if (request) this.close(request, `Request ${request.number} was canceled`);
  }

  dropLapsed(): void {
    for (const request of this.own.values()) {
      if (!findMailbox(this.exec, request.replyUnit)) this.cancel(request);
    }
    for (const { number, csid } of this.copies.values()) {
      if (!otherMembers(this.exec).some((member) => member.csid === csid))
        this.copies.delete(number);
    }
  }

  receive(csid: number, message: PeerMessage): void {
    if ('number' in message) this.highestNumber = Math.max(this.highestNumber, message.number);
    if (message.type === 'hello') this.brief(csid);
    else if (message.type === 'pending') this.copies.set(message.number, { ...message, csid });
    else if (message.type === 'reply' && this.own.has(message.number)) this.reply(message);
    else if (message.type === 'closed' && this.copies.get(message.number)?.csid === csid)
      this.copies.delete(message.number);
  }

  /** A new OPCOM has lost whatever the one before it had. */
  private brief(csid: number): void {
    const send = (message: PeerMessage): void => sendToPeers(this.exec, message, [{ csid }]);
    for (const copy of this.copies.values())
      if (copy.csid === csid) this.copies.delete(copy.number);
    if (this.highestNumber > 0) send({ type: 'closed', number: this.highestNumber });
    for (const request of this.own.values()) send({ ...request, type: 'pending' });
  }

  private close({ number, classes }: Request, text: string): void {
    this.own.delete(number);
    this.exec.cells(OPERATOR_CELLS).pendingCount = this.own.size;
    sendToPeers(this.exec, { type: 'closed', number });
    this.operators.tellEverywhere(classes, text);
  }

  /** The members take numbers in turn, so two that choose at once do not choose the same. */
  private nextNumber(): number {
    const { link } = this.exec.stateOf(cnxmanFacility);
    const members = link.members();
    const turn = Math.max(
      members.findIndex(({ csid }) => csid === link.localCsid),
      0,
    );
    do this.highestNumber++;
    while ((this.highestNumber - 1) % members.length !== turn);
    return this.highestNumber;
  }
}
