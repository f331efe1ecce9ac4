// The star coupler of one CI path. It decides each packet's fate and leaves time to its host, so
// the same coupler runs under the wall clock and the virtual one. A packet meets the faults in
// force when it is sent, and those that block the way again when it arrives.
import { PathFaults } from './faults';
import { BROADCAST, isWellFormed, type Packet, type Path, PORT_COUNT } from './packet';

/** Late packets held at once. Beyond this, a packet that would be late is lost. */
export const MAX_PACKETS_IN_FLIGHT = 65_536;

export interface CouplerHost {
  /** A number from 0 up to but not including 1. */
  random(): number;
  /** Calls `arrive` after the delay: at once if it is 0 and the wire takes no time. */
  travel(delayUs: number, arrive: () => void): void;
  deliver(packet: Packet): void;
}

export type Fate = 'carried' | 'pathDown' | 'cut' | 'dropped' | 'overflow' | 'malformed';

/** Sees each packet as it is sent, and a broadcast once for each port that it goes to. */
export type Tap = (packet: Packet, fate: Fate, path: Path) => void;

export class Coupler {
  readonly faults: PathFaults;
  readonly counts: Record<Fate, number> = {
    carried: 0,
    pathDown: 0,
    cut: 0,
    dropped: 0,
    overflow: 0,
    malformed: 0,
  };
  private readonly taps = new Set<Tap>();
  private attachedPorts = 0;
  private packetsInFlight = 0;

  constructor(
    readonly path: Path,
    private readonly host: CouplerHost,
  ) {
    this.faults = new PathFaults(path);
  }

  /** Includes the port in broadcasts. Sending from a port attaches it too. */
  attach(port: number): void {
    this.attachedPorts |= 1 << port;
  }

  /** Returns a function that removes the tap. */
  tap(tap: Tap): () => void {
    this.taps.add(tap);
    return () => this.taps.delete(tap);
  }

  route(packet: Packet): void {
    if (!isWellFormed(packet)) return this.record(packet, 'malformed');
    const { source, destination, bytes } = packet;
    this.attach(source);
    if (destination !== BROADCAST) return this.carry(packet);
    for (let port = 0; port < PORT_COUNT; port++) {
      const isListening = port !== source && (this.attachedPorts & (1 << port)) !== 0;
      if (isListening) this.carry({ source, destination: port, bytes });
    }
  }

  private carry(packet: Packet): void {
    const fate = this.obstacle(packet) ?? this.mishap() ?? 'carried';
    this.record(packet, fate);
    if (fate !== 'carried') return;
    this.packetsInFlight++;
    this.host.travel(this.delayUs(), () => {
      this.packetsInFlight--;
      if (!this.obstacle(packet)) this.host.deliver(packet);
    });
  }

  private obstacle({ source, destination }: Packet): Fate | undefined {
    if (!this.faults.isUp) return 'pathDown';
    return this.faults.isCut(source, destination) ? 'cut' : undefined;
  }

  private mishap(): Fate | undefined {
    const { dropPercent } = this.faults;
    if (dropPercent > 0 && this.host.random() * 100 < dropPercent) return 'dropped';
    return this.packetsInFlight >= MAX_PACKETS_IN_FLIGHT ? 'overflow' : undefined;
  }

  private delayUs(): number {
    const { delayMs, jitterMs } = this.faults;
    return Math.round((delayMs + (jitterMs > 0 ? this.host.random() * jitterMs : 0)) * 1000);
  }

  private record(packet: Packet, fate: Fate): void {
    this.counts[fate]++;
    for (const tap of this.taps) tap(packet, fate, this.path);
  }
}
