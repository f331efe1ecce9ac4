// Chooses the code to translate together, following jumps and calls from a few roots, and cuts it
// into blocks. A block is entered only at its top, but may be left at any instruction.

import type { Surroundings } from './emitter';
import { jumpDestinations } from './fragment';
import type { Fragment } from './fragment';
import { translateInstruction } from './translate-instruction';

/** The host's optimizer slows sharply with the size of a function. */
const MAX_STATEMENTS = 16_000;
const MAX_INSTRUCTIONS = 1500;

/** Code that has never run may add this much, so that a rare path need not leave the unit. */
const UNTRIED_SHARE = 0.25;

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
  /** Where computed jumps are expected: after each call, and at the roots. */
  readonly landings: readonly number[];
}

/**
 * How much the code that a branch leads to is wanted: 0 if it has never run, less to leave it out.
 */
export type Heat = (address: number) => number;

function takeHottest(waiting: Map<number, number>): [address: number, heat: number] {
  let hottest: [number, number] = [0, -1];
  for (const candidate of waiting) if (candidate[1] >= hottest[1]) hottest = candidate;
  waiting.delete(hottest[0]);
  return hottest;
}

function explore(
  roots: readonly number[],
  surroundings: Surroundings,
  heatAt: Heat,
): Map<number, Fragment> {
  const found = new Map<number, Fragment>();
  const waiting = new Map(
    roots.map((root, i) => [root, i === 0 ? Infinity : Math.max(heatAt(root), 1)]),
  );
  let statements = 0;
  let limit = MAX_STATEMENTS;
  while (waiting.size > 0 && statements < limit && found.size < MAX_INSTRUCTIONS) {
    const [address, heat] = takeHottest(waiting);
    if (heat === 0) limit = Math.min(limit, statements * (1 + UNTRIED_SHARE));
    const fragment = translateInstruction(address, surroundings);
    if (!fragment) continue;
    found.set(address, fragment);
    statements += fragment.statements.length;

    const { next } = fragment.instruction;
    const successors = jumpDestinations(fragment).filter(
      (to) => to !== next || fragment.continues === 'never',
    );
    const mayBranch = successors.length > 0 || fragment.continues === 'afterReturn';
    if (fragment.continues !== 'never') successors.push(next);
    for (const to of successors) {
      const wanted = mayBranch ? heatAt(to) : Infinity;
      if (wanted >= 0 && !found.has(to)) waiting.set(to, wanted);
    }
  }
  return found;
}

/** Entries are the roots, the heads of loops, and wherever control comes back after leaving. */
function findStarts(roots: readonly number[], fragments: Iterable<Fragment>): Map<number, boolean> {
  const isEntry = new Map(roots.map((root) => [root, true]));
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

export function findRegion(
  roots: readonly number[],
  surroundings: Surroundings,
  heatAt: Heat,
): Region {
  const found = explore(roots, surroundings, heatAt);
  const starts = findStarts(roots, found.values());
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
  const fragments = [...found.values()];
  const calls = fragments.filter(({ continues }) => continues === 'afterReturn');
  const landings = [...new Set([...roots, ...calls.map(({ instruction }) => instruction.next)])];
  return { blocks: blocks.sort((a, b) => a.address - b.address), fragments, landings };
}
