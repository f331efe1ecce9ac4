// The blocks of SCS and the connection manager. They have V4's names and roles, but our fields.
// A field whose name ends in `Ports` has a bit for each CI port. All are guarded by IPL$_SCS.
import {
  type Block,
  blockSymbols,
  type Cell,
  defineBlock,
  defineCells,
  type Fields,
  type View,
} from './block';
import { byte, bytes, counted, flag, long, moment, word } from './fields';
import { POOL_HEADER } from './process-blocks';
import { type DefinitionModule, lib, prefixed } from './symbols';

const HEADER = { next: [0, long, 'FLINK'], previous: [4, long, 'BLINK'], ...POOL_HEADER } as const;
const HEADER_BYTES = 12;
const queueHeader = bytes(8, 'Q');

/** A block from pool: queue links, size and type, and then these fields in order. */
export function poolBlock<const C extends Record<string, Cell>>(
  prefix: string,
  cells: C,
): ReturnType<typeof defineCells<C>> {
  const body: Block = defineCells(cells);
  const fields: Fields = { ...HEADER };
  for (const [name, [offset, kind, symbol]] of Object.entries(body.fields)) {
    fields[name] = [HEADER_BYTES + offset, kind, symbol];
  }
  const block = defineBlock(prefix, HEADER_BYTES + body.lengthBytes, fields);
  return block as ReturnType<typeof defineCells<C>>;
}

/** What the port has counted since boot. */
export const PORT_COUNTERS = {
  packetsSent: [long, 'SENT'],
  packetsReceived: [long, 'RECEIVED'],
  packetsResent: [long, 'RESENT'],
  messagesSent: [long, 'MSGSENT'],
  messagesReceived: [long, 'MSGRCVD'],
  creditWaits: [long, 'CRWAITS'],
  duplicate: [long, 'DUPLICATE'],
  /** From or for an incarnation that has ended or is not known. */
  stale: [long, 'STALE'],
  malformed: [long, 'MALFORMED'],
  oversized: [long, 'OVERSIZED'],
  wrongVersion: [long, 'BADVERSION'],
  /** Lost because the port's receive queue was full. */
  overrun: [long, 'OVERRUN'],
} as const;

/** Port descriptor table: the local CI port, PAA0. */
export const PDT = poolBlock('PDT', {
  pathBlocks: [bytes(4 * 16), 'PBVEC'],
  knownPorts: [word, 'KNOWN'],
  /** Those owed a message, credits or an acknowledgement. */
  owedPorts: [word, 'OWED'],
  congestedPorts: [word, 'CONGESTED'],
  needsReview: [flag, 'REVIEW'],
  pollSerial: [long, 'POLLSEQ'],
  polledAtMs: [moment, 'POLLTIME'],
  /** How many more times to repeat news before the next regular poll. */
  eagerPolls: [byte, 'EAGER'],
  /** For each path, the polls that have been sent since anything arrived on it. */
  silentPolls: [bytes(2), 'SILENT'],
  lastStatus: [counted(48), 'STATUS'],
  ...PORT_COUNTERS,
});
export type Pdt = View<typeof PDT>;

/** System block: one incarnation of another system. */
export const SB = poolBlock('SB', {
  incarnation: [moment, 'SWINCARN'],
  systemId: [word, 'SYSTEMID'],
  name: [counted(16), 'NODENAME'],
  model: [word, 'HWTYPE'],
});
export type Sb = View<typeof SB>;

/** A CLOSED circuit can reopen. An ENDED one is for good: its system has died or been cast out. */
export const CIRCUIT_STATE = { CLOSED: 0, OPEN: 1, ENDED: 2 } as const;

/** Path block: the virtual circuit to one remote port. Paths are bit 0 for A and bit 1 for B. */
export const PB = poolBlock('PB', {
  port: [byte, 'RSTATION'],
  state: [byte, 'STATE'],
  sb: [long, 'SBLINK'],
  cdt: [long, 'CDTLST'],
  /** The last poll taken from it: its number, the time on its clock, and the time on ours. */
  pollSerial: [long, 'POLLSEQ'],
  stamp: [moment, 'STAMP'],
  stampHeardAtMs: [moment, 'STAMPTIME'],
  /** The latest of our own stamps that it has echoed, and when that echo arrived. */
  echoMs: [moment, 'ECHO'],
  confirmedAtMs: [moment, 'ECHOTIME'],
  heardOnAMs: [moment, 'P0_TIME'],
  heardOnBMs: [moment, 'P1_TIME'],
  /** The paths on which it says that it does not hear us. */
  deafPaths: [byte, 'RDEAF'],
  badPaths: [byte, 'BADPATHS'],
  nextSequence: [long, 'SNDSEQ'],
  expectedSequence: [long, 'RCVSEQ'],
  unacknowledged: [queueHeader, 'SENTQ'],
  /** Packets that have overtaken one that is missing, in order. */
  early: [queueHeader, 'EARLYQ'],
  owesAcknowledgement: [flag, 'ACKOWED'],
  lossyUntilMs: [moment, 'LOSSY'],
  /** What has gone by this circuit, for MONITOR SCS. */
  messagesSent: [long, 'MSGSENT'],
  messagesReceived: [long, 'MSGRCVD'],
  bytesSent: [long, 'BYTSENT'],
  bytesReceived: [long, 'BYTRCVD'],
  creditWaits: [long, 'QCR_CNT'],
});
export type Pb = View<typeof PB>;

export const CONNECTION_STATE = { LISTEN: 0, CON_SENT: 1, OPEN: 2 } as const;

/** Connection descriptor table: one end of a connection between two SYSAPs. */
export const CDT = poolBlock('CDT', {
  state: [byte, 'STATE'],
  pb: [long, 'PB'],
  /** The SYSAP's own block for this connection: a CSB. */
  owner: [long, 'AUXSTRUC'],
  sendCredits: [word, 'SEND'],
  creditsToReturn: [word, 'PENDREC'],
  waiting: [queueHeader, 'CRWAITQ'],
  waitingCount: [long, 'QCR_CNT'],
});
export type Cdt = View<typeof CDT>;

/** The header of a buffer that holds the data of one sequenced packet. */
export const SCS_BUFFER = poolBlock('SCS', {
  kind: [byte, 'MTYPE'],
  credit: [byte, 'CREDIT'],
  length: [word, 'LENGTH'],
  room: [word, 'ROOM'],
  sequence: [long, 'SEQUENCE'],
  resends: [byte, 'RESENDS'],
  sentAtMs: [moment, 'SENDTIME'],
});
export type ScsBuffer = View<typeof SCS_BUFFER>;

/** Cluster system block: what the connection manager knows of one incarnation of one system. */
export const CSB = poolBlock('CSB', {
  port: [byte, 'PORT'],
  incarnation: [moment, 'SWINCARN'],
  systemId: [word, 'SYSTEMID'],
  name: [counted(8), 'NODENAME'],
  votes: [byte, 'VOTES'],
  quorum: [word, 'QUORUM'],
  directoryWeight: [byte, 'LCKDIRWT'],
  diskName: [counted(20), 'QDISK'],
  diskVotes: [byte, 'QDVOTES'],
  leaseMs: [long, 'LEASE'],
  /** 0 unless it is a member of this node's cluster. */
  csid: [long, 'CSID'],
  /** 0 if there is no connection, and never will be. */
  cdt: [long, 'CDT'],
  isConnected: [flag, 'OPEN'],
  isTimedOut: [flag, 'LONG_BREAK'],
  /** It has said goodbye, or a later incarnation has its port. */
  isDead: [flag, 'DEAD'],
  takesVotesAlong: [flag, 'REMOVE_NODE'],
  wantsToJoin: [flag, 'JOINREQ'],
  wasAskedToAdmit: [flag, 'JOINSENT'],
  knownSinceMs: [moment, 'REFTIME'],
  brokenSinceMs: [moment, 'BRKTIME'],
  /** Until when its votes count here, and until when ours may count there. */
  leaseEndMs: [moment, 'LEASE_END'],
  vouchEndMs: [moment, 'VOUCH_END'],
  /** The membership that its lock messages now belong to. */
  generation: [long, 'MEMSEQ'],
  /** The rest is from its last poll. */
  hasReported: [flag, 'STATUS_RCVD'],
  clusterId: [moment, 'FTIME'],
  epoch: [long, 'EPOCH'],
  neededPorts: [word, 'NEEDMAP'],
  reachedPorts: [word, 'CNCTMAP'],
  lostPorts: [word, 'LOSTMAP'],
  isInDoubt: [flag, 'IN_DOUBT'],
});
export type Csb = View<typeof CSB>;

/** Where a coordinator is in its transition. Phase 2 takes no time. */
export const TRANSITION_PHASE = { IDLE: 0, LOCK: 1, PROPOSE: 2 } as const;
const PROPOSAL_BYTES = 768;

/** Cluster block: this node's view of its cluster. Its own links head the queue of CSBs. */
export const CLUB = poolBlock('CLUB', {
  localCsb: [long, 'LOCAL_CSB'],
  /** 0 until this node is a member. */
  clusterId: [moment, 'FTIME'],
  /** How many transitions the cluster has committed, and how many of them changed its members. */
  epoch: [long, 'LAST_XTN'],
  generation: [long, 'MEMSEQ'],
  csidsIssued: [long, 'NEXT_CSID'],
  memberPorts: [word, 'NODEMAP'],
  votes: [word, 'VOTES'],
  quorum: [word, 'QUORUM'],
  diskVotes: [byte, 'QDVOTES'],
  joinedAtMs: [moment, 'JTIME'],

  /** Processes may run until then. */
  quorumEndMs: [moment, 'QUORUM_END'],
  /** Whether the console last said that there is quorum, and when that was last true. */
  isQuorumAnnounced: [flag, 'QUORUM_MSG'],
  quorateAtMs: [moment, 'QUORUM_TIME'],
  /** Those for which this node has stopped vouching. */
  fencedPorts: [word, 'FENCEMAP'],
  /** No broken connection times out sooner than RECNXINTERVAL after this. */
  graceFromMs: [moment, 'GRACE'],
  reviewedAtMs: [moment, 'REVIEW'],
  /** A cluster is formed only once nothing has changed for a moment. */
  formNotBeforeMs: [moment, 'FORMTIME'],
  requestedQuorum: [word, 'ADJ_QUORUM'],
  isRequestForced: [flag, 'ADJ_FORCED'],
  /** When the request will lapse. 0 once it has been met. */
  requestEndMs: [moment, 'ADJ_END'],
  isRequestPlanned: [flag, 'ADJ_PLANNED'],

  /** As a participant: who holds this node's coordinator lock, and what it has accepted. */
  lockHolder: [long, 'COORD'],
  promisedBallot: [long, 'MAX_XTN'],
  acceptedBallot: [long, 'CUR_XTN'],
  owesAcceptance: [flag, 'ACK_OWED'],
  isStalled: [flag, 'STALLED'],
  accepted: [bytes(PROPOSAL_BYTES), 'ACCEPTED'],

  /** As the coordinator. */
  phase: [byte, 'CUR_PHASE'],
  ballot: [long, 'BALLOT'],
  invitedPorts: [word, 'INVITEMAP'],
  awaitedPorts: [word, 'WAITMAP'],
  hasChanges: [flag, 'CHANGES'],
  needsDisk: [flag, 'QF_NEEDED'],
  recoveredBallot: [long, 'RECOVERED'],
  retryAtMs: [moment, 'RETRY'],
  proposed: [bytes(PROPOSAL_BYTES), 'PROPOSED'],
});
export type Club = View<typeof CLUB>;

/** Cluster quorum disk control block. */
export const CLUDCB = poolBlock('CLUDCB', {
  isConnected: [flag, 'ACTIVE'],
  nextPollMs: [moment, 'POLLTIME'],
  /** The signature last read in the quorum file, and when it was first read. */
  signature: [moment, 'ACT_COUNT'],
  changedAtMs: [moment, 'ACT_TIME'],
  leaseEndMs: [moment, 'LEASE_END'],
  /** This node's own claim: its signature, and when every lease that it stops will have ended. */
  claim: [moment, 'CLAIM'],
  claimRipeAtMs: [moment, 'CLAIM_TIME'],
});
export type Cludcb = View<typeof CLUDCB>;

export const CLUSTER_MODULES: readonly DefinitionModule[] = [
  lib('CDT', blockSymbols(CDT), prefixed('CDT$C_', CONNECTION_STATE)),
  lib('CLUB', blockSymbols(CLUB), prefixed('CLUB$C_', TRANSITION_PHASE)),
  lib('CLUDCB', blockSymbols(CLUDCB)),
  lib('CSB', blockSymbols(CSB)),
  lib('PB', blockSymbols(PB), prefixed('PB$C_', CIRCUIT_STATE)),
  lib('PDT', blockSymbols(PDT)),
  lib('SB', blockSymbols(SB)),
  lib('SCS', blockSymbols(SCS_BUFFER)),
];
