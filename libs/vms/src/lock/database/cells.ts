// The lock manager's global cells: the roots of its database, and what MONITOR counts.
import { byte, bytes, defineCells, FKB, long, quad, TQE, type View, word } from '../../defs';

const queueHeader = bytes(8);

export const LOCK_CELLS = defineCells({
  idTable: [long, 'LCK$GL_IDTBL'],
  highestIndex: [long, 'LCK$GL_MAXID'],
  firstFreeIndex: [long, 'LCK$GL_NXTID'],
  hashTable: [long, 'LCK$GL_HASHTBL'],
  resourceList: [queueHeader, 'LCK$GL_RSBLIST'],
  directoryVector: [long, 'LCK$GL_DIRVEC'],
  directoryLength: [long, 'LCK$GL_DIRVECSIZ'],
  lastMaster: [long, 'LCK$GL_LASTCSID'],
  lastHash: [word, 'LCK$GW_LASTHASH'],
  lastReleaseTime: [quad, 'LCK$GQ_LASTDEQ'],
  retryTimer: [bytes(TQE.lengthBytes), 'LCK$AB_RETRYTQE'],
  isRetryDue: [byte, 'LCK$GB_RETRYDUE'],

  isStalled: [byte, 'LCK$GB_STALLREQS'],
  isRebuilding: [byte, 'LCK$GB_REBLD_STATE'],
  /** One bit for each member, in slot order, that has not yet resubmitted all its locks. */
  unfinishedMembers: [long, 'LCK$GL_REBLD_NODES'],
  rebuildDepth: [long, 'LCK$GL_REBLD_DEPTH'],
  rebuildDeepest: [long, 'LCK$GL_REBLD_DEEPEST'],
  rebuildIndex: [long, 'LCK$GL_REBLD_INDEX'],
  unansweredCount: [long, 'LCK$GL_REBLD_PENDING'],

  timeoutQueue: [queueHeader, 'LCK$GL_TIMOUTQ'],
  searchNumber: [long, 'LCK$GL_SRCHSEQ'],
  searchMarks: [long, 'LCK$GL_PRCMAP'],
  searchWork: [long, 'LCK$GL_SRCHWORK'],
  cycleQueue: [queueHeader, 'LCK$GL_CYCLEQ'],

  inquiryQueue: [queueHeader, 'LCK$GL_LKIQ'],
  systemAstQueue: [queueHeader, 'LCK$GL_SYSASTQ'],
  systemAstFork: [bytes(FKB.lengthBytes), 'LCK$AB_SYSASTFKB'],
});
export type LockCells = View<typeof LOCK_CELLS>;

/** Local: owner and master are both here. Incoming: only the master is. Outgoing: only the owner. */
export const LOCK_COUNTERS = defineCells({
  newLocal: [long, 'PMS$GL_ENQNEW_LOC'],
  newIncoming: [long, 'PMS$GL_ENQNEW_IN'],
  newOutgoing: [long, 'PMS$GL_ENQNEW_OUT'],
  convertLocal: [long, 'PMS$GL_ENQCVT_LOC'],
  convertIncoming: [long, 'PMS$GL_ENQCVT_IN'],
  convertOutgoing: [long, 'PMS$GL_ENQCVT_OUT'],
  dequeueLocal: [long, 'PMS$GL_DEQ_LOC'],
  dequeueIncoming: [long, 'PMS$GL_DEQ_IN'],
  dequeueOutgoing: [long, 'PMS$GL_DEQ_OUT'],
  /** Blocking ASTs travel the other way: an incoming one is for an owner here. */
  blockingLocal: [long, 'PMS$GL_BLK_LOC'],
  blockingIncoming: [long, 'PMS$GL_BLK_IN'],
  blockingOutgoing: [long, 'PMS$GL_BLK_OUT'],
  directoryIncoming: [long, 'PMS$GL_DIR_IN'],
  directoryOutgoing: [long, 'PMS$GL_DIR_OUT'],
  waited: [long, 'PMS$GL_ENQWAIT'],
  notQueued: [long, 'PMS$GL_ENQNOTQD'],
  deadlockSearches: [long, 'PMS$GL_DLCKSRCH'],
  deadlocksFound: [long, 'PMS$GL_DLCKFND'],
  deadlockMessagesIncoming: [long, 'PMS$GL_DLCKMSGS_IN'],
  deadlockMessagesOutgoing: [long, 'PMS$GL_DLCKMSGS_OUT'],
  locks: [long, 'LCK$GL_LCKCNT'],
  resources: [long, 'LCK$GL_RSBCNT'],
  rebuilds: [long, 'LCK$GL_REBLDCNT'],
  badMessages: [long, 'LCK$GL_BADMSGS'],
});
export type LockCounters = View<typeof LOCK_COUNTERS>;
