// The lock manager as a part of the system image.
//
// To follow one $ENQ, read services/enq.ts, then owner.ts, which finds the master, and master.ts,
// which decides. Between two nodes, master-copies.ts and process-copies.ts stand in the middle.
import { cnxmanFacility } from '../cnxman';
import { RSN } from '../defs';
import { type Executive, type Facility, kernelService, subroutine } from '../exec';
import { astDelivered, callSystemAsts, completionKernelAst } from './asts';
import { LOCK_CELLS, LOCK_COUNTERS } from './database/cells';
import { LockDatabase } from './database/database';
import { MARK_TABLE_BYTES } from './deadlock/marks';
import { checkTimeouts, TIMEOUT_CHECK_MS } from './deadlock/timeouts';
import { beginRebuild } from './rebuild';
import { receive } from './receive';
import { retryParked } from './referrals';
import { whenOpen } from './services/caller';
import { dequeue, runDownLocks } from './services/deq';
import { enqueue } from './services/enq';
import { getLockInformation } from './services/getlki';

function start(exec: Executive): LockDatabase {
  const { link } = exec.stateOf(cnxmanFacility);
  const db = new LockDatabase(exec, link);
  db.cells.searchMarks = exec.pool.allocateTable(MARK_TABLE_BYTES);
  exec.timers.repeat('LCK$CHECK_TIMEOUTS', TIMEOUT_CHECK_MS);
  exec.onRundown((frame, accessMode) => runDownLocks(frame, db, accessMode));
  link.attach({
    receive: (csid, message) => receive(db, csid, message),
    stall(): void {
      db.cells.isStalled = 1;
    },
    resume(): void {
      db.cells.isStalled = 0;
      exec.scheduler.declareAvailable(RSN.CLUSTRAN);
    },
    rebuild: () => beginRebuild(db),
  });
  return db;
}

export const lockFacility: Facility<LockDatabase> = {
  name: 'LOCK_MANAGER',
  cells: [LOCK_CELLS, LOCK_COUNTERS],
  routines: {
    EXE$ENQ: kernelService(11, whenOpen(enqueue)),
    EXE$DEQ: kernelService(4, whenOpen(dequeue)),
    EXE$GETLKI: kernelService(7, getLockInformation),
    LCK$COMPLETION_KAST: subroutine(completionKernelAst),
    LCK$AST_DELIVERED: subroutine(astDelivered),
    LCK$SYSTEM_ASTS: subroutine(callSystemAsts),
    LCK$RETRY_PARKED: subroutine((_, db) => retryParked(db)),
    LCK$CHECK_TIMEOUTS: subroutine((_, db) => checkTimeouts(db)),
  },
  waitingServices: {
    ENQW: { service: 'ENQ', statusBlockArgument: 2 },
    GETLKIW: { service: 'GETLKI', statusBlockArgument: 3 },
  },
  start,
};
