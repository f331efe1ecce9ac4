// The choice of who stays when not everybody can reach everybody: the fully connected subset with
// the highest 256 × votes + nodes. Between equals, the one with the lowest system ID wins.
import { CI_PORT_COUNT } from '../host';
import { hasPort, lowestPort, portBit, portsIn } from '../scs';

export interface Vertex {
  readonly port: number;
  readonly votes: number;
  /** The ports that it reaches, or undefined if it cannot be asked. */
  readonly reachedPorts: number | undefined;
}

export class ConnectionGraph {
  private readonly neighbours = new Array<number>(CI_PORT_COUNT).fill(0);
  private readonly merits = new Array<number>(CI_PORT_COUNT).fill(0);
  private readonly alivePorts: number = 0;

  /** `vertices` are in order of system ID. Two are joined if all who can be asked say so. */
  constructor(vertices: readonly Vertex[]) {
    for (const [rank, a] of vertices.entries()) {
      // Below the figure of merit lies a bit for each system, which is what breaks ties.
      this.merits[a.port] = (256 * a.votes + 1) * 2 ** CI_PORT_COUNT + (0x8000 >> rank);
      for (const b of vertices) {
        if (a !== b && areJoined(a, b)) this.neighbours[a.port] |= portBit(b.port);
      }
      const isAlive = a.reachedPorts !== undefined || this.neighbours[a.port] !== 0;
      if (isAlive) this.alivePorts |= portBit(a.port);
    }
  }

  meritOf(ports: number): number {
    return portsIn(ports).reduce((sum, port) => sum + this.merits[port], 0);
  }

  bestSubset(): number {
    let [bestPorts, bestMerit] = [0, 0];
    const search = (chosen: number, candidates: number): void => {
      const bound = this.meritOf(chosen | candidates);
      if (bound <= bestMerit) return;
      if (candidates === 0) {
        [bestPorts, bestMerit] = [chosen, bound];
        return;
      }
      const port = lowestPort(candidates);
      search(chosen | portBit(port), candidates & this.neighbours[port]);
      search(chosen, candidates & ~portBit(port));
    };
    search(0, this.alivePorts);
    return bestPorts;
  }
}

function areJoined(a: Vertex, b: Vertex): boolean {
  if (a.reachedPorts === undefined && b.reachedPorts === undefined) return false;
  return hasPort(a.reachedPorts ?? ~0, b.port) && hasPort(b.reachedPorts ?? ~0, a.port);
}
