// DECnet's blocks. They have V4's names and roles, but our fields. Guarded by IPL$_SCS.
import { defineBlock, type View } from './block';
import { poolBlock } from './cluster-blocks';
import { byte, bytes, counted, flag, long, word } from './fields';
import { UCB } from './io-blocks';

/** What a connection can ask for, by object number. */
export const NETWORK_OBJECT = { TASK: 0, FAL: 17, CTERM: 42 } as const;

export const LINK_STATE = {
  /** At the calling end: waiting for NETACP, and then for the other node's answer. */
  WANTED: 0,
  CONNECTING: 1,
  /** At the called end: waiting for NETACP, and then for its server process to accept. */
  ARRIVED: 2,
  OFFERED: 3,
  RUNNING: 4,
  /** The other end has gone. What it had sent can still be read. */
  ENDED: 5,
} as const;

/** One end of a logical link. */
export const XWB = poolBlock('XWB', {
  state: [byte, 'STA'],
  number: [word, 'LOCLNK'],
  remoteNumber: [word, 'REMLNK'],
  /** Of the other end's node, or 0 if that is this one. */
  csid: [long, 'CSID'],
  node: [counted(16), 'NODENAME'],
  /** The NET unit through which a process uses it. */
  ucb: [long, 'ORGUCB'],
  /** At the called end, the process to which it was offered. */
  serverPid: [long, 'PID'],
  endStatus: [word, 'REASON'],
  sendCredits: [byte, 'XMTFLW'],
  creditsToReturn: [byte, 'RCVFLW'],
  inbound: [bytes(8, 'Q'), 'RCVQ'],
  inboundCount: [byte, 'RCVCNT'],
  outbound: [bytes(8, 'Q'), 'XMTQ'],
  outboundCount: [byte, 'XMTCNT'],
  object: [byte, 'OBJECT'],
  task: [counted(40), 'TASK'],
  /** Who asked for the link, as that node's executive knows them. */
  caller: [counted(16), 'RID'],
  /** The name and password that were given, if any, until they have been used. */
  hasAccessControl: [flag, 'HASLOGIN'],
  accessControl: [counted(128), 'LOGIN'],
});
export type Xwb = View<typeof XWB>;

export const NET_UCB = defineBlock('UCB', 0x94, { ...UCB.fields, link: [0x90, long, 'NET_XWB'] });
export type NetUcb = View<typeof NET_UCB>;
