// The subroutines with which kernel-mode programs get the executive's own kinds of block. Each gives
// the size in R1 and the address in R2, and returns at IPL$_ASTDEL so that the block cannot be lost
// to a deletion. While pool is exhausted the process waits in RWNDY, unless it has asked not to.
import { Ipr } from '@vaxcluster/vax';
import { type Block, CEB, DYN, IPL, IRP, JIB, PCB, RSN, SS, TQE } from '../../defs';
import { type Facility, type RoutineDefinition, subroutine } from './facility';

function allocator(block: Pick<Block, 'lengthBytes'>, type: number): RoutineDefinition {
  const layout = {
    lengthBytes: block.lengthBytes,
    at: (_: unknown, address: number): number => address,
  };
  return subroutine(function* (frame) {
    const { exec, registers } = frame;
    const mayWait = exec.cpu.ipl <= IPL.ASTDEL && frame.waitsForResources;
    let address: number | undefined;
    while ((address = exec.pool.tryAllocate(layout, type)) === undefined && mayWait)
      yield* frame.waitForResource(RSN.NPDYNMEM, exec.cpu.ipl);
    exec.cpu.writeIpr(Ipr.IPL, IPL.ASTDEL);
    if (address === undefined) return SS.INSFMEM;
    registers[1] = block.lengthBytes;
    registers[2] = address;
    return SS.NORMAL;
  });
}

export const allocationFacility: Facility = {
  name: 'ALLOCATION',
  routines: {
    EXE$ALLOCCEB: allocator(CEB, DYN.CEB),
    EXE$ALLOCIRP: allocator(IRP, DYN.IRP),
    EXE$ALLOCJIB: allocator(JIB, DYN.JIB),
    EXE$ALLOCPCB: allocator(PCB, DYN.PCB),
    EXE$ALLOCTQE: allocator(TQE, DYN.TQE),
  },
};
