// The directory vector, which says for any root resource which node knows its master. It is the same
// on every member, except that each has 0 in its own slots.
import type { ClusterLink } from '../../cnxman';
import type { Executive } from '../../exec';
import { CI_PORT_COUNT } from '../../host';
import { HERE } from './blocks';
import type { LockCells } from './cells';

const MAX_WEIGHT = 255;

export class DirectoryVector {
  constructor(
    private readonly exec: Executive,
    private readonly cells: LockCells,
  ) {
    cells.directoryVector = exec.pool.allocateTable(4 * MAX_WEIGHT * CI_PORT_COUNT);
    cells.directoryLength = 1;
  }

  /** Each member fills LOCKDIRWT adjacent slots, or one if nobody has any weight. */
  fill(link: ClusterLink): void {
    const members = link.members();
    const isWeighted = members.some((member) => member.directoryWeight > 0);
    const slots = members.flatMap(({ csid, directoryWeight }) =>
      Array<number>(isWeighted ? directoryWeight : 1).fill(csid === link.localCsid ? HERE : csid),
    );
    slots.forEach((csid, slot) =>
      this.exec.memory.writeLong(this.cells.directoryVector + 4 * slot, csid),
    );
    this.cells.directoryLength = slots.length;
  }

  nodeFor(hash: number): number {
    const { directoryVector, directoryLength } = this.cells;
    return this.exec.memory.readLong(directoryVector + 4 * ((hash & 0xffff) % directoryLength));
  }
}
