// Absolute queues.

import { compared } from '../condition-codes';
import { load, locate, locateLongwords, plus, store } from '../memory-access';
import { assign } from '../operands';
import type { Template, Templates } from './template';

const insert: Template = (e, [{ value: entry }, { value: predecessor }]) => {
  const forward = locate(e, predecessor, 4, 'write');
  const successor = e.define(load(forward, 4));
  const backward = locate(e, e.define(plus(successor, 4)), 4, 'write');
  const links = locateLongwords(e, entry, 8, 'write');
  e.change(store(links(0), 4, successor));
  e.change(store(links(4), 4, predecessor));
  e.change(store(backward, 4, entry));
  e.change(store(forward, 4, entry));
  e.setCodes(compared(successor, predecessor));
};

const remove: Template = (e, [{ value: entry }, to]) => {
  const links = locateLongwords(e, entry, 8, 'read');
  const successor = e.define(load(links(0), 4));
  const predecessor = e.define(load(links(4), 4));
  const forward = locate(e, predecessor, 4, 'write');
  const backward = locate(e, e.define(plus(successor, 4)), 4, 'write');
  const unlink = store(forward, 4, successor) + store(backward, 4, predecessor);
  e.change(`if (${predecessor} !== ${entry}) { ${unlink} }`);
  assign(e, to, entry);
  const overflow = `${predecessor} === ${entry} ? -1 : 0`;
  e.setCodes({ ...compared(successor, predecessor), overflow });
};

export const QUEUE: Templates = { INSQUE: insert, REMQUE: remove };
