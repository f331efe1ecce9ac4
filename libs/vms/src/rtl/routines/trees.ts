// Balanced binary trees, whose nodes the caller allocates and compares. A node starts with its left
// link, its right link, and a word for its balance: the right side's height less the left's.
import { LIB } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { longArgument, type Routines, setLong } from './arguments';

const LEFT = -1;
const RIGHT = 1;
const BALANCE_OFFSET = 8;
const ALLOW_DUPLICATES = 1;
/** No balanced tree in a VAX's memory is this deep, so one that seems so is damaged. */
const MAX_DEPTH = 48;

/** The address of a node's link to one side. */
const linkOf = (node: number, side: number): number => (side === LEFT ? node : node + 4);
const balanceOf = ({ memory }: Frame, node: number): number =>
  (memory.readWord(node + BALANCE_OFFSET) << 16) >> 16;
const setBalance = ({ memory }: Frame, node: number, balance: number): void =>
  memory.writeWord(node + BALANCE_OFFSET, balance & 0xffff);

/** One step down: the link that leads to a node, and the side taken from it. */
interface Step {
  readonly link: number;
  readonly side: number;
}

/** Goes down from the first argument, towards the second, until a link is empty or leads to a match. */
function* descend(
  frame: Frame,
  compare: (node: number) => Routine<number>,
  passesMatches: boolean,
): Routine<{ path: Step[]; link: number } | undefined> {
  const path: Step[] = [];
  let link = frame.argument(0);
  for (let node; (node = frame.memory.readLong(link)) !== 0;) {
    if (path.length === MAX_DEPTH) return undefined;
    const order = (yield* compare(node)) | 0;
    if (order === 0 && !passesMatches) break;
    const side = order < 0 ? LEFT : RIGHT;
    path.push({ link, side });
    link = linkOf(node, side);
  }
  return { path, link };
}

/** Lifts a node's child on one side into its place. */
function rotate({ memory }: Frame, link: number, side: number): void {
  const node = memory.readLong(link);
  const child = memory.readLong(linkOf(node, side));
  memory.writeLong(linkOf(node, side), memory.readLong(linkOf(child, -side)));
  memory.writeLong(linkOf(child, -side), node);
  memory.writeLong(link, child);
}

/** For a node that has become two higher on one side. */
function rebalance(frame: Frame, { link, side }: Step): void {
  const { memory } = frame;
  const node = memory.readLong(link);
  const child = memory.readLong(linkOf(node, side));
  let lean = 0;
  if (balanceOf(frame, child) !== side) {
    const grandchild = memory.readLong(linkOf(child, -side));
    lean = balanceOf(frame, grandchild);
    setBalance(frame, grandchild, 0);
    rotate(frame, linkOf(node, side), -side);
  }
  rotate(frame, link, side);
  setBalance(frame, node, lean === side ? -side : 0);
  setBalance(frame, child, lean === -side ? side : 0);
}

function noteGrowth(frame: Frame, path: readonly Step[]): void {
  for (const step of path.toReversed()) {
    const node = frame.memory.readLong(step.link);
    const balance = balanceOf(frame, node);
    if (balance === step.side) return rebalance(frame, step);
    setBalance(frame, node, balance + step.side);
    if (balance !== 0) return;
  }
}

function* insert(frame: Frame): Routine<number> {
  const { memory } = frame;
  const [key, compare, allocate, result, data] = [1, 3, 4, 5, 6].map((at) => frame.argument(at));
  const place = yield* descend(
    frame,
    (node) => frame.call(compare, key, node, data),
    (longArgument(frame, 2, 0) & ALLOW_DUPLICATES) !== 0,
  );
  if (!place) return LIB.INVARG;
  memory.writeLong(result, memory.readLong(place.link));
  if (memory.readLong(result) !== 0) return LIB.KEYALRINS;
  if (((yield* frame.call(allocate, key, result, data)) & 1) === 0) return LIB.INSVIRMEM;
  memory.clear(memory.readLong(result), BALANCE_OFFSET + 2);
  memory.writeLong(place.link, memory.readLong(result));
  noteGrowth(frame, place.path);
  return LIB.NORMAL;
}

function* lookUp(frame: Frame): Routine<number> {
  const compare = (node: number): Routine<number> =>
    frame.call(frame.argument(2), frame.argument(1), node);
  const place = yield* descend(frame, compare, false);
  if (!place) return LIB.INVARG;
  const node = frame.memory.readLong(place.link);
  if (node === 0) return LIB.KEYNOTFOU;
  setLong(frame, 3, node);
  return LIB.NORMAL;
}

/** In order, until the action fails. It may free the node that it is given. */
function* traverse(frame: Frame, node: number, depth: number): Routine<number> {
  if (node === 0) return LIB.NORMAL;
  if (depth === MAX_DEPTH) return LIB.INVARG;
  const [left, right] = [LEFT, RIGHT].map((side) => frame.memory.readLong(linkOf(node, side)));
  let status = yield* traverse(frame, left, depth + 1);
  if (status & 1) status = yield* frame.call(frame.argument(1), node, frame.argument(2));
  return status & 1 ? yield* traverse(frame, right, depth + 1) : status;
}

export const TREE_ROUTINES: Routines = {
  LIB$INSERT_TREE: insert,
  LIB$LOOKUP_TREE: lookUp,
  LIB$TRAVERSE_TREE: (frame) => traverse(frame, longArgument(frame, 0) >>> 0, 0),
};
