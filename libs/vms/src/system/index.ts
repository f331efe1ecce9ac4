// The whole system: every facility linked into one image, and the node that boots it.
export { FACILITIES } from './facilities';
export { linkSystem } from './link-system';
export { type NodeState, VmsNode } from './node';
