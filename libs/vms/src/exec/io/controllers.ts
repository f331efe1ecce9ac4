// What a controller has besides its DDB: the CRB and IDB, which lead from an interrupt to a unit, and
// its driver's dispatch table, whose masks say which functions $QIO accepts and which it buffers.
import {
  CRB,
  type Crb,
  DDT,
  type Ddt,
  DYN,
  FDT,
  IDB,
  type Idb,
  IO_FUNCTION,
  type Ucb,
  VEC,
} from '../../defs';
import type { Executive } from '../executive';
import { initQueue } from '../queue';
import type { Driver } from './driver';
import { functionCodeOf, isRead, isWrite } from './functions';

export interface Controller {
  /** How many units the IDB lists. Default: 1. */
  readonly slotCount?: number;
  /** A device that is only software has none. */
  readonly interrupt?: { readonly scbOffset: number; readonly routine: string };
}

export function buildCrb(exec: Executive, { slotCount = 1, interrupt }: Controller): Crb {
  const crb = exec.pool.allocate(CRB, DYN.CRB);
  const idb = exec.pool.allocate(IDB, DYN.IDB, 4 * slotCount);
  initQueue(exec.memory, crb.address);
  idb.slotCount = slotCount;
  idb.vector = (interrupt?.scbOffset ?? 0) / 4;
  Object.assign(VEC.at(exec.memory, crb.address + CRB.offset.vector), {
    idb: idb.address,
    serviceRoutine: exec.symbol(interrupt?.routine ?? 'IOC$RETURN'),
  });
  return crb;
}

export function idbOf({ memory, crb }: Ucb): Idb {
  return IDB.at(memory, VEC.at(memory, crb + CRB.offset.vector).idb);
}

/** Enters a unit in its controller's blocks, or takes it out. */
export function setAttached(ucb: Ucb, isAttached: boolean): void {
  const { memory, unit } = ucb;
  const idb = idbOf(ucb);
  CRB.at(memory, ucb.crb).unitCount += isAttached ? 1 : -1;
  if (unit < idb.slotCount)
    memory.writeLong(idb.address + IDB.offset.units + 4 * unit, isAttached ? ucb.address : 0);
}

export function buildDdt(exec: Executive, driver: Driver): Ddt {
  const ddt = DDT.at(exec.memory, exec.pool.allocateTable(DDT.lengthBytes + FDT.lengthBytes));
  const fdt = FDT.at(exec.memory, ddt.address + DDT.lengthBytes);
  for (const name of Object.keys(driver.functions) as (keyof typeof IO_FUNCTION)[]) {
    const code = IO_FUNCTION[name];
    const bit = 1n << BigInt(code);
    fdt.legal |= bit;
    if (!driver.isDirect || !(isRead(code) || isWrite(code))) fdt.buffered |= bit;
  }
  return Object.assign(ddt, {
    startIo: exec.symbol(driver.startIo ? 'IOC$STARTIO' : 'IOC$RETURN'),
    cancel: exec.symbol(driver.cancel ? 'IOC$CANCELIO' : 'IOC$RETURN'),
    functionTable: fdt.address,
    functionTableBytes: FDT.lengthBytes,
  });
}

export function isFunctionIn(mask: keyof typeof FDT.fields, ucb: Ucb, func: number): boolean {
  const { memory } = ucb;
  const code = functionCodeOf(func);
  const bits = DDT.at(memory, ucb.ddt).functionTable + FDT.offset[mask];
  return ((memory.readByte(bits + (code >>> 3)) >>> (code & 7)) & 1) === 1;
}
