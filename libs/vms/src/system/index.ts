// The whole system: every facility linked into one image, and the node that boots it.
export {
  type FrontPanel,
  KEY_POSITIONS,
  type KeyPosition,
  RESTART_POSITIONS,
  type RestartPosition,
} from './console/front-panel';
export { linkSystem } from './link-system';
export { type NodeState, VmsNode } from './node';
