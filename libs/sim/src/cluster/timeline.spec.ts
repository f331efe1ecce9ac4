import fc from 'fast-check';
import { Timeline } from './timeline';

it('performs events by time, and at one time in the order scheduled', () => {
  const check = (delays: number[]) => {
    const timeline = new Timeline();
    const performed: number[][] = [];
    delays.forEach((delayUs, index) =>
      timeline.after(delayUs, () => performed.push([timeline.nowUs, index])),
    );
    while (timeline.nextEventUs < Infinity) timeline.performNext();
    expect(performed).toEqual(
      delays.map((delayUs, index) => [delayUs, index]).sort(([a], [b]) => a - b),
    );
  };
  fc.assert(fc.property(fc.array(fc.nat(20), { size: 'medium' }), check), { seed: 1 });
});
