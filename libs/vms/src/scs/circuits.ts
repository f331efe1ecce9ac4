// Virtual circuits: which incarnation is at each remote port, and whether it answers.
//
// A poll from a stranger is met with START, which is answered by STACK and that by ACK. Nothing is
// remembered until one of those echoes a stamp of ours, so a packet that has been a long time on
// the cable can never pass for a live system. After that, a circuit is open while the echoes in the
// other's polls keep advancing, which takes a path in each direction.
import { CIRCUIT_STATE, DYN, PB, type Pb, SB } from '../defs';
import type { Connections } from './connections';
import type { Handshake } from './packets';
import { checkPaths, lastHeardMs, noteHeard } from './paths';
import type { Arrival, Port } from './port';
import type { Sysap } from './sysap';

const { CLOSED, OPEN, ENDED } = CIRCUIT_STATE;

export class Circuits {
  constructor(
    private readonly port: Port,
    private readonly connections: Connections,
    private readonly sysap: Sysap,
  ) {}

  /** The circuit to this incarnation, even if it has ended. */
  to(remotePort: number, incarnation: number): Pb | undefined {
    const pb = this.port.pathBlock(remotePort);
    return pb && this.port.systemAt(pb).incarnation === incarnation ? pb : undefined;
  }

  greet(arrival: Arrival, stranger: number): void {
    if (this.mayReplace(arrival.source, this.port.nowMs())) {
      this.sendHandshake('start', arrival, stranger, 0);
    }
  }

  shakeHands(arrival: Arrival, packet: Handshake): void {
    const { type, from, stamp, echo } = packet;
    const known = this.to(arrival.source, from);
    const aliveAtMs = type === 'start' ? this.port.nowMs() : echo;
    if (known ? known.state === ENDED : !this.mayReplace(arrival.source, aliveAtMs)) return;
    if (type !== 'ack')
      this.sendHandshake(type === 'start' ? 'stack' : 'ack', arrival, from, stamp);
    if (type === 'start') return;
    const pb = known ?? this.create(arrival, packet);
    noteHeard(pb, arrival.path, arrival.atMs);
    this.confirm(pb, echo, arrival.atMs);
  }

  /** The other end has echoed one of our stamps. */
  confirm(pb: Pb, echoMs: number, atMs: number): void {
    if (echoMs <= pb.echoMs || echoMs > atMs) return;
    pb.echoMs = echoMs;
    pb.confirmedAtMs = atMs;
    if (pb.state !== CLOSED) return;
    pb.state = OPEN;
    // Both paths start afresh, or the second to be heard from would be reported as having failed.
    pb.heardOnAMs = pb.heardOnBMs = atMs;
    this.port.owe(pb);
    const cdt = this.connections.openOn(pb);
    if (cdt) this.sysap.circuitReopened(cdt);
  }

  check(pb: Pb): void {
    const { port } = this;
    if (pb.state !== OPEN) return;
    if (port.nowMs() - pb.confirmedAtMs < port.timing.circuitMs) return checkPaths(port, pb);
    pb.state = CLOSED;
    port.report('Port has Closed Virtual Circuit', pb.port);
    const cdt = this.connections.openOn(pb);
    if (cdt) this.sysap.circuitClosed(cdt, pb.confirmedAtMs);
  }

  /** The system at the other end has said goodbye, or been succeeded. */
  bury(pb: Pb, takesVotesAlong: boolean): void {
    if (pb.state === ENDED) return;
    const cdt = this.connections.openOn(pb);
    this.reportClosing(pb);
    if (cdt) this.sysap.systemDied(cdt, takesVotesAlong);
    this.end(pb);
  }

  /** The path block stays, so that polls can tell that incarnation it is no longer welcome. */
  end(pb: Pb): void {
    this.reportClosing(pb);
    pb.state = ENDED;
    this.connections.end(pb);
  }

  private reportClosing(pb: Pb): void {
    if (pb.state === OPEN) this.port.report('Software is Closing Virtual Circuit', pb.port);
    pb.state = CLOSED;
  }

  /**
   * A port holds one system at a time. So one that is alive there, well after the one we know was
   * last heard, is its successor, whatever their boot times say.
   */
  private mayReplace(remotePort: number, aliveAtMs: number): boolean {
    const pb = this.port.pathBlock(remotePort);
    if (!pb) return true;
    return aliveAtMs > lastHeardMs(pb) + (pb.state === ENDED ? 0 : 2 * this.port.timing.pollMs);
  }

  private create({ source, path, atMs }: Arrival, packet: Handshake): Pb {
    const { port } = this;
    const predecessor = port.pathBlock(source);
    if (predecessor) {
      this.bury(predecessor, false);
      port.exec.pool.deallocate(port.systemAt(predecessor));
      port.exec.pool.deallocate(predecessor);
    }
    const sb = port.allocate(SB, DYN.SCS);
    sb.incarnation = packet.from;
    sb.systemId = packet.systemId;
    sb.name = packet.name;
    sb.model = packet.model;

    const pb = port.allocate(PB, DYN.SCS);
    pb.port = source;
    pb.state = OPEN;
    pb.sb = sb.address;
    pb.stamp = packet.stamp;
    pb.stampHeardAtMs = pb.confirmedAtMs = atMs;
    // The path that has not yet been heard from is neither bad nor the one to choose.
    pb.heardOnAMs = pb.heardOnBMs = atMs - port.timing.pollMs;
    noteHeard(pb, path, atMs);
    port.setPathBlock(pb);
    this.connections.begin(pb);
    return pb;
  }

  private sendHandshake(type: Handshake['type'], after: Arrival, to: number, echo: number): void {
    const { port } = this;
    const { SCSSYSTEMID: systemId, SCSNODE: name, MODEL: model } = port.exec.parameters;
    const [from, stamp] = [port.incarnation, port.nowMs()];
    port.send([after.path], after.source, { type, from, to, stamp, echo, systemId, name, model });
  }
}
