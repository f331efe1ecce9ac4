// The protection that a process gives to the first version of a file, and $SETDFPROT, which sets it.
import { Mode } from '@vaxcluster/vax';
import { RMS } from '../defs';
import { type Facility, type Frame, service } from '../exec';

export const defaultProtection = ({ pcb }: Frame): number => pcb.defaultProtection & 0xffff;

/** The arguments are the addresses of the new word and of a place for the old. Either may be 0. */
function setDefaultProtection(frame: Frame): number {
  const [newAddress, oldAddress] = frame.arguments();
  const old = defaultProtection(frame);
  const protection = newAddress === 0 ? old : frame.memory.readWord(newAddress);
  if (oldAddress !== 0) frame.memory.writeWord(oldAddress, old);
  frame.pcb.defaultProtection = protection;
  return RMS.NORMAL;
}

export const defaultProtectionFacility: Facility = {
  name: 'DEFAULT_PROTECTION',
  routines: { EXE$SETDFPROT: service(Mode.executive, 2, setDefaultProtection) },
};
