// Logical links: pairs of XWBs, one at each end, that carry messages in order. Guarded by IPL$_SCS.
//
// A credit stands for room for one message at the other end, and comes back when that has been read. So
// a partner that does not read holds up its own link, and nothing else that shares the CI.
import {
  bytes,
  defineCells,
  DYN,
  IRP,
  type Irp,
  LINK_STATE,
  long,
  type MailboxMessage,
  MESSAGE,
  SS,
  type View,
  word,
  XWB,
  type Xwb,
} from '../defs';
import {
  completeRequest,
  type Executive,
  initQueue,
  insertLast,
  queueEntries,
  removeFirst,
  removeFromQueue,
} from '../exec';
import { wire } from '../scs';
import { Circuits } from './circuits';
import { NSP_PACKET, type NspPacket } from './packets';

/** Link ends on one node. */
export const MAX_LINKS = 32;
export const WINDOW_MESSAGES = 8;
const { CONNECTING, ARRIVED, RUNNING, ENDED, WANTED } = LINK_STATE;

export const NETWORK_CELLS = defineCells({
  links: [bytes(8), 'NET$GQ_XWBLIST'],
  lastNumber: [word, 'NET$GW_LINK_SEED'],
  acpPid: [long, 'NET$GL_ACPPID'],
  remoteAcpPid: [long, 'REM$GL_ACPPID'],
  packetsArrived: [long, 'PMS$GL_ARRLOCPK'],
  packetsDeparted: [long, 'PMS$GL_DEPLOCPK'],
  bufferFailures: [long, 'PMS$GL_RCVBUFFL'],
});

const inboundOf = (xwb: Xwb): number => xwb.address + XWB.offset.inbound;
const outboundOf = (xwb: Xwb): number => xwb.address + XWB.offset.outbound;
const endsOf = (xwb: Xwb): { from: number; to: number } => ({
  from: xwb.number,
  to: xwb.remoteNumber,
});

export function contentsOf({ memory, address, lengthBytes }: MailboxMessage): Uint8Array {
  return memory.readBytes(address + MESSAGE.lengthBytes, lengthBytes).slice();
}

export class Links {
  readonly cells: View<typeof NETWORK_CELLS>;
  readonly circuits: Circuits;

  /** `onChange` is told whenever the other end has done something. */
  constructor(
    private readonly exec: Executive,
    private readonly onChange: (xwb: Xwb) => void,
  ) {
    this.cells = exec.cells(NETWORK_CELLS);
    initQueue(exec.memory, this.cells.address);
    this.circuits = new Circuits(
      exec,
      (csid, packet) => this.receive(csid, wire.decode(NSP_PACKET, packet)),
      (csid) => this.breakAll(csid),
    );
  }

  all(): Xwb[] {
    const { memory } = this.exec;
    return queueEntries(memory, this.cells.address).map((address) => XWB.at(memory, address));
  }

  /** Undefined if there are too many links, or pool is exhausted. */
  create(fields: Partial<Xwb>): Xwb | undefined {
    const { cells, exec } = this;
    const used = this.all().map(({ number }) => number);
    const xwb = used.length < MAX_LINKS ? exec.pool.tryAllocate(XWB, DYN.NET) : undefined;
    if (!xwb) return undefined;
    // Numbers go round, so that a packet for a link that has gone does not find another.
    do cells.lastNumber = (cells.lastNumber % 0xffff) + 1;
    while (used.includes(cells.lastNumber));
    for (const queue of [inboundOf(xwb), outboundOf(xwb)]) initQueue(exec.memory, queue);
    insertLast(exec.memory, cells.address, xwb.address);
    return Object.assign(xwb, fields, { number: cells.lastNumber, sendCredits: WINDOW_MESSAGES });
  }

  connect(xwb: Xwb, csid: number): void {
    const { caller, object, task } = xwb;
    const accessControl = takeAccessControl(xwb);
    const node = this.exec.parameters.SCSNODE;
    Object.assign(xwb, { csid, state: CONNECTING });
    this.post(csid, { type: 'connect', ...endsOf(xwb), node, caller, object, task, accessControl });
  }

  accept(xwb: Xwb): void {
    xwb.state = RUNNING;
    this.post(xwb.csid, { type: 'confirm', ...endsOf(xwb) });
  }

  /** `writer` is completed when the message leaves. False if pool is exhausted. */
  send(xwb: Xwb, data: Uint8Array, writer?: Irp): boolean {
    if (!this.enqueue(outboundOf(xwb), data, writer)) return false;
    xwb.outboundCount++;
    this.transmit(xwb);
    return true;
  }

  /** The oldest message that has come, which is then the caller's to free. */
  take(xwb: Xwb): MailboxMessage | undefined {
    const address = removeFirst(xwb.memory, inboundOf(xwb));
    if (address === undefined) return undefined;
    xwb.inboundCount--;
    if (++xwb.creditsToReturn === WINDOW_MESSAGES / 2 && xwb.state === RUNNING) {
      this.post(xwb.csid, { type: 'credit', ...endsOf(xwb), count: xwb.creditsToReturn });
      xwb.creditsToReturn = 0;
    }
    return MESSAGE.at(xwb.memory, address);
  }

  /** Takes back the messages that have not left, or those of some writers. */
  withdraw(xwb: Xwb, status: number, isMeant: (writer: Irp) => boolean = () => true): void {
    const { memory, pool } = this.exec;
    for (const address of queueEntries(memory, outboundOf(xwb))) {
      const { writer } = MESSAGE.at(memory, address);
      if (writer !== 0 && !isMeant(IRP.at(memory, writer))) continue;
      removeFromQueue(memory, address);
      xwb.outboundCount--;
      if (writer !== 0) completeRequest(this.exec, IRP.at(memory, writer), status);
      pool.deallocate({ address });
    }
  }

  /** Frees this end. The other is told `status`, after all that has left. */
  release(xwb: Xwb, status: number): void {
    const { memory, pool } = this.exec;
    this.tellEnd(xwb, status);
    this.withdraw(xwb, SS.LINKABORT);
    for (const address of queueEntries(memory, inboundOf(xwb))) pool.deallocate({ address });
    takeAccessControl(xwb);
    removeFromQueue(memory, xwb.address);
    pool.deallocate(xwb);
  }

  /** Ends a link from outside. Both of its users are told `status`. */
  abort(xwb: Xwb, status: number): void {
    this.tellEnd(xwb, status);
    this.end(xwb, status);
  }

  private tellEnd(xwb: Xwb, status: number): void {
    if (xwb.state === ENDED || xwb.state === WANTED) return;
    this.post(xwb.csid, { type: 'disconnect', ...endsOf(xwb), status });
  }

  private end(xwb: Xwb, status: number): void {
    if (xwb.state === ENDED) return;
    Object.assign(xwb, { state: ENDED, endStatus: status });
    this.withdraw(xwb, status);
    this.onChange(xwb);
  }

  private breakAll(csid: number): void {
    for (const xwb of this.all().filter((other) => other.csid === csid))
      this.end(xwb, xwb.state === CONNECTING ? SS.UNREACHABLE : SS.PATHLOST);
  }

  private receive(csid: number, packet: NspPacket): void {
    this.cells.packetsArrived++;
    if (packet.type === 'connect') return this.noteCall(csid, packet);
    const { from, to } = packet;
    const xwb = this.all().find(
      (other) => other.csid === csid && (to ? other.number === to : other.remoteNumber === from),
    );
    if (!xwb) return;
    if (packet.type === 'disconnect') return this.end(xwb, packet.status);
    if (xwb.state !== (packet.type === 'confirm' ? CONNECTING : RUNNING)) return;
    if (packet.type === 'data') return this.noteData(xwb, packet.bytes);
    if (packet.type === 'confirm') Object.assign(xwb, { state: RUNNING, remoteNumber: from });
    else xwb.sendCredits = Math.min(xwb.sendCredits + packet.count, WINDOW_MESSAGES);
    this.transmit(xwb);
    this.onChange(xwb);
  }

  private noteCall(csid: number, packet: Extract<NspPacket, { type: 'connect' }>): void {
    const { from, node, caller, object, task, accessControl } = packet;
    const xwb = this.create({
      ...{ state: ARRIVED, csid, remoteNumber: from, node, caller, object, task },
      ...accessControlFields(accessControl),
    });
    if (xwb) this.onChange(xwb);
    else this.post(csid, { type: 'disconnect', from: 0, to: from, status: SS.REMRSRC });
  }

  private noteData(xwb: Xwb, data: Uint8Array): void {
    if (xwb.inboundCount === WINDOW_MESSAGES) return this.abort(xwb, SS.PROTOCOL);
    if (!this.enqueue(inboundOf(xwb), data)) {
      this.cells.bufferFailures++;
      return this.abort(xwb, SS.REMRSRC);
    }
    xwb.inboundCount++;
    this.onChange(xwb);
  }

  private enqueue(queue: number, data: Uint8Array, writer?: Irp): boolean {
    const { memory, pool } = this.exec;
    const message = pool.tryAllocate(MESSAGE, DYN.CXB, data.length);
    if (!message) return false;
    Object.assign(message, { lengthBytes: data.length, writer: writer?.address ?? 0 });
    memory.writeBytes(message.address + MESSAGE.lengthBytes, data);
    insertLast(memory, queue, message.address);
    return true;
  }

  private transmit(xwb: Xwb): void {
    const { exec } = this;
    for (; xwb.sendCredits > 0 && xwb.outboundCount > 0; xwb.sendCredits--, xwb.outboundCount--) {
      const message = MESSAGE.at(exec.memory, exec.memory.readLong(outboundOf(xwb)));
      removeFromQueue(exec.memory, message.address);
      this.post(xwb.csid, { type: 'data', ...endsOf(xwb), bytes: contentsOf(message) });
      if (message.writer !== 0)
        completeRequest(exec, IRP.at(exec.memory, message.writer), SS.NORMAL, message.lengthBytes);
      exec.pool.deallocate(message);
    }
  }

  private post(csid: number, packet: NspPacket): void {
    this.cells.packetsDeparted++;
    this.circuits.send(csid, wire.encode(NSP_PACKET, packet));
  }
}

export function accessControlFields(accessControl: string | undefined): Partial<Xwb> {
  return { hasAccessControl: accessControl !== undefined, accessControl: accessControl ?? '' };
}

/** Wipes the password from pool, where a crash dump would keep it. */
export function takeAccessControl(xwb: Xwb): string | undefined {
  const { hasAccessControl, accessControl } = xwb;
  xwb.accessControl = '\0'.repeat(accessControl.length);
  return hasAccessControl ? accessControl : undefined;
}
