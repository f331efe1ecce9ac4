// PAA0, the CI port: the cable, the queue of packets that the driver has yet to see, and the clock
// by which all of the cluster software tells the time. That queue stands for hardware, and is the
// only state of SCS that is not in the machine's memory.
import {
  type Block,
  Bugcheck,
  DYN,
  type Fields,
  PB,
  type Pb,
  PDT,
  type Pdt,
  SB,
  type Sb,
  type View,
} from '../defs';
import { type Executive, logError, timeFromUnixMs, UNITS_PER_MS } from '../exec';
import {
  CI_BROADCAST,
  CI_MAX_PACKET_BYTES,
  CI_PORT_COUNT,
  type CiCable,
  type CiPath,
} from '../host';
import { MalformedError } from './codec';
import { seal, WrongVersionError } from './envelope';
import { isRoutinePoll, PACKET, type Packet } from './packets';
import { portBit, portsIn } from './port-set';
import { type Timing, timingFor } from './timing';

const PORT_IPL = 20;
/** The SCB offset of nexus 14 at IPL 20. */
export const PORT_VECTOR = 0x138;
export const MAX_QUEUED_PACKETS = 4096;
export const PATHS: readonly CiPath[] = [0, 1];

export interface Arrival {
  readonly path: CiPath;
  readonly source: number;
  readonly bytes: Uint8Array;
  readonly atMs: number;
}

export class Port {
  readonly pdt: Pdt;
  readonly number: number;
  /** The boot time, in milliseconds since 1970. */
  readonly incarnation: number;
  readonly timing: Timing;
  private readonly bootUs: number;
  private arrivals: Arrival[] = [];

  constructor(
    readonly exec: Executive,
    private readonly cable: CiCable,
  ) {
    this.pdt = this.allocate(PDT, DYN.SCS);
    this.number = cable.port;
    this.incarnation = Number((exec.timers.bootTime - timeFromUnixMs(0)) / UNITS_PER_MS);
    this.timing = timingFor(exec.parameters.RECNXINTERVAL);
    this.bootUs = exec.host.clock.nowUs();
  }

  /** Counts on from the boot time, so a time of 0 is long ago. It runs on through a pause. */
  nowMs(): number {
    return this.incarnation + Math.floor((this.exec.host.clock.nowUs() - this.bootUs) / 1000);
  }

  /** A packet comes off the cable. */
  receive(path: CiPath, source: number, bytes: Uint8Array): void {
    const isPort = source >>> 0 === source && source < CI_PORT_COUNT;
    if (bytes.length > CI_MAX_PACKET_BYTES) this.pdt.oversized++;
    else if (!isPort || !PATHS.includes(path)) this.pdt.malformed++;
    else if (this.arrivals.length === MAX_QUEUED_PACKETS) this.pdt.overrun++;
    else {
      this.arrivals.push({ path, source, bytes, atMs: this.nowMs() });
      if (isRoutinePoll(bytes)) return;
      this.exec.cpu.requestInterrupt(PORT_IPL, PORT_VECTOR);
      this.exec.host.wake();
    }
  }

  takeArrivals(): readonly Arrival[] {
    const { arrivals } = this;
    if (arrivals.length === 0) return [];
    this.arrivals = [];
    this.pdt.packetsReceived += arrivals.length;
    return arrivals;
  }

  send(paths: readonly CiPath[], destination: number, packet: Packet): void {
    const bytes = seal(PACKET, packet);
    for (const path of paths) this.cable.send(path, destination, bytes);
    this.pdt.packetsSent += paths.length;
  }

  /** Touches no memory, since it may follow a bugcheck. Nothing can resend it, so it goes thrice. */
  sendLastGasp(takesVotesAlong: boolean): void {
    const bytes = seal(PACKET, { type: 'lastGasp', from: this.incarnation, takesVotesAlong });
    for (const path of [...PATHS, ...PATHS, ...PATHS]) this.cable.send(path, CI_BROADCAST, bytes);
  }

  /** Counts the error if it only means that a packet made no sense, and otherwise throws it on. */
  countMalformed(error: unknown): void {
    if (error instanceof WrongVersionError) this.pdt.wrongVersion++;
    else if (error instanceof MalformedError) this.pdt.malformed++;
    else throw error;
  }

  /** A block that the cluster software cannot do without. There are only a few for each port. */
  allocate<F extends Fields>(block: Block<F>, type: number): View<Block<F>> {
    const view = this.exec.pool.tryAllocate(block, type);
    if (!view) throw new Bugcheck('INSNONPAGED', `no room for a ${block.prefix}; raise NPAGEVIR`);
    return view;
  }

  pathBlock(port: number): Pb | undefined {
    const address = this.exec.memory.readLong(this.vectorSlot(port));
    return address === 0 ? undefined : PB.at(this.exec.memory, address);
  }

  pathBlocks(ports = this.pdt.knownPorts): Pb[] {
    const { memory } = this.exec;
    return portsIn(ports).map((port) => PB.at(memory, memory.readLong(this.vectorSlot(port))));
  }

  setPathBlock(pb: Pb): void {
    this.exec.memory.writeLong(this.vectorSlot(pb.port), pb.address);
    this.pdt.knownPorts |= portBit(pb.port);
  }

  systemAt(pb: Pb): Sb {
    return SB.at(this.exec.memory, pb.sb);
  }

  /** Has the driver look at what is to be sent to this port before it next rests. */
  owe(pb: Pb): void {
    this.pdt.owedPorts |= portBit(pb.port);
  }

  report(text: string, remotePort: number): void {
    this.logError(`${text} - REMOTE PORT ${String(remotePort).padStart(3)}`);
  }

  logError(text: string): void {
    logError(this.exec, { kind: 'port', text });
    this.exec.terminals.print(`%PAA0, ${text}`);
  }

  private vectorSlot(port: number): number {
    return this.pdt.address + PDT.offset.pathBlocks + 4 * port;
  }
}
