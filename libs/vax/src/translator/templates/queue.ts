// Queues. A self-relative queue that is busy, or has a link out of line, is the interpreter's.

import { BACKWARD, FORWARD } from '../../instructions/queue';
import { compared, tested } from '../condition-codes';
import type { Emitter } from '../emitter';
import type { Code } from '../fragment';
import { load, locate, plus, store } from '../memory-access';
import { assign } from '../operands';
import type { Template, Templates } from './template';

const insert: Template = (e, [{ value: entry }, { value: predecessor }]) => {
  const forward = locate(e, predecessor, 4, 'write');
  const successor = e.define(load(forward, 4));
  const backward = locate(e, e.define(plus(successor, 4)), 4, 'write');
  const links = locate(e, entry, 8, 'write');
  e.change(store(links, 4, successor));
  e.change(store(plus(links, 4), 4, predecessor));
  e.change(store(backward, 4, entry));
  e.change(store(forward, 4, entry));
  e.setCodes(compared(successor, predecessor));
};

const remove: Template = (e, [{ value: entry }, to]) => {
  const links = locate(e, entry, 8, 'read');
  const successor = e.define(load(links, 4));
  const predecessor = e.define(load(plus(links, 4), 4));
  const forward = locate(e, predecessor, 4, 'write');
  const backward = locate(e, e.define(plus(successor, 4)), 4, 'write');
  const unlink = store(forward, 4, successor) + store(backward, 4, predecessor);
  e.change(`if (${predecessor} !== ${entry}) { ${unlink} }`);
  assign(e, to, entry);
  const overflow = `${predecessor} === ${entry} ? -1 : 0`;
  e.setCodes({ ...compared(successor, predecessor), overflow });
};

/** An element of a self-relative queue. */
interface Element {
  readonly va: Code;
  readonly pa: Code;
}

function element(e: Emitter, address: Code): Element {
  const va = e.define(address);
  e.bailIf(`(${va} & 7) !== 0`);
  return { va, pa: locate(e, va, 8, 'write') };
}

const linkOf = ({ pa }: Element, direction: number): Code => load(plus(pa, direction), 4);

function link(e: Emitter, from: Element, direction: number, to: Element): void {
  e.change(store(plus(from.pa, direction), 4, `${to.va} - ${from.va}`));
  e.change(store(plus(to.pa, direction ^ BACKWARD), 4, `${from.va} - ${to.va}`));
}

/**
 * Returns the header's forward link, which is zero in an empty queue, and the element at one end.
 */
function findEnd(e: Emitter, header: Element, direction: number): [Code, Element] {
  const forward = e.define(linkOf(header, FORWARD));
  e.bailIf(`(${forward} & 7) !== 0`);
  return [forward, element(e, plus(header.va, `(${forward} ? ${linkOf(header, direction)} : 0)`))];
}

const insertRelative =
  (direction: number): Template =>
  (e, op) => {
    const [entry, header] = op.map(({ value }) => element(e, value));
    e.bailIf(`${entry.va} === ${header.va}`);
    const [forward, next] = findEnd(e, header, direction);
    link(e, entry, direction, next);
    link(e, header, direction, entry);
    e.setCodes(tested(`${forward} === 0 ? 0 : 1`));
  };

const removeRelative =
  (direction: number): Template =>
  (e, [{ value }, to]) => {
    const header = element(e, value);
    if (to.address) e.bailIf(`${to.address} === ${header.va}`);
    const [forward, entry] = findEnd(e, header, direction);
    const next = element(e, plus(entry.va, `(${forward} ? ${linkOf(entry, direction)} : 0)`));
    e.change(`if (${forward} !== 0) {`);
    link(e, header, direction, next);
    e.add('}');
    assign(e, to, entry.va);
    const overflow = `${forward} === 0 ? -1 : 0`;
    e.setCodes({ ...tested(`${next.va} === ${header.va} ? 0 : 1`), overflow });
  };

export const QUEUE: Templates = {
  INSQUE: insert,
  REMQUE: remove,
  INSQHI: insertRelative(FORWARD),
  INSQTI: insertRelative(BACKWARD),
  REMQHI: removeRelative(FORWARD),
  REMQTI: removeRelative(BACKWARD),
};
