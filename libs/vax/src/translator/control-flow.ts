// WebAssembly has no goto. Blocks, numbered in order of address, are therefore nested like this:
//
//   loop0: loop { to2: { to1: { branch (label) [...];  block 0 }  block 1 }  block 2 }
//
// so that `break to2` goes forward to block 2. A backward branch gets a loop of its own and is a
// `continue`. Any other jump sets `label`, the table at the head of each loop passes it on, and the
// block that it names clears it.

import type { Code } from './fragment';

interface Loop {
  readonly first: number;
  last: number;
  /** Its blocks and inner loops, in order. */
  readonly items: (Loop | number)[];
  /** The blocks within it that are reached by label. */
  readonly labelled: Set<number>;
  readonly name: string;
}

/** Deeper than this, a backward branch goes by label. */
const MAX_LOOP_DEPTH = 8;

const firstOf = (item: Loop | number): number => (typeof item === 'number' ? item : item.first);
const holds = (item: Loop | number, block: number): boolean =>
  typeof item === 'number' ? item === block : item.first <= block && block <= item.last;

/** Zero means that no jump is under way. */
export const labelOf = (block: number): number => block + 1;

export class ControlFlow {
  private readonly root: Loop;

  /** @param loopEnds For each block that begins a loop, the last block that branches back to it. */
  constructor(blockCount: number, loopEnds: ReadonlyMap<number, number>) {
    this.root = {
      first: 0,
      last: blockCount - 1,
      items: [],
      labelled: new Set(),
      name: 'dispatch',
    };
    let open = [this.root];
    for (let block = 0; block < blockCount; block++) {
      open = open.filter((loop) => loop.last >= block);
      const last = loopEnds.get(block);
      if (last !== undefined && open.length < MAX_LOOP_DEPTH) {
        // Loops must nest, so those around this one stretch to hold it.
        for (const outer of open) outer.last = Math.max(outer.last, last);
        const loop: Loop = {
          first: block,
          last,
          items: [],
          labelled: new Set(),
          name: `loop${block}`,
        };
        open[open.length - 1].items.push(loop);
        open.push(loop);
      }
      open[open.length - 1].items.push(block);
    }
  }

  /** Lets the unit be started at a block. */
  allowEntry(block: number): void {
    for (const loop of this.loopsAround(block)) loop.labelled.add(block);
  }

  jump(from: number, to: number): Code {
    const loops = this.loopsAround(to);
    const depth = loops.findLastIndex((loop) => holds(loop, from));
    const common = loops[depth];
    const item = common.items.find((candidate) => holds(candidate, to)) ?? to;
    const isForward = to > from;
    const transfer = isForward ? `break to${firstOf(item)};` : `continue ${common.name};`;
    if (firstOf(isForward ? item : common) === to) return transfer;
    for (const loop of loops.slice(isForward ? depth + 1 : depth)) loop.labelled.add(to);
    return `label = ${labelOf(to)}; ${transfer}`;
  }

  /** Each block's code must end in a jump or an exit. */
  assemble(blocks: readonly Code[], loop = this.root): Code {
    const later = loop.items.slice(1).reverse();
    const bodies = loop.items.map((item) =>
      typeof item === 'number' ? `label = 0;\n${blocks[item]}` : this.assemble(blocks, item),
    );
    return [
      `${loop.name}: loop {`,
      later.map((item) => `to${firstOf(item)}: {`).join(' '),
      this.passOnLabel(loop),
      bodies.join('\n}\n'),
      '}',
    ].join('\n');
  }

  private passOnLabel({ first, last, items, labelled }: Loop): Code {
    if (labelled.size === 0) return '';
    const table = Array<string>(last - first + 1).fill('default');
    for (const block of labelled) {
      const item = items.find((candidate) => holds(candidate, block)) ?? block;
      if (item !== items[0]) table[block - first] = `to${firstOf(item)}`;
    }
    return `if (label) branch (label - ${labelOf(first)}) [${table.join(', ')}];`;
  }

  /** From the outermost inwards. */
  private loopsAround(block: number, loop = this.root): Loop[] {
    const inner = loop.items.find((item) => holds(item, block));
    return typeof inner === 'object' ? [loop, ...this.loopsAround(block, inner)] : [loop];
  }
}
