import { Coupler, MAX_PACKETS_IN_FLIGHT } from './coupler';
import type { NetworkFault } from './faults';
import { BROADCAST } from './packet';

/** Path A with ports 0 to 2, whose packets arrive when `arrivals` is called. */
function rig(...faults: NetworkFault[]) {
  const travelling: (() => void)[] = [];
  const delaysUs: number[] = [];
  const delivered: string[] = [];
  let draws = 0;
  const coupler = new Coupler(0, {
    random: () => (draws++ % 4) / 4,
    travel: (delayUs, arrive) => {
      delaysUs.push(delayUs);
      travelling.push(arrive);
    },
    deliver: ({ source, destination }) => delivered.push(`${source}>${destination}`),
  });
  [0, 1, 2].forEach((port) => coupler.attach(port));
  faults.forEach((fault) => coupler.faults.apply(fault));
  const send = (source: number, destination: number) =>
    coupler.route({ source, destination, bytes: new Uint8Array(1) });
  const arrivals = () => {
    travelling.splice(0).forEach((arrive) => arrive());
    return delivered.splice(0).join(' ');
  };
  const everyoneBroadcasts = () => {
    [0, 1, 2].forEach((port) => send(port, BROADCAST));
    return arrivals();
  };
  return { coupler, send, arrivals, everyoneBroadcasts, delaysUs };
}

const ALL = '0>1 0>2 1>0 1>2 2>0 2>1';

describe('the star coupler', () => {
  it.each<[NetworkFault[], string]>([
    [[], ALL],
    [[{ kind: 'partition', groups: [[0], [1, 2]] }], '1>2 2>1'],
    [[{ kind: 'partition', groups: [[0], [1]] }], '0>2 1>2 2>0 2>1'],
    [[{ kind: 'partition', groups: [[0], [1], [2]] }], ''],
    [[{ kind: 'cut', from: 0, to: 1 }], '0>2 1>0 1>2 2>0 2>1'],
    [
      [
        { kind: 'cut', from: 0, to: 1 },
        { kind: 'cut', from: 0, to: 2 },
      ],
      '1>0 1>2 2>0 2>1',
    ],
    [[{ kind: 'path', path: 0, isUp: false }], ''],
    [[{ kind: 'path', path: 1, isUp: false }], ALL],
    [[{ kind: 'drop', percent: 100 }], ''],
    [[{ kind: 'drop', percent: 50 }], '1>0 1>2'],
  ])('after %j carries "%s", and everything once healed', (faults, carried) => {
    const { coupler, everyoneBroadcasts } = rig(...faults);
    expect(everyoneBroadcasts()).toBe(carried);
    coupler.faults.apply({ kind: 'heal' });
    expect(everyoneBroadcasts()).toBe(ALL);
  });

  it('adds jitter to delay', () => {
    const { send, delaysUs } = rig({ kind: 'delay', ms: 5 }, { kind: 'jitter', ms: 4 });
    [1, 1, 1].forEach((port) => send(0, port));
    expect(delaysUs).toEqual([5000, 6000, 7000]);
  });

  it('lets no late packet across a cut made while it travelled', () => {
    const { coupler, send, arrivals } = rig({ kind: 'delay', ms: 5 });
    send(0, 1);
    coupler.faults.apply({ kind: 'cut', from: 0, to: 1 });
    expect(arrivals()).toBe('');
  });

  it('includes a port in broadcasts once it has sent', () => {
    const { send, arrivals } = rig();
    send(15, 0);
    send(0, BROADCAST);
    expect(arrivals()).toBe('15>0 0>1 0>2 0>15');
  });

  it('shows a tap the fate of each packet', () => {
    const { coupler, send } = rig({ kind: 'cut', from: 0, to: 2 });
    const fates: string[] = [];
    const remove = coupler.tap(({ destination }, fate) => fates.push(`${destination} ${fate}`));
    send(0, BROADCAST);
    send(0, 16);
    remove();
    send(0, 1);
    expect(fates).toEqual(['1 carried', '2 cut', '16 malformed']);
  });

  it('holds a bounded number of late packets', () => {
    const { coupler, send } = rig({ kind: 'delay', ms: 60_000 });
    for (let count = 0; count < MAX_PACKETS_IN_FLIGHT + 3; count++) send(0, 1);
    expect(coupler.counts).toMatchObject({ carried: MAX_PACKETS_IN_FLIGHT, overflow: 3 });
  });
});
