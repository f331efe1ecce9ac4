// Nonpaged pool: three lookaside lists for the common sizes, and a variable list for the rest and
// for when those run out. Guarded by IPL$_MAILBOX, the highest fork IPL.
import {
  Bugcheck,
  bytes,
  defineCells,
  hex,
  IPL,
  type Located,
  long,
  type Memory,
  POOL_HEADER,
  SS,
  VmsError,
} from '../../defs';
import type { Executive } from '../executive';
import { type Facility, subroutine } from '../routines/facility';
import { LookasideList, type PacketKind } from './lookaside-list';
import type { Extent, PoolRegion } from './pool-region';
import { VariableList } from './variable-list';

const [SIZE] = POOL_HEADER.size;
const [TYPE] = POOL_HEADER.type;
const GRANULE_BYTES = 16;

const POOL_CELLS = defineCells({
  variable: [bytes(12), 'EXE$GL_NONPAGED'],
  variableNext: [long, 'MMG$GL_NPAGNEXT'],
  smallPackets: [bytes(8), 'IOC$GL_SRPFL'],
  smallNext: [long, 'MMG$GL_SRPNEXT'],
  ioPackets: [long, 'IOC$GL_IRPFL'],
  ioPacketsBack: [long, 'IOC$GL_IRPBL'],
  ioNext: [long, 'MMG$GL_IRPNEXT'],
  largePackets: [bytes(8), 'IOC$GL_LRPFL'],
  largeNext: [long, 'MMG$GL_LRPNEXT'],
});

export type PoolExtents = Readonly<Record<PacketKind | 'variable', Extent>>;

interface Layout<V> {
  readonly lengthBytes: number;
  at(memory: Memory, address: number): V;
}

const roundUp = (sizeBytes: number): number => Math.ceil(sizeBytes / GRANULE_BYTES) * GRANULE_BYTES;

export class Pool {
  /** Smallest packets first. */
  private readonly lookasides: readonly LookasideList[];
  private readonly variable: VariableList;

  constructor(
    private readonly exec: Executive,
    extents: PoolExtents,
  ) {
    const kinds: readonly PacketKind[] = ['SRP', 'IRP', 'LRP'];
    this.lookasides = kinds.map((kind) => new LookasideList(exec, kind, extents[kind]));
    this.variable = new VariableList(exec, extents.variable);
    exec.memory.writeLong(exec.symbol('EXE$GL_NONPAGED'), IPL.MAILBOX);
  }

  /** A block of zeros with its size and type filled in, or undefined if pool is exhausted. */
  tryAllocate<V>(layout: Layout<V>, type: number, extraBytes = 0): V | undefined {
    const { memory } = this.exec;
    const sizeBytes = layout.lengthBytes + extraBytes;
    if (sizeBytes > 0xffff) throw new Bugcheck('BADDALRQSZ', `${sizeBytes} bytes`);
    const address = this.allocateBytes(sizeBytes);
    if (address === undefined) return undefined;
    memory.clear(address, sizeBytes);
    memory.writeWord(address + SIZE, sizeBytes);
    memory.writeByte(address + TYPE, type);
    return layout.at(memory, address);
  }

  /** For a system service: exhaustion ends it with SS$_INSFMEM. */
  allocate<V>(layout: Layout<V>, type: number, extraBytes = 0): V {
    const block = this.tryAllocate(layout, type, extraBytes);
    if (block === undefined) throw new VmsError(SS.INSFMEM);
    return block;
  }

  deallocate({ address }: Pick<Located, 'address'>): void {
    this.deallocateBytes(address, this.exec.memory.readWord(address + SIZE));
  }

  /** Space of any size, with no header and not cleared. */
  allocateBytes(sizeBytes: number): number | undefined {
    const lookaside = this.lookasides.find((list) => sizeBytes <= list.packetBytes);
    return lookaside?.allocate() ?? this.variable.allocate(roundUp(sizeBytes));
  }

  /** A table of zeros that the node cannot boot without. */
  allocateTable(sizeBytes: number): number {
    const address = this.allocateBytes(sizeBytes);
    if (address === undefined) throw new Bugcheck('INSNONPAGED', 'raise NPAGEVIR');
    this.exec.memory.clear(address, sizeBytes);
    return address;
  }

  deallocateBytes(address: number, sizeBytes: number): void {
    const region: PoolRegion =
      this.lookasides.find((list) => list.contains(address)) ?? this.variable;
    if (sizeBytes === 0 || address % GRANULE_BYTES !== 0 || !region.contains(address)) {
      throw new Bugcheck('BADDALRQSZ', hex(address));
    }
    region.deallocate(address, roundUp(sizeBytes));
  }

  /** Walks every free list, so it is for displays and tests. */
  countUsedBytes(): number {
    return [...this.lookasides, this.variable].reduce(
      (sum, list) => sum + list.countUsedBytes(),
      0,
    );
  }
}

export const poolFacility: Facility = {
  name: 'POOL',
  cells: [POOL_CELLS],
  routines: {
    /** Takes a size in R1. Gives the address in R2 and the rounded size in R1. */
    EXE$ALONONPAGED: subroutine(({ exec, registers }) => {
      const sizeBytes = roundUp(registers[1] >>> 0);
      const address = sizeBytes === 0 ? undefined : exec.pool.allocateBytes(sizeBytes);
      if (address === undefined) return SS.INSFMEM;
      registers[1] = sizeBytes;
      registers[2] = address;
      return SS.NORMAL;
    }),
    /** Takes the block's address in R0. */
    EXE$DEANONPAGED: subroutine(({ exec, registers }) =>
      exec.pool.deallocate({ address: registers[0] >>> 0 }),
    ),
  },
};
