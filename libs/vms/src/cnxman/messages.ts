// What connection managers tell each other, on the connection that they share with the lock managers.
import { CI_PORT_COUNT } from '../host';
import { nodeName, portsIn, portsOf, wire } from '../scs';

const { bool, checked, list, oneOf, record, text, u16, u32, u48, u8 } = wire;

/** The first byte of each message says who it is for. */
export const FACILITY = { CNXMAN: 1, LOCK: 2, NETWORK: 3, SERVER: 4 } as const;
/** A CSID is a sequence number times 65,536, plus a slot from 1 to this. */
export const LAST_SLOT = 255;
export const slotOf = (csid: number): number => csid & 0xffff;

const TERMS = {
  votes: u8,
  quorum: u16,
  directoryWeight: u8,
  diskName: checked(text, (name) => name.length <= 16),
  diskVotes: u8,
  leaseMs: u32,
};

/** A system's SYSGEN parameters, which it gives as its connect data. */
export const SYSTEM_TERMS = record(TERMS);

const SYSTEM = record({
  csid: checked(u32, (csid) => slotOf(csid) >= 1 && slotOf(csid) <= LAST_SLOT),
  port: checked(u8, (port) => port < CI_PORT_COUNT),
  incarnation: u48,
  systemId: u16,
  name: nodeName,
  ...TERMS,
});
export type System = wire.Decoded<typeof SYSTEM>;

/** One state of a cluster. A transition replaces one view with the next. */
export const VIEW = record({
  /** When it was formed, times 16, plus its founder's port. */
  clusterId: checked(u48, (id) => id !== 0),
  epoch: u32,
  generation: u32,
  csidsIssued: u32,
  quorum: u16,
  diskVotes: u8,
  /** In order of CSID slot. */
  members: checked(list(SYSTEM), (all) => portsIn(portsOf(all)).length === all.length),
});
export type ClusterView = wire.Decoded<typeof VIEW>;

export const MESSAGE = oneOf({
  requestMembership: {},
  /** Asks for the coordinator lock, on behalf of the members that would remain. */
  lock: { ballot: u32, clusterId: u48, epoch: u32, survivorPorts: u16 },
  /** Grants it, and reports the proposal, if any, whose outcome the sender has not learnt. */
  locked: { ballot: u32, acceptedBallot: u32, accepted: list(VIEW) },
  refuse: { ballot: u32, promisedBallot: u32 },
  /** Phase 1. */
  propose: { ballot: u32, fencedPorts: u16, view: VIEW },
  accept: { ballot: u32 },
  /** `isVoid` if the proposal was this coordinator's own, which nobody can then have committed. */
  abort: { ballot: u32, isVoid: bool },
  /** Phase 2. Every member passes it on, ahead of anything else that it sends in the new view. */
  commit: { view: VIEW },
});
export type Message = wire.Decoded<typeof MESSAGE>;
export type MessageOf<Type extends Message['type']> = Extract<Message, { type: Type }>;

/** What rides on every poll. */
export const STATUS = record({
  /** 0 from a system that is not a member. */
  clusterId: u48,
  epoch: u32,
  memberPorts: u16,
  /** The systems to which it has a working connection. */
  reachedPorts: u16,
  /** The members that it has given up on. */
  lostPorts: u16,
  /** The members that may count its votes, from the time of the stamp that this poll echoes. */
  vouchedPorts: u16,
  hasQuorum: bool,
  /** It has accepted a proposal and lost the coordinator. */
  isInDoubt: bool,
});
export type Status = wire.Decoded<typeof STATUS>;
