// The protection that a process gives to the first version of a file, and $SETDFPROT, which sets it.
import { Mode } from '@vaxcluster/vax';
import { RMS } from '../defs';
import { type Facility, type Frame, PerProcess, service } from '../exec';
import { DEFAULT_PROTECTION } from './protection';

interface Setting {
  protection: number;
}

export const defaultProtection = (frame: Frame): number =>
  frame.exec.stateOf(defaultProtectionFacility).of(frame).protection;

/** The arguments are the addresses of the new word and of a place for the old. Either may be 0. */
function setDefaultProtection(frame: Frame, settings: PerProcess<Setting>): number {
  const [newAddress, oldAddress] = frame.arguments();
  const setting = settings.of(frame);
  const protection = newAddress === 0 ? setting.protection : frame.memory.readWord(newAddress);
  if (oldAddress !== 0) frame.memory.writeWord(oldAddress, setting.protection);
  setting.protection = protection;
  return RMS.NORMAL;
}

export const defaultProtectionFacility: Facility<PerProcess<Setting>> = {
  name: 'DEFAULT_PROTECTION',
  routines: { EXE$SETDFPROT: service(Mode.executive, 2, setDefaultProtection) },
  start: (exec) => new PerProcess(exec, () => ({ protection: DEFAULT_PROTECTION })),
};
