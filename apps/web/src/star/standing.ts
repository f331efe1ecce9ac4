// What a node's standing means to the page.
import type { StarNode } from '@vaxcluster/views';
import type { Tone } from '../parts/controls';

export const isBootable = ({ standing }: StarNode): boolean =>
  ['down', 'halted', 'stopped'].includes(standing);

export const hasPower = ({ standing }: StarNode): boolean => !['down', 'halted'].includes(standing);

export function toneOf(node: StarNode): Tone {
  if (node.standing === 'member') return 'good';
  return isBootable(node) || node.standing === 'unreachable' ? 'bad' : 'wary';
}
