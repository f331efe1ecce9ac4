// Nonpaged pool: three lookaside lists for the common sizes, and a variable list for the rest and
// for when those run out. Guarded by IPL$_MAILBOX, the highest fork IPL.
import { Bugcheck, bytes, defineCells, IPL, long, RSN } from '../../defs';
import type { Executive } from '../executive';
import { Allocator, checkDeallocation, type PoolUsage } from './allocator';
import { roundUp } from './free-list';
import { LookasideList } from './lookaside-list';
import type { PacketKind, PoolExtents, PoolRegion } from './pool-region';
import { VariableList } from './variable-list';

export const POOL_CELLS = defineCells({
  variable: [bytes(12), 'EXE$GL_NONPAGED'],
  variableNext: [long, 'MMG$GL_NPAGNEXT'],
  smallPackets: [bytes(8), 'IOC$GL_SRPFL'],
  smallNext: [long, 'MMG$GL_SRPNEXT'],
  ioPackets: [long, 'IOC$GL_IRPFL'],
  ioPacketsBack: [long, 'IOC$GL_IRPBL'],
  ioNext: [long, 'MMG$GL_IRPNEXT'],
  largePackets: [bytes(8), 'IOC$GL_LRPFL'],
  largeNext: [long, 'MMG$GL_LRPNEXT'],
  // Where each part starts, and the size of its packets, for whoever must walk pool in a dump.
  variableStart: [long, 'MMG$GL_NPAGEDYN'],
  smallStart: [long, 'IOC$GL_SRPSPLIT'],
  ioStart: [long, 'EXE$GL_SPLITADR'],
  largeStart: [long, 'IOC$GL_LRPSPLIT'],
  smallBytes: [long, 'IOC$GL_SRPPKTSIZ'],
  ioBytes: [long, 'IOC$GL_IRPPKTSIZ'],
  largeBytes: [long, 'IOC$GL_LRPPKTSIZ'],
});

export class Pool extends Allocator {
  readonly lookasides: Readonly<Record<PacketKind, LookasideList>>;
  readonly variable: VariableList;
  protected override readonly resource = RSN.NPDYNMEM;
  private readonly smallestFirst: readonly LookasideList[];

  constructor(
    private readonly exec: Executive,
    extents: PoolExtents,
  ) {
    super(exec.memory);
    const list = (kind: PacketKind): LookasideList => new LookasideList(exec, kind, extents[kind]);
    this.lookasides = { SRP: list('SRP'), IRP: list('IRP'), LRP: list('LRP') };
    this.smallestFirst = Object.values(this.lookasides);
    this.variable = new VariableList(exec, extents.variable);
    exec.memory.writeLong(exec.symbol('EXE$GL_NONPAGED'), IPL.MAILBOX);
    Object.assign(exec.cells(POOL_CELLS), {
      variableStart: extents.variable.address,
      smallStart: extents.SRP.address,
      ioStart: extents.IRP.address,
      largeStart: extents.LRP.address,
      smallBytes: this.lookasides.SRP.packetBytes,
      ioBytes: this.lookasides.IRP.packetBytes,
      largeBytes: this.lookasides.LRP.packetBytes,
    });
  }

  allocateBytes(sizeBytes: number): number | undefined {
    const list = this.smallestFirst.find(({ packetBytes }) => sizeBytes <= packetBytes);
    const packet = list && sizeBytes >= list.leastBytes ? list.allocate() : undefined;
    return packet ?? this.variable.allocate(roundUp(sizeBytes));
  }

  /** A table of zeros that the node cannot boot without. */
  allocateTable(sizeBytes: number): number {
    const address = this.allocateBytes(sizeBytes);
    if (address === undefined) throw new Bugcheck('INSNONPAGED', 'raise NPAGEVIR or PHYSICALPAGES');
    this.memory.clear(address, sizeBytes);
    return address;
  }

  deallocateBytes(address: number, sizeBytes: number): void {
    const region: PoolRegion =
      this.smallestFirst.find((list) => list.contains(address)) ?? this.variable;
    checkDeallocation(region.inUse, address, sizeBytes);
    region.deallocate(address, roundUp(sizeBytes));
    this.exec.scheduler.declareAvailable(RSN.NPDYNMEM);
  }

  /** Walks every free list, so it is for displays and tests. */
  countUsedBytes(): number {
    const usages: PoolUsage[] = [...this.smallestFirst, this.variable].map((list) => list.usage());
    return usages.reduce((sum, { usedBytes }) => sum + usedBytes, 0);
  }
}
