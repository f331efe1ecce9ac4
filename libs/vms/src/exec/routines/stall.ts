// How a service avoids a long wait in an inner mode, where neither Ctrl/Y nor the program's own ASTs
// could get in: it returns from its change-mode instruction, but to a routine that does the rest.
import { FP } from '@vaxcluster/vax';
import type { Frame } from './frame';

/** Above the dispatcher's bare call frame lies the PC that the CHMK or CHME pushed. */
const RETURN_PC_OFFSET = 20;
const ENTRY_MASK_BYTES = 2;

/** The procedure runs in the call frame of the service's vector, so its RET goes back to the program. */
export function goOnInCallersMode({ exec, registers, mode }: Frame, procedure: string): void {
  const returnPc = (registers[FP] >>> 0) + RETURN_PC_OFFSET;
  exec.processSpace[mode].writeLong(returnPc, exec.symbol(procedure) + ENTRY_MASK_BYTES);
}
