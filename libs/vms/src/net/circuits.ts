// DECnet's ways to other nodes. Every member of the cluster is one hop away, over its SCS connection,
// which loses nothing and keeps order. A node reaches itself by a loop that needs no CI port.
import { cnxmanFacility, type NetworkCarrier } from '../cnxman';
import { DYN, FKB, type Fkb, IPL } from '../defs';
import { type Executive, fork } from '../exec';

/** In place of a CSID: this node. */
const LOCAL = 0;

export class Circuits {
  private readonly carrier: NetworkCarrier;
  private readonly forkBlock: Fkb;
  /** Packets on the loop, which stands for a cable. */
  private readonly looping: Uint8Array[] = [];

  constructor(
    private readonly exec: Executive,
    private readonly receive: (csid: number, packet: Uint8Array) => void,
    nodeGone: (csid: number) => void,
  ) {
    this.carrier = exec.stateOf(cnxmanFacility).network;
    this.carrier.attach({ receive, nodeGone });
    this.forkBlock = exec.pool.allocate(FKB, DYN.FRK);
    Object.assign(this.forkBlock, { forkIpl: IPL.SCS, routine: exec.symbol('NET$LOOP') });
  }

  /** `0` is a name for this node. */
  find(name: string): number | 'unknown' | 'unreachable' {
    return name === '0' || name === this.exec.parameters.SCSNODE ? LOCAL : this.carrier.find(name);
  }

  send(csid: number, packet: Uint8Array): void {
    if (csid !== LOCAL) return this.carrier.send(csid, packet);
    this.looping.push(packet);
    fork(this.exec, this.forkBlock);
  }

  serveLoop(): void {
    for (const packet of this.looping.splice(0)) this.receive(LOCAL, packet);
  }
}
