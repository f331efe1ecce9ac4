// Power failure. powerfail.mar saves and restores the processor; here the devices recover.
import { Scb } from '@vaxcluster/vax';
import { defineCells, long } from '../../defs';
import { UCB_STATUS } from '../io/driver';
import { type Facility, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import powerfail from './powerfail.mar';

/** In units of 10 ms: when the power last failed, and for how long. */
const POWER_CELLS = defineCells({
  failedAt: [long, 'EXE$GL_PFAILTIM'],
  outage: [long, 'EXE$GL_PFATIM'],
});

/** UCB$V_POWER stays set until the unit starts its next request. */
function recoverDevices({ exec }: Frame): void {
  const { devices } = exec;
  for (const ucb of devices.units((driver) => driver.recoverPower !== undefined)) {
    ucb.status |= UCB_STATUS.POWER;
    devices.driverOf(ucb).recoverPower?.(ucb);
  }
  const seconds = (exec.cells(POWER_CELLS).outage / 100).toFixed(2);
  exec.terminals.print(`%SYSTEM-I-POWERFAIL, warm restart after ${seconds} s without power`);
}

export const powerFacility: Facility = {
  name: 'POWER',
  cells: [POWER_CELLS],
  sources: [powerfail],
  scbEntries: [[Scb.powerFail, 'EXE$POWERFAIL', 'interrupt']],
  routines: { EXE$INIT_DEVICE: subroutine(recoverDevices) },
};
