// DECnet: logical links between processes, carried over the CI.
export { offerOf } from './connect-block';
export { netFacility, startNetwork } from './facility';
export { NETWORK_CELLS, takeAccessControl } from './links';
export { cancelLinkWaits, isParting, LogicalLink } from './logical-link';
export type { Network } from './network';
export { MAX_MESSAGE_BYTES } from './packets';
export { TERMINAL_MESSAGE, type TerminalMessage } from './remote-terminals';
export { describeNetworkPacket } from './describe';
