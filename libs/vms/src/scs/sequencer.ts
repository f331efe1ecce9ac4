// Sequenced packets: delivered once and in order, over a cable that promises neither.
//
// The numbers belong to a pair of incarnations, so a circuit that reopens goes on where it stopped.
// Acknowledgements ride on packets going the other way, and on polls. A sender that has had to
// resend treats the circuit as lossy for a while: it uses both paths, and is answered at once.
import { CIRCUIT_STATE, PB, type Pb, SCS_BUFFER, type ScsBuffer } from '../defs';
import {
  firstInQueue,
  initQueue,
  insertInOrder,
  insertLast,
  queueEntries,
  removeFromQueue,
} from '../exec';
import type { CiPath } from '../host';
import { allocateBuffer, append, dataOf, freeBuffers } from './buffers';
import type { PacketOf } from './packets';
import { bestPath } from './paths';
import { PATHS, type Port } from './port';

/** Credits keep an honest sender well within this many packets of the one that is expected. */
const MAX_LEAD = 64;
const LOSSY_MS = 3000;
const MAX_DOUBLINGS = 3;
/** A lossy circuit's timeout doubles after this many resends, in case it is only slow. */
const RESENDS_PER_DOUBLING = 2;

export type Delivery = (pb: Pb, kind: number, credit: number, data: Uint8Array) => void;

/** How far one sequence number is ahead of another, allowing for wrap-around. */
const lead = (sequence: number, other: number): number => (sequence - other) | 0;
const sentQueue = (pb: Pb): number => pb.address + PB.offset.unacknowledged;
const earlyQueue = (pb: Pb): number => pb.address + PB.offset.early;

export class Sequencer {
  constructor(
    private readonly port: Port,
    private readonly deliver: Delivery,
  ) {}

  begin(pb: Pb): void {
    initQueue(pb.memory, sentQueue(pb));
    initQueue(pb.memory, earlyQueue(pb));
  }

  end(pb: Pb): void {
    freeBuffers(this.port.exec, sentQueue(pb));
    freeBuffers(this.port.exec, earlyQueue(pb));
  }

  /** Keeps the buffer until it is acknowledged. */
  send(pb: Pb, buffer: ScsBuffer): void {
    const path = bestPath(this.port, pb);
    buffer.sequence = pb.nextSequence++;
    insertLast(pb.memory, sentQueue(pb), buffer.address);
    this.transmit(pb, buffer, path, false);
    if (this.isLossy(pb)) this.transmit(pb, buffer, [path[0] === 0 ? 1 : 0], true);
  }

  receive(pb: Pb, packet: PacketOf<'sequenced'>): void {
    const { port } = this;
    const ahead = lead(packet.sequence, pb.expectedSequence);
    this.acknowledged(pb, packet.expected);
    if (packet.isResend) {
      pb.owesAcknowledgement = true;
      port.owe(pb);
    }
    if (ahead < 0) port.pdt.duplicate++;
    else if (ahead > MAX_LEAD) port.pdt.malformed++;
    else if (ahead > 0) this.holdEarly(pb, packet);
    else {
      pb.expectedSequence++;
      this.deliver(pb, packet.kind, packet.credit, packet.data);
      this.releaseEarly(pb);
    }
  }

  /** Frees every packet before the one that the other end expects. */
  acknowledged(pb: Pb, expected: number): void {
    for (;;) {
      const buffer = this.first(sentQueue(pb));
      if (!buffer || lead(buffer.sequence, expected) >= 0) return;
      this.discard(buffer);
    }
  }

  /** Answers a resend, if no packet going that way has done so. */
  acknowledgeIfOwed(pb: Pb): void {
    if (!pb.owesAcknowledgement) return;
    const { port } = this;
    pb.owesAcknowledgement = false;
    port.send(PATHS, pb.port, {
      type: 'received',
      from: port.incarnation,
      to: port.systemAt(pb).incarnation,
      expected: pb.expectedSequence,
    });
  }

  resendOverdue(pb: Pb): void {
    if (pb.state !== CIRCUIT_STATE.OPEN) return;
    const { port } = this;
    const nowMs = port.nowMs();
    for (const address of queueEntries(pb.memory, sentQueue(pb))) {
      const buffer = SCS_BUFFER.at(pb.memory, address);
      if (nowMs - buffer.sentAtMs < this.timeoutMs(pb, buffer)) continue;
      if (!this.isLossy(pb)) pb.lossyUntilMs = nowMs + LOSSY_MS;
      buffer.resends = Math.min(buffer.resends + 1, MAX_DOUBLINGS * RESENDS_PER_DOUBLING);
      port.pdt.packetsResent++;
      this.transmit(pb, buffer, PATHS, true);
    }
  }

  isLossy(pb: Pb): boolean {
    return this.port.nowMs() < pb.lossyUntilMs;
  }

  private timeoutMs(pb: Pb, buffer: ScsBuffer): number {
    const { pollMs, hurriedMs } = this.port.timing;
    if (!this.isLossy(pb)) return 1.5 * pollMs;
    return (hurriedMs / 2) << Math.floor(buffer.resends / RESENDS_PER_DOUBLING);
  }

  private transmit(pb: Pb, buffer: ScsBuffer, paths: readonly CiPath[], isResend: boolean): void {
    const { port } = this;
    buffer.sentAtMs = port.nowMs();
    pb.owesAcknowledgement = false;
    port.send(paths, pb.port, {
      type: 'sequenced',
      from: port.incarnation,
      to: port.systemAt(pb).incarnation,
      expected: pb.expectedSequence,
      sequence: buffer.sequence,
      isResend,
      kind: buffer.kind,
      credit: buffer.credit,
      data: dataOf(buffer),
    });
  }

  /** If pool is short the packet is let go, since it will be sent again. */
  private holdEarly(pb: Pb, { sequence, kind, credit, data }: PacketOf<'sequenced'>): void {
    const { memory } = pb;
    const leadOver = (held: number): number => lead(sequence, SCS_BUFFER.at(memory, held).sequence);
    if (queueEntries(memory, earlyQueue(pb)).some((held) => leadOver(held) === 0)) {
      this.port.pdt.duplicate++;
      return;
    }
    const buffer = allocateBuffer(this.port.exec, kind, data.length);
    if (!buffer) return;
    buffer.sequence = sequence;
    buffer.credit = credit;
    append(buffer, data);
    insertInOrder(memory, earlyQueue(pb), buffer.address, (held) => leadOver(held) > 0);
  }

  private releaseEarly(pb: Pb): void {
    for (;;) {
      const buffer = this.first(earlyQueue(pb));
      if (!buffer || buffer.sequence !== pb.expectedSequence) return;
      const { kind, credit } = buffer;
      const data = dataOf(buffer);
      this.discard(buffer);
      pb.expectedSequence++;
      this.deliver(pb, kind, credit, data);
    }
  }

  private first(queue: number): ScsBuffer | undefined {
    const { memory } = this.port.exec;
    const address = firstInQueue(memory, queue);
    return address === undefined ? undefined : SCS_BUFFER.at(memory, address);
  }

  private discard(buffer: ScsBuffer): void {
    removeFromQueue(buffer.memory, buffer.address);
    this.port.exec.pool.deallocate(buffer);
  }
}
