// SCS connections and their flow control. Each circuit carries one connection, which the system on
// the lower port asks for.
//
// A credit stands for one receive buffer at the other end. Sending a buffer of messages costs one,
// and without one the buffer waits, while later messages are packed in behind. Credits come back
// on packets going the other way, or in a packet of their own once half are used.
import {
  Bugcheck,
  CDT,
  type Cdt,
  CIRCUIT_STATE,
  CONNECTION_STATE,
  DYN,
  PB,
  type Pb,
  RSN,
  SCS_BUFFER,
  type ScsBuffer,
} from '../defs';
import { initQueue, insertLast, removeFirst } from '../exec';
import { allocateBuffer, append, appendByte, appendWord, freeBuffers } from './buffers';
import { blob, decode, encode, MalformedError, record, text } from './codec';
import { LENGTH_BYTES, MAX_DATA_BYTES, SCS_KIND, splitMessages } from './packets';
import type { Port } from './port';
import { portBit } from './port-set';
import { Sequencer } from './sequencer';
import type { Sysap } from './sysap';

export const INITIAL_CREDITS = 32;
/** With this many buffers waiting for credit, a connection is congested. */
const CONGESTED_BUFFERS = 8;
/** A buffer for a lone message fits a packet from a lookaside list. */
const SMALL_BUFFER_BYTES = 512;

const CONNECT = record({ sysap: text, data: blob });

const waitQueue = (cdt: Cdt): number => cdt.address + CDT.offset.waiting;

export class Connections {
  readonly sequencer: Sequencer;

  constructor(
    private readonly port: Port,
    private readonly sysap: Sysap,
  ) {
    this.sequencer = new Sequencer(port, (pb, kind, credit, data) =>
      this.deliver(pb, kind, credit, data),
    );
  }

  /** The open connection on a circuit, if there is one. */
  openOn(pb: Pb): Cdt | undefined {
    const cdt = pb.cdt === 0 ? undefined : CDT.at(pb.memory, pb.cdt);
    return cdt?.state === CONNECTION_STATE.OPEN ? cdt : undefined;
  }

  /** Listens or calls on a new circuit. */
  begin(pb: Pb): void {
    const cdt = this.port.allocate(CDT, DYN.SCS);
    cdt.pb = pb.address;
    pb.cdt = cdt.address;
    initQueue(cdt.memory, waitQueue(cdt));
    this.sequencer.begin(pb);
    if (this.port.number > pb.port) return;
    cdt.state = CONNECTION_STATE.CON_SENT;
    this.introduce(pb, cdt, SCS_KIND.CONNECT);
  }

  /** Frees the circuit's connection, and all that is queued on either. */
  end(pb: Pb): void {
    const { exec } = this.port;
    const cdt = CDT.at(pb.memory, pb.cdt);
    freeBuffers(exec, waitQueue(cdt));
    exec.pool.deallocate(cdt);
    pb.cdt = 0;
    this.sequencer.end(pb);
    this.decongest(pb);
  }

  /** Queues one message, given in parts. It leaves at the next {@link flush} that has a credit. */
  send(cdt: Cdt, head: number, body: Uint8Array): void {
    const length = 1 + body.length;
    const buffer = this.bufferWithRoom(cdt, LENGTH_BYTES + length);
    appendWord(buffer, length);
    appendByte(buffer, head);
    append(buffer, body);
    this.port.pdt.messagesSent++;
    const pb = PB.at(cdt.memory, cdt.pb);
    pb.messagesSent++;
    pb.bytesSent += LENGTH_BYTES + length;
    this.port.owe(pb);
  }

  /** Sends all that is owed to a port, as far as credits allow. */
  flush(pb: Pb): void {
    if (pb.state !== CIRCUIT_STATE.OPEN) return;
    const cdt = CDT.at(pb.memory, pb.cdt);
    while (cdt.sendCredits > 0) {
      const address = removeFirst(cdt.memory, waitQueue(cdt));
      if (address === undefined) break;
      cdt.sendCredits--;
      if (--cdt.waitingCount === CONGESTED_BUFFERS - 1) this.decongest(pb);
      this.transmit(pb, cdt, SCS_BUFFER.at(cdt.memory, address));
    }
    if (cdt.creditsToReturn >= INITIAL_CREDITS / 2) {
      this.transmit(pb, cdt, this.newBuffer(SCS_KIND.CREDIT, 0));
    }
    this.sequencer.acknowledgeIfOwed(pb);
  }

  private deliver(pb: Pb, kind: number, credit: number, data: Uint8Array): void {
    const cdt = CDT.at(pb.memory, pb.cdt);
    cdt.sendCredits = Math.min(cdt.sendCredits + credit, INITIAL_CREDITS);
    this.port.owe(pb);
    try {
      if (kind === SCS_KIND.MESSAGES) this.deliverMessages(pb, cdt, data);
      else if (kind !== SCS_KIND.CREDIT) this.open(pb, cdt, kind, data);
    } catch (error) {
      this.port.countMalformed(error);
    }
  }

  private deliverMessages(pb: Pb, cdt: Cdt, data: Uint8Array): void {
    if (cdt.state !== CONNECTION_STATE.OPEN) throw new MalformedError('there is no connection');
    cdt.creditsToReturn++;
    const messages = splitMessages(data);
    this.port.pdt.messagesReceived += messages.length;
    pb.messagesReceived += messages.length;
    pb.bytesReceived += data.length;
    // A message can make the SYSAP end the very connection that brought it.
    for (const message of messages) if (pb.cdt !== 0) this.sysap.receive(cdt, message);
  }

  private open(pb: Pb, cdt: Cdt, kind: number, data: Uint8Array): void {
    const request = decode(CONNECT, data);
    const awaited = kind === SCS_KIND.CONNECT ? CONNECTION_STATE.LISTEN : CONNECTION_STATE.CON_SENT;
    if (cdt.state !== awaited || request.sysap !== this.sysap.name) {
      throw new MalformedError('nobody is listening for this');
    }
    this.sysap.connected(cdt, pb.port, this.port.systemAt(pb), request.data);
    cdt.state = CONNECTION_STATE.OPEN;
    if (pb.state === CIRCUIT_STATE.CLOSED) this.sysap.circuitClosed(cdt, pb.confirmedAtMs);
    if (kind === SCS_KIND.CONNECT) this.introduce(pb, cdt, SCS_KIND.ACCEPT);
  }

  /** CONNECT and ACCEPT each name the SYSAP, and extend the first credits. */
  private introduce(pb: Pb, cdt: Cdt, kind: number): void {
    const data = encode(CONNECT, { sysap: this.sysap.name, data: this.sysap.connectData() });
    const buffer = this.newBuffer(kind, data.length);
    append(buffer, data);
    cdt.creditsToReturn = INITIAL_CREDITS;
    this.transmit(pb, cdt, buffer);
  }

  private transmit(pb: Pb, cdt: Cdt, buffer: ScsBuffer): void {
    buffer.credit = cdt.creditsToReturn;
    cdt.creditsToReturn = 0;
    this.sequencer.send(pb, buffer);
  }

  private bufferWithRoom(cdt: Cdt, sizeBytes: number): ScsBuffer {
    const { memory, waitingCount } = cdt;
    if (sizeBytes > MAX_DATA_BYTES) throw new Bugcheck('CNXMGRERR', `${sizeBytes}-byte message`);
    const last = SCS_BUFFER.at(memory, memory.readLong(waitQueue(cdt) + 4));
    if (waitingCount > 0 && last.length + sizeBytes <= last.room) return last;

    const isAlone = waitingCount === 0 && sizeBytes <= SMALL_BUFFER_BYTES;
    const buffer = this.newBuffer(SCS_KIND.MESSAGES, isAlone ? SMALL_BUFFER_BYTES : MAX_DATA_BYTES);
    insertLast(memory, waitQueue(cdt), buffer.address);
    if (waitingCount >= cdt.sendCredits) {
      this.port.pdt.creditWaits++;
      PB.at(memory, cdt.pb).creditWaits++;
    }
    if (++cdt.waitingCount === CONGESTED_BUFFERS) {
      this.port.pdt.congestedPorts |= portBit(PB.at(memory, cdt.pb).port);
    }
    return buffer;
  }

  private newBuffer(kind: number, room: number): ScsBuffer {
    const buffer = allocateBuffer(this.port.exec, kind, room);
    if (!buffer) throw new Bugcheck('INSNONPAGED', 'no room for SCS messages; raise NPAGEVIR');
    return buffer;
  }

  private decongest(pb: Pb): void {
    const { pdt, exec } = this.port;
    pdt.congestedPorts &= ~portBit(pb.port);
    if (pdt.congestedPorts === 0) exec.scheduler.declareAvailable(RSN.SCS);
  }
}
