// Every message that one lock manager sends to another. On the wire, a message is its code and then
// its fields in this order. `lockId` is always the ID at the owner's node, `masterId` at the master.
import { LOCK_MODE, LOCK_STATE, MAX_RESOURCE_NAME_BYTES, VALUE_BLOCK_BYTES } from '../../defs';
import { wire } from '../../scs';

const { u8: byte, u16: word, u32: long, bool: flag, countedBytes, optional, range } = wire;
const lockMode = range(LOCK_MODE.NL, LOCK_MODE.EX);
const lockState = range(LOCK_STATE.WAITING, LOCK_STATE.GRANTED);
const accessMode = range(0, 3);
const resourceName = wire.countedText(range(1, MAX_RESOURCE_NAME_BYTES));
const valueBlock = wire.record({
  bytes: countedBytes(range(VALUE_BLOCK_BYTES, VALUE_BLOCK_BYTES)),
  sequence: long,
  isValid: flag,
});

/** The longest chain of waits that a deadlock search can follow. */
export const MAX_PATH_WAITS = 120;
/** A longer answer to $GETLKI goes in several messages. */
export const MAX_PIECE_BYTES = 3840;

const IDS = { lockId: long, masterId: long };
const NAME = { name: resourceName, group: word, accessMode };
/** `parentId` is the master's ID for the parent lock, or 0 for a root. */
const NEW_LOCK = { lockId: long, parentId: long, ...NAME };
const TERMS = {
  mode: lockMode,
  flags: word,
  wantsBlockingAst: flag,
  extendedPid: long,
  deadlockPriority: long,
};
const GRANT = { ...IDS, mode: lockMode, value: valueBlock, isBlocking: flag };

/** One link in a chain of waits: a queued request, and a process that is in its way. */
const WAIT = {
  ...IDS,
  ownerCsid: long,
  masterCsid: long,
  place: long,
  extendedPid: long,
  deadlockPriority: long,
  blockerPid: long,
};
const path = wire.list(wire.record(WAIT), range(1, MAX_PATH_WAITS));

export const FORMATS = {
  // From an owner's node. A lookup is a request that is sent to the directory for want of a master.
  lookup: [1, { ...NEW_LOCK, ...TERMS, hasMissed: flag }],
  request: [2, { ...NEW_LOCK, ...TERMS }],
  convert: [3, { ...IDS, ...TERMS }],
  convertDown: [4, { ...IDS, ...TERMS, value: optional(valueBlock) }],
  cancel: [5, { ...IDS, mode: lockMode, wantsBlockingAst: flag }],
  askToCancel: [6, { ...IDS, status: word }],
  dequeue: [7, { ...IDS, value: optional(valueBlock) }],

  // To and from a directory node, or from a node that was taken for the master.
  youAreMaster: [16, { lockId: long, name: resourceName }],
  resend: [17, { lockId: long, name: resourceName, csid: long, isMaster: flag }],
  removeEntry: [18, NAME],
  bequeath: [19, NAME],

  // From a master. The first three answer a request; the rest come unasked.
  granted: [32, GRANT],
  queued: [33, { ...IDS, place: long }],
  refused: [34, { lockId: long, status: word }],
  grantedLate: [35, GRANT],
  cancelled: [36, { ...IDS, status: word }],
  blocking: [37, { ...IDS, wantedModes: byte }],

  // During a rebuild.
  resubmit: [
    48,
    {
      ...NEW_LOCK,
      ...TERMS,
      state: lockState,
      grantedMode: lockMode,
      place: long,
      hasBlockingAst: flag,
      isArmed: flag,
      value: valueBlock,
    },
  ],
  restored: [49, IDS],
  allResubmitted: [50, {}],

  // $GETLKI. A process has one question out at a time.
  inquire: [64, { ...IDS, askerPid: long, item: word, roomBytes: word }],
  inform: [
    65,
    { askerPid: long, totalBytes: long, piece: optional(countedBytes(range(0, MAX_PIECE_BYTES))) },
  ],

  // Deadlock search.
  probeProcess: [80, { searchId: long, path }],
  probeLock: [81, { searchId: long, path, ...IDS, ownerCsid: long }],
  cycleFound: [82, { path }],
  confirmCycle: [83, { path, step: word }],
} as const satisfies Record<string, readonly [code: number, shape: wire.Shape]>;

export type MessageKind = keyof typeof FORMATS;
export type LockMessage<Kind extends MessageKind = MessageKind> = {
  [K in Kind]: { readonly kind: K } & wire.Values<(typeof FORMATS)[K][1]>;
}[Kind];

export type LockIds = wire.Values<typeof IDS>;
export type Terms = wire.Values<typeof TERMS>;
export type Wait = wire.Values<typeof WAIT>;
