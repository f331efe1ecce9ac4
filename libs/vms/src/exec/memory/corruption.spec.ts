// The cluster rethrows any host exception, so these also show that there is none.
import type { Executive } from '../executive';
import { inGlobalTable, inPageFile, inSection, makeAttributes } from './pte';
import { callTool, LITTLE_MEMORY, PAGE, Rig, type Subject } from './testing/rig';

const DATA = 0x400;
const PAGES = 40;

/** Gives the address of a longword, and what a careless kernel-mode program stores there. */
type Damage = (exec: Executive, process: Subject) => [address: number, value: number];

const inCell =
  (symbol: string, value: number): Damage =>
  (exec) => [exec.symbol(symbol), value];
const inNextPte =
  (location: number): Damage =>
  (_, { space }) => [space.pteAddress(DATA + PAGES * PAGE), makeAttributes(4, 3) | location];

const CASES: [what: string, bugcheck: string, damage: Damage][] = [
  ['the head of the free list', 'BADPFN', inCell('PFN$AL_HEAD', 0x7fffff)],
  ['the count of modified pages', 'QUEUEMPTY', inCell('SCH$GL_MFYCNT', 100_000)],
  ['the queue of page reads', 'INVEXCEPTN', inCell('MMG$GQ_PAGEIOQ', 0)],
  ['the list of free pool', 'INVEXCEPTN', inCell('EXE$GL_PAGED', 4)],
  ['an entry, to a free block', 'BADPAGFILD', inNextPte(inPageFile(5000))],
  ['an entry, to no section', 'BADPTE', inNextPte(inSection(3, false))],
  ['an entry, to no global page', 'BADPTE', inNextPte(inGlobalTable(0x3fffff))],
  ["an entry, to the executive's page", 'BADPFN', inNextPte(1)],
  ['a valid entry', 'WSLENOVAL', (_, { space }) => [space.pteAddress(DATA), 0]],
  [
    'the working set list',
    'WSLENOVAL',
    (_, { space }) => [space.workingSet.extent.address + 80, 0],
  ],
  [
    'the length of that list',
    'WSLENOVAL',
    (_, { space }) => [space.header.address + 0x10, 0xf00080],
  ],
];

it.each(CASES)('damage to %s is the bugcheck %s', (_, bugcheck, damage) => {
  const rig = new Rig(LITTLE_MEMORY);
  const process = rig.process();
  process.expand(2 * PAGES);
  process.tool('STAMP', DATA, PAGES, 1);
  rig.exec.memory.writeLong(...damage(rig.exec, process));
  process.start(function* (frame) {
    yield* callTool(frame, 'STAMP', DATA + PAGES * PAGE, PAGES, 1);
    yield* frame.call('SYS$CRELOG', 0, 'NAME', 'VALUE', 0);
    yield* frame.call('SYS$DELPRC', 0, 0);
  });
  expect(rig.cluster.runUntil(() => rig.hasCrashed, 100)).toBe(true);
  expect(rig.console).toContain(`${bugcheck}, `);
});
