import type { VirtualLock } from '@vaxcluster/sim';
import fc from 'fast-check';
import { LockCluster } from './testing/lock-cluster';
import { type ModelLock, ModelResource, MODES } from './testing/model';

const OWNERS = 3;
const flagsOf = <Flag extends string>(...rare: Flag[]) =>
  fc.constantFrom<(Flag | 'VALBLK')[]>([], ['VALBLK'], ['VALBLK'], ...rare.map((flag) => [flag]));
const request = { mode: fc.constantFrom(...MODES), blocking: fc.boolean(), pick: fc.nat(20) };
const step = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.record({
      call: fc.constant('enq' as const),
      ...request,
      flags: flagsOf('NOQUEUE', 'EXPEDITE'),
    }),
  },
  {
    weight: 6,
    arbitrary: fc.record({
      call: fc.constant('convert' as const),
      ...request,
      flags: flagsOf('NOQUEUE', 'QUECVT'),
    }),
  },
  {
    weight: 3,
    arbitrary: fc.record({
      call: fc.constant('deq' as const),
      pick: fc.nat(20),
      parting: fc.constantFrom('write', 'invalidate', 'leave'),
    }),
  },
  { weight: 2, arbitrary: fc.record({ call: fc.constant('cancel' as const), pick: fc.nat(20) }) },
);

describe.each([
  ['one node', ['A'], 120],
  ['three nodes', ['A', 'B', 'C'], 60],
])('any sequence of calls on %s', (_, nodes, numRuns) => {
  it('gives the statuses, queues, values and ASTs of the model, and leaves nothing behind', () => {
    const cluster = new LockCluster(nodes, { parameters: { DEADLOCK_WAIT: 0 } });
    const owners = Array.from({ length: OWNERS }, (_, n) =>
      cluster.process(nodes[n % nodes.length]),
    );
    let runs = 0;

    const agreesWithModel = fc.property(
      fc.array(step, { minLength: 10, maxLength: 40 }),
      (steps) => {
        const name = `R${runs++}`;
        const model = new ModelResource();
        const pairs: [VirtualLock, ModelLock][] = [];
        steps.forEach((step, number) => {
          const value = `value ${number}`;
          const live = pairs.filter(([, expected]) => model.has(expected));
          const [lock, expected] = live[step.pick % live.length] ?? [];
          if (step.call === 'enq') {
            const options = { ...step, value };
            pairs.push([
              owners[step.pick % OWNERS].enq(name, step.mode, options),
              model.enq(options),
            ]);
          } else if (lock && step.call === 'convert') {
            lock.convert(step.mode, { ...step, value });
            model.convert(expected, { ...step, value });
          } else if (lock && step.call === 'deq') {
            const [text, invalidates] = [
              step.parting === 'write' ? value : undefined,
              step.parting === 'invalidate',
            ];
            const status = lock.deq({ value: text, flags: invalidates ? ['INVVALBLK'] : [] });
            expect(status).toBe(model.deq(expected, text, invalidates));
          } else if (lock) expect(lock.cancel()).toBe(model.cancel(expected));

          expect(cluster.queues(name)).toBe(model.queues);
          expect(
            pairs.map(([{ returned, asts, value }]) => [returned, ...asts, value].join()),
          ).toEqual(
            pairs.map(([{ value }, { returned, asts, valueRead }]) =>
              [returned, ...asts, valueRead ?? value].join(),
            ),
          );
        });

        for (const owner of owners) owner.deq(0, { flags: ['DEQALL'] });
        cluster.settle();
        for (const node of nodes) {
          expect(cluster.counts(node)).toMatchObject({ locks: 0, resources: 0, badMessages: 0 });
        }
      },
    );
    fc.assert(agreesWithModel, { seed: 1984, numRuns, endOnFailure: true });
  });
});
