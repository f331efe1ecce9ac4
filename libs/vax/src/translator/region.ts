// Chooses the code to translate together, following jumps and calls from one address, and cuts it
// into blocks. A block is entered only at its top, but may be left at any instruction.

import type { Surroundings } from './emitter';
import { jumpDestinations } from './fragment';
import type { Fragment } from './fragment';
import { translateInstruction } from './translate-instruction';

/** The host's optimizer slows sharply with the size of a function. */
const MAX_STATEMENTS = 12_000;

export interface Block {
  readonly address: number;
  readonly fragments: readonly Fragment[];
  /** Whether the block can be entered from outside the unit. */
  readonly isEntry: boolean;
}

export interface Region {
  /** In order of address. */
  readonly blocks: readonly Block[];
  readonly fragments: readonly Fragment[];
}

/** Whether to take in the code that a branch, taken or not, leads to. */
export type Follows = (address: number) => boolean;

function explore(
  root: number,
  surroundings: Surroundings,
  follows: Follows,
): Map<number, Fragment> {
  const found = new Map<number, Fragment>();
  const waiting = [root];
  let statements = 0;
  for (let address = waiting.shift(); address !== undefined; address = waiting.shift()) {
    const fragment = found.has(address) ? undefined : translateInstruction(address, surroundings);
    if (!fragment) continue;
    found.set(address, fragment);
    statements += fragment.statements.length;
    if (statements >= MAX_STATEMENTS) break;

    const { next } = fragment.instruction;
    const destinations = jumpDestinations(fragment);
    const mayBranch =
      destinations.some((to) => to !== next) || fragment.continues === 'afterReturn';
    if (fragment.continues !== 'never' && (!mayBranch || follows(next))) waiting.unshift(next);
    waiting.push(...destinations.filter(follows));
  }
  return found;
}

/** Entries are the root, the heads of loops, and wherever control comes back after leaving. */
function findStarts(root: number, fragments: Iterable<Fragment>): Map<number, boolean> {
  const isEntry = new Map([[root, true]]);
  const fallenInto = new Set<number>();
  for (const fragment of fragments) {
    const { address, next } = fragment.instruction;
    for (const to of jumpDestinations(fragment)) {
      isEntry.set(
        to,
        isEntry.get(to) === true || to <= address || fragment.continues === 'afterReturn',
      );
    }
    if (fragment.continues === 'never') continue;
    // Two instructions can end at one address, if one of them starts inside the other.
    if (fragment.continues !== 'directly' || fallenInto.has(next)) isEntry.set(next, true);
    fallenInto.add(next);
  }
  return isEntry;
}

export function findRegion(root: number, surroundings: Surroundings, follows: Follows): Region {
  const found = explore(root, surroundings, follows);
  const starts = findStarts(root, found.values());
  const blocks: Block[] = [];
  for (const [address, isEntry] of starts) {
    const fragments: Fragment[] = [];
    for (let fragment = found.get(address); fragment;) {
      fragments.push(fragment);
      const { next } = fragment.instruction;
      fragment = fragment.continues === 'never' || starts.has(next) ? undefined : found.get(next);
    }
    if (fragments.length > 0) blocks.push({ address, fragments, isEntry });
  }
  return { blocks: blocks.sort((a, b) => a.address - b.address), fragments: [...found.values()] };
}
