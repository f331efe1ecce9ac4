// Common event flag clusters, which the processes of one UIC group find by name. A temporary cluster
// costs its creator's job one of TQELM, and lasts while anyone is associated with it.
// Guarded by EXE$GL_CEBMTX.
import {
  bytes,
  CEB,
  type Ceb,
  CEB_STATUS_BITS,
  defineCells,
  DYN,
  masksOf,
  type Pcb,
  PRV,
  SS,
  STATE,
  VmsError,
} from '../../defs';
import type { Executive } from '../executive';
import { readShortName } from '../process/target';
import { initQueue, insertLast, queueEntries, removeFromQueue } from '../queue';
import { type Facility, kernelService, retriedService, type Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { returnTimerQuota } from '../timer/interrupts';
import { CLUSTER_COUNT, clusterField, clusterOf, FIRST_COMMON_CLUSTER } from './event-flags';
import { withMutex } from './mutexes';

const { PERM } = masksOf(CEB_STATUS_BITS);
const COMMON_CLUSTERS = [2, 3];

const CEB_CELLS = defineCells({ list: [bytes(8), 'SCH$GQ_CEBHD'] });

function commonClusterOf(flag: number): number {
  const cluster = clusterOf(flag);
  if (cluster < FIRST_COMMON_CLUSTER || cluster >= CLUSTER_COUNT) throw new VmsError(SS.ILLEFC);
  return cluster;
}

function find({ exec, pcb }: Frame, name: string): Ceb | undefined {
  return queueEntries(exec.memory, exec.symbol('SCH$GQ_CEBHD'))
    .map((address) => CEB.at(exec.memory, address))
    .find((ceb) => ceb.uic >>> 16 === pcb.group && ceb.name === name);
}

function create(frame: Frame, name: string, protection: number, isPermanent: boolean): Ceb {
  const { exec, pcb } = frame;
  const jib = exec.processes.jobOf(pcb);
  if (isPermanent && !frame.hasPrivilege(PRV.PRMCEB)) throw new VmsError(SS.NOPRIV);
  if (!isPermanent && jib.timersLeft === 0) throw new VmsError(SS.EXQUOTA);
  const ceb = exec.pool.allocate(CEB, DYN.CEB);
  Object.assign(ceb, { name, protection, uic: pcb.uic, waitState: STATE.CEF });
  if (isPermanent) ceb.status = PERM;
  else {
    jib.timersLeft--;
    ceb.chargedPid = jib.masterPid;
  }
  initQueue(exec.memory, ceb.address + CEB.offset.waitQueue);
  insertLast(exec.memory, exec.symbol('SCH$GQ_CEBHD'), ceb.address);
  return ceb;
}

function deleteIfUnused(exec: Executive, ceb: Ceb): void {
  if (ceb.referenceCount > 0 || (ceb.status & PERM) !== 0) return;
  const charged = exec.processes.withPid(ceb.chargedPid);
  if (charged) returnTimerQuota(exec, charged);
  removeFromQueue(exec.memory, ceb.address);
  exec.pool.deallocate(ceb);
}

/** Points one of the process's clusters at a CEB, or with none at nothing. */
function attach(exec: Executive, pcb: Pcb, cluster: number, ceb?: Ceb): number {
  const previous = exec.memory.readLong(clusterField(pcb, cluster));
  exec.memory.writeLong(clusterField(pcb, cluster), ceb?.address ?? 0);
  if (ceb) ceb.referenceCount++;
  if (previous !== 0) {
    const left = CEB.at(exec.memory, previous);
    left.referenceCount--;
    deleteIfUnused(exec, left);
  }
  return SS.NORMAL;
}

const guarded = (frame: Frame, act: () => number): Routine<number> =>
  withMutex(frame, 'EXE$GL_CEBMTX', 'write', act);

function associate(frame: Frame): Routine<number> {
  const [flag, descriptor, protection, permanent] = frame.arguments();
  const cluster = commonClusterOf(flag);
  const name = readShortName(frame, descriptor);
  return guarded(frame, () => {
    const ceb = find(frame, name) ?? create(frame, name, protection & 1, (permanent & 1) === 1);
    if (ceb.protection !== 0 && ceb.uic !== frame.pcb.uic) return SS.NOPRIV;
    return attach(frame.exec, frame.pcb, cluster, ceb);
  });
}

function dissociate(frame: Frame, cluster: number): Routine<number> {
  return guarded(frame, () => attach(frame.exec, frame.pcb, cluster));
}

/** Makes a permanent cluster temporary. */
function markForDeletion(frame: Frame): Routine<number> {
  const name = readShortName(frame, frame.argument(0));
  return guarded(frame, () => {
    const ceb = find(frame, name);
    if (!ceb) return SS.NORMAL;
    if (ceb.uic !== frame.pcb.uic && !frame.hasPrivilege(PRV.PRMCEB)) return SS.NOPRIV;
    ceb.status &= ~PERM;
    deleteIfUnused(frame.exec, ceb);
    return SS.NORMAL;
  });
}

export const commonEventFacility: Facility = {
  name: 'COMMON_EVENTS',
  cells: [CEB_CELLS],
  routines: {
    EXE$ASCEFC: retriedService(4, associate),
    EXE$DACEFC: kernelService(1, (frame) => dissociate(frame, commonClusterOf(frame.argument(0)))),
    EXE$DLCEFC: kernelService(1, markForDeletion),
  },
  start(exec) {
    initQueue(exec.memory, exec.symbol('SCH$GQ_CEBHD'));
    exec.onRundown(function* (frame) {
      for (const cluster of COMMON_CLUSTERS) {
        if (exec.memory.readLong(clusterField(frame.pcb, cluster)) !== 0)
          yield* dissociate(frame, cluster);
      }
    });
  },
};
