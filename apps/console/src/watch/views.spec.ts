// The views, made from the memory of real nodes in virtual time.
import { Narrator } from '@vaxcluster/sim';
import { chartFile, episodesOf, MAX_INSPECTED_LOCKS, passes } from '@vaxcluster/views';
import { type EnqFlag, snapshotLocks } from '@vaxcluster/vms';
import { LockCluster } from '../../../../libs/vms/src/lock/testing/lock-cluster';
import { inspect } from '../../../node/src/inspection.controller';
import type { StatusReport } from '../status-report';
import { locksOf } from './locks-view';
import { starOf } from './star-view';

const NODES = ['ALPHA', 'BETA', 'GAMMA'];
const cluster = new LockCluster(NODES, { parameters: { DEADLOCK_WAIT: 0 } });
const newProcesses = () => NODES.map((node) => cluster.process(node));
let [a, b, c] = newProcesses();
afterEach(() => {
  for (const process of [a, b, c]) process.delete();
  [a, b, c] = newProcesses();
});

function view(unreadable?: string) {
  cluster.settle();
  const locks = locksOf(
    new Map(
      NODES.map((node) => [node, node === unreadable ? undefined : inspect(cluster.exec(node))]),
    ),
  );
  return { ...locks, resources: locks.resources.filter(({ accessMode }) => accessMode === 'user') };
}

const waits = () =>
  view()
    .waits.filter(({ path }) => /^R\d$/.test(path[0]))
    .map(
      ({ waiter, blockers, deadlock }) =>
        `${waiter.node} > ${blockers.map(({ owner }) => owner.node).sort()}${deadlock ? ' !' : ''}`,
    );

describe('who waits for whom', () => {
  it('marks a cycle through three masters, but not a request that only waits for it', () => {
    [a, b, c].forEach((process, index) => process.enq(`R${index}`, 'EX'));
    a.enq('R1', 'EX');
    b.enq('R2', 'EX');
    expect(waits()).toEqual(['ALPHA > BETA', 'BETA > GAMMA']);
    c.enq('R0', 'PR');
    const bystander = cluster.process('BETA');
    bystander.enq('R0', 'PR');
    expect(waits()).toEqual([
      'GAMMA > ALPHA !',
      'BETA > ALPHA',
      'ALPHA > BETA !',
      'BETA > GAMMA !',
    ]);
    bystander.delete();
  });

  it('marks two conversions in each other’s way, but not one alone', () => {
    const [first, second] = [a.enq('R0', 'PR'), b.enq('R0', 'PR')];
    first.convert('EX');
    expect(waits()).toEqual(['ALPHA > BETA']);
    second.convert('EX');
    expect(waits()).toEqual(['ALPHA > BETA !', 'BETA > ALPHA !']);
  });

  it('follows a request that conflicts with nothing to the one ahead of it', () => {
    a.enq('R0', 'EX');
    b.enq('R0', 'EX');
    c.enq('R1', 'EX');
    c.enq('R0', 'NL');
    a.enq('R1', 'EX');
    expect(waits()).toEqual(['BETA > ALPHA !', 'GAMMA > BETA !', 'ALPHA > GAMMA !']);
  });

  it.each<[EnqFlag[], EnqFlag[], string]>([
    [[], [], 'ALPHA > ALPHA !'],
    [['NODLCKBLK'], [], 'ALPHA > ALPHA'],
    [[], ['NODLCKWT'], 'ALPHA > ALPHA'],
  ])('takes a process with %j that waits for itself with %j as VMS does', (held, asked, wait) => {
    a.enq('R0', 'EX', { flags: held });
    a.enq('R0', 'EX', { flags: asked });
    expect(waits()).toEqual([wait]);
  });
});

describe('resources', () => {
  it('come once each, in trees, whatever is in their names', () => {
    const [root] = ['A', 'A /B', 'AB'].map((name) => a.enq(name, 'CR'));
    const parent = b.enq('A', 'CR');
    b.enq('\x01', 'EX', { parent: b.enq('B', 'CR', { parent }) });
    a.enq('C', 'EX', { parent: root });
    const shown = view().resources.map(({ path, granted }) => [...path, granted.length].join('|'));
    expect(shown).toEqual(['A|2', 'A|B|1', 'A|B|.|1', 'A|C|1', 'A /B|1', 'AB|1']);
  });

  it('are shown from their process copies when the master cannot be read', () => {
    for (const process of [a, b, c]) process.enq('R0', 'PR');
    const { resources, notices } = view('ALPHA');
    expect(notices).toEqual(['ALPHA cannot be read.']);
    expect(resources).toMatchObject([
      { master: 'ALPHA', isFromMaster: false, granted: { length: 2 } },
    ]);
  });

  it('are not read from a node that has too many', () => {
    for (let count = 0; count <= MAX_INSPECTED_LOCKS; count++) a.enq('R0', 'NL');
    expect(view()).toMatchObject({
      resources: [],
      notices: [expect.stringMatching('ALPHA is left out')],
    });
  });
});

describe('the chart', () => {
  function listen() {
    const narrator = new Narrator((port) => NODES[port]);
    const stop = cluster.tap((packet, fate) =>
      narrator.hear(cluster.wallTimeMs(), packet, fate === 'carried'),
    );
    const rows = (resource: string) => {
      stop();
      return narrator.entries.read().filter((entry) => passes(entry, { resource }));
    };
    return { narrator, rows };
  }

  it('has a message once as lost and once as sent again, however often it is sent', () => {
    const name = cluster.nameAt('BETA');
    const { rows } = listen();
    cluster.fault({ kind: 'cut', from: 'ALPHA', to: 'BETA' });
    cluster.after(900, () => cluster.fault({ kind: 'heal' }));
    a.enq(name, 'EX');
    expect(rows(name)).toMatchObject([
      { text: `who masters ${name}?`, fate: 'lost' },
      { text: `who masters ${name}?`, fate: 'resent' },
      { text: `you now master ${name}`, fate: 'carried' },
    ]);
  });

  it('names the resource of a lock that is older than the recording', () => {
    a.enq('R0', 'NL');
    const lock = b.enq('R0', 'EX');
    const { narrator, rows } = listen();
    narrator.learn('BETA', snapshotLocks(cluster.exec('BETA')));
    lock.deq();
    cluster.settle();
    expect(rows('r0')).toMatchObject([{ from: 'BETA', text: expect.stringMatching('released') }]);
  });

  it('writes no markup and no control character of a note’s', () => {
    const file = chartFile(NODES, [
      { kind: 'note', timeMs: 0, text: '</text><a b="&">\x1b\ud800' },
    ]);
    expect(file).toContain('>&#60;/text&#62;&#60;a b=&#34;&#38;&#34;&#62;..<');
  });
});

it('finds a partition only where every path that is up is cut both ways', () => {
  const star = (...paths: string[]) => {
    const cutsOf = (text: string) => text.split(' ').map(([from, to]) => ({ from, to }));
    const { partitions, cuts } = starOf({
      nodes: [...'XYZ'].map((name) => ({ name })),
      paths: paths.map((text) => ({ state: text === 'down' ? text : 'up', cuts: cutsOf(text) })),
    } as unknown as StatusReport);
    return [partitions.map((group) => group.join('')).join('|'), cuts.length];
  };
  expect(star('XZ ZX YZ ZY XY', 'down')).toEqual(['XY|Z', 1]);
  expect(star('XY YX', 'XY YX')).toEqual(['XZY', 2]);
  expect(star('XZ ZX YZ ZY', 'XZ')).toEqual(['XYZ', 1]);
});

it('tells the timeline in order of time, and blames no fault for what comes long after', () => {
  const lost = (timeMs: number, node: string) =>
    ({ timeMs, node, phase: 'detection', text: 'Lost' }) as const;
  const events = [
    lost(1300, 'B'),
    { timeMs: 1, phase: 'fault', text: 'kill' } as const,
    lost(1200, 'A'),
    lost(99_000, 'A'),
  ];
  expect(
    episodesOf(events).map(({ fault, steps }) => [fault, steps.map(({ nodes }) => nodes)]),
  ).toEqual([
    ['kill', [['A', 'B']]],
    [undefined, [['A']]],
  ]);
});
