// Ways of drawing that the workload and the director share.
import type { Random } from '../random';

export const happens = (random: Random, probability: number): boolean =>
  random.next() < probability;

/** As likely to fall in one order of magnitude as another, which makes both bursts and lulls. */
export const spread = (random: Random, least: number, most: number): number =>
  least * (most / least) ** random.next();

export function weighted<Item>(
  random: Random,
  choices: readonly (readonly [weight: number, item: Item])[],
): Item {
  let left = random.next() * choices.reduce((sum, [weight]) => sum + weight, 0);
  return (choices.find(([weight]) => (left -= weight) < 0) ?? choices[0])[1];
}
