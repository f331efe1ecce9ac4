// User-written system services. Each privileged shareable image in a process adds a JSB to three
// chains in P1 space, which only kernel mode can write: one for CHMK, one for CHME and one for
// rundown. A dispatcher that does not know a code returns with RSB, and so the next is tried.
import { SS, VmsError } from '../../defs';
import type { Executive } from '../executive';
import { CONTROL_REGION_SYMBOLS } from '../memory/control-region';
import type { Routine } from './facility';
import type { Frame } from './frame';

const CHAIN_BYTES = 0xa0;
const JSB_ABSOLUTE = { code: 0x9f16, sizeBytes: 6 } as const;
const RSB = 0x05;
const CHAINS = ['kernelDispatcher', 'executiveDispatcher', 'userRundown'] as const;

/** Addresses, or 0 for none. */
export type UserServices = Readonly<Record<(typeof CHAINS)[number], number>>;

export function addUserServices({ control }: Executive, services: UserServices): void {
  const { memory } = control;
  CHAINS.forEach((chain, index) => {
    if (services[chain] === 0) return;
    const start = CONTROL_REGION_SYMBOLS.CTL$A_DISPVEC + index * CHAIN_BYTES;
    let end = start;
    while (control[chain] !== 0 && memory.readWord(end) === JSB_ABSOLUTE.code)
      end += JSB_ABSOLUTE.sizeBytes;
    if (end + JSB_ABSOLUTE.sizeBytes >= start + CHAIN_BYTES) throw new VmsError(SS.BADVEC);
    memory.writeWord(end, JSB_ABSOLUTE.code);
    memory.writeLong(end + 2, services[chain]);
    memory.writeWord(end + JSB_ABSOLUTE.sizeBytes, RSB);
    control[chain] = start;
  });
}

/** The routines run in kernel mode, before anything is taken away, with the PCB in R4 and the mode in R7. */
export function* runDownUserServices(frame: Frame, mode: number): Routine {
  const {
    exec: { control },
    registers,
    pcb,
  } = frame;
  const [rundown, r7] = [control.userRundown, registers[7]];
  control.userRundown = 0;
  if (rundown !== 0) {
    registers[7] = mode;
    yield* frame.jsb(rundown, 0, pcb.address, 0);
    registers[7] = r7;
  }
  control.kernelDispatcher = control.executiveDispatcher = 0;
}
