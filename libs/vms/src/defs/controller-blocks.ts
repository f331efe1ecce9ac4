// The part of the I/O database that describes controllers and their drivers.
import { defineBlock, type View } from './block';
import { byte, long, quad, word } from './fields';
import { POOL_HEADER } from './process-blocks';

/** Where a controller's interrupts go. */
export const VEC = defineBlock('VEC', 0x24, {
  serviceRoutine: [0x4, long, 'ISR'],
  idb: [0x8, long, 'IDB'],
});

/** Channel request block: one controller. It ends with a VEC. */
export const CRB = defineBlock('CRB', 0x48, {
  waitQueue: [0x0, long, 'WQFL'],
  waitQueueBack: [0x4, long, 'WQBL'],
  ...POOL_HEADER,
  unitCount: [0xc, word, 'REFC'],
  vector: [0x24, long, 'INTD'],
});
export type Crb = View<typeof CRB>;

/** Interrupt dispatch block: which unit an interrupt is for. A longword for each unit ends it. */
export const IDB = defineBlock('IDB', 0x18, {
  /** The unit whose request the controller is working on, or 0. */
  owner: [0x4, long, 'OWNER'],
  ...POOL_HEADER,
  /** The offset in the SCB, in longwords. */
  vector: [0xb, byte, 'VECTOR'],
  slotCount: [0xc, word, 'UNITS'],
  units: [0x18, long, 'UCBLST'],
});
export type Idb = View<typeof IDB>;

/** Driver dispatch table: a driver's entry points. One that it lacks is IOC$RETURN. */
export const DDT = defineBlock('DDT', 0x38, {
  startIo: [0x0, long, 'START'],
  functionTable: [0x8, long, 'FDT'],
  cancel: [0xc, long, 'CANCEL'],
  functionTableBytes: [0x28, word, 'FDTSIZE'],
});
export type Ddt = View<typeof DDT>;

/** The head of a function decision table: a bit for each function code. $QIO obeys both masks. */
export const FDT = defineBlock('FDT', 0x10, {
  legal: [0x0, quad, 'LEGAL'],
  buffered: [0x8, quad, 'BUFFERED'],
});
