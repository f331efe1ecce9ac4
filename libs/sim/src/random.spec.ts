import { Random } from './random';

const draw = (random: Random, count: number) =>
  Array.from({ length: count }, () => random.between(1, 6));

describe('seeded chance', () => {
  it('depends on the seed and the stream, and not on what other streams have drawn', () => {
    const used = new Random(7);
    draw(used, 5);
    expect(draw(used.stream('A'), 20)).toEqual(draw(new Random(7).stream('A'), 20));
    expect(draw(used.stream('A'), 20)).not.toEqual(draw(used.stream('B'), 20));
    expect(draw(new Random(7), 20)).not.toEqual(draw(new Random(8), 20));
  });

  it('throws a fair die', () => {
    const throws = draw(new Random(0), 60_000);
    for (let face = 1; face <= 6; face++) {
      expect(Math.abs(throws.filter((value) => value === face).length - 10_000)).toBeLessThan(400);
    }
  });
});
