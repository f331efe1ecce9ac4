// Building on the stack of an outer access mode, before an REI to it.
import { Ipr, Mode, SP } from '@vaxcluster/vax';
import { SS } from '../../defs';
import type { Frame } from '../routines/frame';

/** Pushes longwords so that the first ends on top. False if that mode cannot write there. */
export function pushOnStackOf(frame: Frame, mode: number, values: readonly number[]): boolean {
  const { cpu, addressSpaces, processSpace } = frame.exec;
  const sizeBytes = 4 * values.length;
  const sp = mode === frame.mode ? cpu.r[SP] : cpu.readIpr(Ipr.KSP + mode);
  const top = (sp - sizeBytes) >>> 0;
  if (mode === Mode.user) addressSpaces.growUserStack(top);
  if (!processSpace[mode].canWrite(top, sizeBytes)) return false;
  values.forEach((value, index) => processSpace[mode].writeLong(top + 4 * index, value));
  setStackPointer(frame, mode, top);
  return true;
}

export function setStackPointer(frame: Frame, mode: number, sp: number): void {
  if (mode === frame.mode) frame.registers[SP] = sp;
  else frame.exec.cpu.writeIpr(Ipr.KSP + mode, sp);
}

/** $ADJSTK: moves an outer mode's stack pointer, from where it is or from the address given. */
export function adjustStack(frame: Frame): number {
  const [requested, adjustment, addressAt] = frame.arguments();
  const { exec, memory } = frame;
  const mode = requested & 3;
  if (mode <= frame.callerMode) return SS.NOPRIV;
  const sp =
    (memory.readLong(addressAt) || exec.cpu.readIpr(Ipr.KSP + mode)) + ((adjustment << 16) >> 16);
  memory.writeLong(addressAt, sp);
  setStackPointer(frame, mode, sp);
  return SS.NORMAL;
}
