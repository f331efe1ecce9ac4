import { Coupler } from '@vaxcluster/ci';
import type { CouplerService } from './coupler.service';
import { MAX_KEPT_PACKETS, Wiretap } from './wiretap';

beforeAll(() => jest.useFakeTimers());
afterAll(() => jest.useRealTimers());

function tapped() {
  const coupler = new Coupler(0, {
    random: () => 0,
    travel: () => undefined,
    deliver: () => undefined,
  });
  const send = (count: number) => {
    while (count--) coupler.route({ source: 0, destination: 1, bytes: Uint8Array.of(1) });
  };
  return { send, wiretap: new Wiretap({ coupler } as CouplerService) };
}

it('keeps a packet until a read shows that it arrived, and counts those beyond its room', () => {
  const { send, wiretap } = tapped();
  const { tapId } = wiretap.read({ after: 0 });
  send(MAX_KEPT_PACKETS + 5);
  expect(wiretap.read({ tapId, after: 0 }).missedCount).toBe(5);
  expect(wiretap.read({ tapId: 'earlier', after: 900 }).packets).toHaveLength(MAX_KEPT_PACKETS);
  expect(wiretap.read({ tapId, after: MAX_KEPT_PACKETS - 2 }).packets).toHaveLength(2);
});

it('records nothing before the first read, nor once the reads have stopped', () => {
  const { send, wiretap } = tapped();
  send(1);
  const { tapId, packets } = wiretap.read({ after: 0 });
  jest.advanceTimersByTime(60_000);
  send(1);
  expect([packets, wiretap.read({ tapId, after: 0 }).packets]).toEqual([[], []]);
});
