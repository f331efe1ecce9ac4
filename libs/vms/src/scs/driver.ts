// The port driver. An interrupt and a timer tick both lead to one fork process, which takes in what
// has arrived before it judges anyone silent, and sends last, so that answers, acknowledgements and
// credits leave together. What processes have queued leaves together too, when the slice ends.
import { type Cdt, CIRCUIT_STATE, DYN, FKB, type Fkb, IPL, PB, type Pb, type Tqe } from '../defs';
import { fork, intervalOfMs } from '../exec';
import { Circuits } from './circuits';
import { MalformedError } from './codec';
import { Connections } from './connections';
import { unseal } from './envelope';
import { endSilence } from './loopback';
import { PACKET, type Packet } from './packets';
import { Poller } from './poller';
import type { Arrival, Port } from './port';
import type { Sysap } from './sysap';

export class PortDriver {
  private readonly connections: Connections;
  private readonly circuits: Circuits;
  private readonly poller: Poller;
  private readonly forkBlock: Fkb;
  private readonly timer: Tqe;

  constructor(
    readonly port: Port,
    private readonly sysap: Sysap,
  ) {
    this.connections = new Connections(port, sysap);
    this.circuits = new Circuits(port, this.connections, sysap);
    this.poller = new Poller(port, this.circuits, this.connections, sysap);
    this.forkBlock = port.allocate(FKB, DYN.FRK);
    this.forkBlock.forkIpl = IPL.SCS;
    this.forkBlock.routine = port.exec.symbol('PA$FORK');
    this.timer = port.exec.timers.repeat('PA$TIMER', port.timing.pollMs);
    port.exec.atEndOfSlice = (): void => this.flush();
    this.requestReview();
  }

  get isCongested(): boolean {
    return this.port.pdt.congestedPorts !== 0;
  }

  /** Sends a message that is the byte `head` and then `body`. */
  send(cdt: Cdt, head: number, body: Uint8Array): void {
    this.connections.send(cdt, head, body);
    // A full buffer does not wait, or a busy process would congest the connection by itself.
    if (cdt.waitingCount > 1) this.requestFork();
  }

  /** Ends a connection for good, and drops whatever is queued on it. */
  disconnect(cdt: Cdt): void {
    this.circuits.end(PB.at(cdt.memory, cdt.pb));
  }

  requestReview(): void {
    this.port.pdt.needsReview = true;
    this.requestFork();
  }

  requestFork(): void {
    fork(this.port.exec, this.forkBlock);
  }

  /** The fork process. */
  serve(): void {
    const { port, forkBlock } = this;
    // Whatever is asked for meanwhile is done below, so the block is made to look queued. An interrupt
    // may really have queued it again since the dispatcher took it, and then its link must be left be.
    const link = forkBlock.forkQueue;
    forkBlock.forkQueue = link || forkBlock.address;
    for (const arrival of port.takeArrivals()) {
      try {
        this.dispatch(arrival, unseal(PACKET, arrival.bytes));
      } catch (error) {
        port.countMalformed(error);
      }
    }
    if (port.pdt.needsReview) this.review();
    else this.flush();
    if (link === 0) forkBlock.forkQueue = 0;
  }

  private dispatch(arrival: Arrival, packet: Packet): void {
    const { pdt, incarnation } = this.port;
    endSilence(this.port, arrival.path);
    if (packet.type === 'loopback') return;
    if (arrival.source === this.port.number) throw new MalformedError('it is from our own port');
    if (packet.type !== 'sequenced' && packet.type !== 'received') pdt.needsReview = true;
    if (packet.type === 'poll' || packet.type === 'urgentPoll') {
      return this.poller.receive(arrival, packet);
    }
    const isForUs = packet.type === 'lastGasp' || packet.to === incarnation;
    if (isForUs && 'stamp' in packet) return this.circuits.shakeHands(arrival, packet);

    const pb = this.circuits.to(arrival.source, packet.from);
    const { sequencer } = this.connections;
    if (!isForUs || !pb || pb.state === CIRCUIT_STATE.ENDED) pdt.stale++;
    else if (packet.type === 'sequenced') sequencer.receive(pb, packet);
    else if (packet.type === 'received') sequencer.acknowledged(pb, packet.expected);
    else if (packet.type === 'lastGasp') this.circuits.bury(pb, packet.takesVotesAlong);
  }

  private review(): void {
    const { port } = this;
    const { sequencer } = this.connections;
    const circuits = port.pathBlocks();
    for (const pb of circuits) {
      this.circuits.check(pb);
      sequencer.resendOverdue(pb);
    }
    let isSysapBusy: boolean;
    do {
      port.pdt.needsReview = false;
      isSysapBusy = this.sysap.review();
    } while (port.pdt.needsReview);
    this.flush();
    const isPollerBusy = this.poller.pollIfDue(circuits);
    const isHurried = isSysapBusy || isPollerBusy || circuits.some((pb) => sequencer.isLossy(pb));
    this.setPace(isHurried ? port.timing.hurriedMs : port.timing.pollMs);
  }

  private flush(): void {
    const { port } = this;
    if (port.pdt.owedPorts === 0) return;
    const owed: readonly Pb[] = port.pathBlocks(port.pdt.owedPorts);
    port.pdt.owedPorts = 0;
    for (const pb of owed) this.connections.flush(pb);
  }

  private setPace(tickMs: number): void {
    const { timer } = this;
    const { timers } = this.port.exec;
    const interval = intervalOfMs(tickMs);
    if (timer.interval === -interval) return;
    timer.interval = -interval;
    timers.remove(timer);
    // A slow tick is timed from the last poll, so that the next poll is not late.
    const sincePollMs = this.port.nowMs() - this.port.pdt.polledAtMs;
    timers.insert(timer, intervalOfMs(Math.max(tickMs - sincePollMs, 1)));
  }
}
