// Each process's queue of ASTs: special kernel ASTs first, then the others by access mode. ASTLVL
// tells REI the mode of the first if it can be delivered. Guarded by IPL$_SYNCH.
import { Ipr, Mode } from '@vaxcluster/vax';
import {
  ACB,
  type Acb,
  ACB_FLAG_BITS,
  DYN,
  EVT,
  masksOf,
  PCB,
  type Pcb,
  PRI,
  RSN,
  SS,
  VmsError,
} from '../../defs';
import type { Executive } from '../executive';
import { firstInQueue, insertInOrder, queueEntries, removeFromQueue } from '../queue';

/**
 * KAST: ACB$L_KAST is a subroutine to run at IPL 2, with R4 the PCB and R5 the ACB, which it then
 * owns. PKAST: the same, just before a normal AST is delivered. NODELETE: the ACB is part of another
 * block. QUOTA: delivery gives back one of the process's ASTs.
 */
export const ACB_FLAGS = masksOf(ACB_FLAG_BITS);
export const NO_AST_PENDING = 4;

export const modeOfAst = (acb: Acb): number => acb.modeAndFlags & 3;
export const hasAstFlag = (acb: Acb, flag: number): boolean => (acb.modeAndFlags & flag) !== 0;
const rankOf = (acb: Acb): number => (hasAstFlag(acb, ACB_FLAGS.KAST) ? -1 : modeOfAst(acb));

export class AstQueues {
  constructor(private readonly exec: Executive) {}

  /** For a system service: an ACB charged to the process's quota, not yet queued. */
  allocate(pcb: Pcb, mode: number, ast: number, parameter: number): Acb {
    if (pcb.astsLeft === 0) throw new VmsError(SS.EXQUOTA);
    const acb = this.exec.pool.allocate(ACB, DYN.ACB);
    pcb.astsLeft--;
    acb.modeAndFlags = mode | ACB_FLAGS.QUOTA;
    acb.pid = pcb.pid;
    acb.ast = ast;
    acb.astParameter = parameter;
    return acb;
  }

  /** Sends a process one of the system's own procedures, at no charge. False if pool is exhausted. */
  send(pcb: Pcb, mode: number, procedure: string, parameter = 0): boolean {
    const acb = this.exec.pool.tryAllocate(ACB, DYN.ACB);
    if (!acb) return false;
    acb.modeAndFlags = mode;
    acb.pid = pcb.pid;
    acb.ast = this.exec.symbol(procedure);
    acb.astParameter = parameter;
    this.queue(acb, PRI.RESAVL);
    return true;
  }

  /** Queues the ACB to the process that it names, and ends any wait so that it can be delivered. */
  queue(acb: Acb, boostClass: number = PRI.NULL): void {
    const { memory, processes, scheduler } = this.exec;
    const pcb = processes.withPid(acb.pid);
    if (!pcb) return this.release(acb);
    const rank = rankOf(acb);
    insertInOrder(
      memory,
      headerOf(pcb),
      acb.address,
      (other) => rankOf(ACB.at(memory, other)) <= rank,
    );
    if (this.updateLevel(pcb) !== NO_AST_PENDING) scheduler.reportEvent(pcb, EVT.AST, boostClass);
  }

  /** Takes a queued ACB off its process's queue, and does nothing more with it. */
  withdraw(pcb: Pcb, acb: Acb): void {
    removeFromQueue(this.exec.memory, acb.address);
    this.updateLevel(pcb);
  }

  /** Gives back the quota and the pool of an ACB that is in no queue, as far as its flags say. */
  release(acb: Acb): void {
    const { processes, scheduler, pool } = this.exec;
    const charged = hasAstFlag(acb, ACB_FLAGS.QUOTA) ? processes.withPid(acb.pid) : undefined;
    if (charged) {
      charged.astsLeft++;
      scheduler.endResourceWait(charged, RSN.ASTWAIT);
    }
    if (!hasAstFlag(acb, ACB_FLAGS.NODELETE)) pool.deallocate(acb);
  }

  /** The first AST, if it is special or its mode is enabled and not already in an AST. */
  deliverable(pcb: Pcb): Acb | undefined {
    const first = firstInQueue(this.exec.memory, headerOf(pcb));
    if (first === undefined) return undefined;
    const acb = ACB.at(this.exec.memory, first);
    const openModes = pcb.astEnabledModes & ~pcb.astActiveModes;
    return hasAstFlag(acb, ACB_FLAGS.KAST) || (openModes & (1 << modeOfAst(acb))) !== 0
      ? acb
      : undefined;
  }

  /** The process's normal ASTs of `mode` and the outer modes. */
  pending(pcb: Pcb, mode: number): Acb[] {
    const { memory } = this.exec;
    return queueEntries(memory, headerOf(pcb))
      .map((address) => ACB.at(memory, address))
      .filter((acb) => rankOf(acb) >= mode);
  }

  /** Works ASTLVL out afresh. Call it after any change to the queue, ASTEN or ASTACT. */
  updateLevel(pcb: Pcb): number {
    const { addressSpaces, scheduler, cpu } = this.exec;
    const acb = this.deliverable(pcb);
    const level = acb ? Math.max(rankOf(acb), Mode.kernel) : NO_AST_PENDING;
    addressSpaces.headerOf(pcb).astLevel = level;
    if (scheduler.isCurrent(pcb)) cpu.writeIpr(Ipr.ASTLVL, level);
    return level;
  }
}

function headerOf(pcb: Pcb): number {
  return pcb.address + PCB.offset.astQueue;
}
