// The cluster rethrows any host exception, so each of these ends either in a bugcheck or not at all.
import { Random } from '@vaxcluster/sim';
import type { Executive } from '../executive';
import { callTool, LITTLE_MEMORY, Rig, type Subject } from './testing/rig';

type Target = (exec: Executive, process: Subject) => [address: number, sizeBytes: number];

const array =
  (cell: string, sizeBytes: number): Target =>
  (exec) => [exec.memory.readLong(exec.symbol(cell)), sizeBytes];
const cells =
  (cell: string, sizeBytes: number): Target =>
  (exec) => [exec.symbol(cell), sizeBytes];

const TARGETS: Record<string, Target> = {
  'the PFN database': array('PFN$AL_PTE', 18 * LITTLE_MEMORY.PHYSICALPAGES),
  'the page lists': cells('PFN$AL_HEAD', 28),
  'the page file': cells('MMG$GL_PAGFILBITMAP', 16),
  'the page file bitmap': array('MMG$GL_PAGFILBITMAP', 200),
  'the page read queues': cells('MMG$GQ_PAGEIOQ', 16),
  'the swapper': cells('SWP$GL_SWAPPCB', 20),
  'a header': (_, { space }) => [space.header.address + 8, 0x50],
  'a working set list': (_, { space }) => [space.workingSet.extent.address, 200],
  'a page table': (_, { space }) => [space.pteAddress(0), 6000],
};

describe.each(Object.entries(TARGETS))('damage to %s', (_, target) => {
  it('ends in a bugcheck or in nothing worse than a failed program', () => {
    for (let seed = 1; seed <= 2; seed++) {
      const random = new Random(seed);
      const rig = new Rig(LITTLE_MEMORY);
      const process = rig.process();
      const address = process.expand(1500);
      process.tool('STAMP', address, 1500, 1);
      const [start, sizeBytes] = target(rig.exec, process);
      for (let count = 0; count < 1 + sizeBytes / 40; count++) {
        const value = random.next() * 2 ** (seed % 2 === 0 ? 32 : 11);
        rig.exec.memory.writeLong(start + 4 * Math.floor((random.next() * sizeBytes) / 4), value);
      }
      process.start(function* (frame) {
        yield* callTool(frame, 'STAMP', address, 1500, 1);
        yield* frame.call('SYS$DELPRC', 0, 0);
      });
      rig.cluster.runUntil(() => rig.hasCrashed || !process.exists, 150);
      expect(rig.console.includes('FATAL BUG CHECK')).toBe(rig.hasCrashed);
    }
  });
});
