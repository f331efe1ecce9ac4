// Power failure. powerfail.mar saves and restores the processor; here the devices recover.
import { Scb } from '@vaxcluster/vax';
import { defineCells, long } from '../../defs';
import { logError } from '../reporting/error-log';
import { UCB_STATUS } from '../io/driver';
import { type Facility, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import powerfail from './powerfail.mar';

/** In units of 10 ms: when the power last failed, and for how long. */
const POWER_CELLS = defineCells({
  failedAt: [long, 'EXE$GL_PFAILTIM'],
  outage: [long, 'EXE$GL_PFATIM'],
});

/** UCB$V_POWER is set while a driver recovers. */
function recoverDevices({ exec }: Frame): void {
  const { devices } = exec;
  for (const ucb of devices.units((driver) => driver.recoverPower !== undefined)) {
    ucb.status |= UCB_STATUS.POWER;
    devices.driverOf(ucb).recoverPower?.(ucb);
    ucb.status &= ~UCB_STATUS.POWER;
  }
  const seconds = (exec.cells(POWER_CELLS).outage / 100).toFixed(2);
  const text = `warm restart after ${seconds} s without power`;
  logError(exec, { kind: 'power fail', text });
  exec.terminals.print(`%SYSTEM-I-POWERFAIL, ${text}`);
}

export const powerFacility: Facility = {
  name: 'POWER',
  cells: [POWER_CELLS],
  sources: [powerfail],
  scbEntries: [[Scb.powerFail, 'EXE$POWERFAIL', 'interrupt']],
  routines: { EXE$INIT_DEVICE: subroutine(recoverDevices) },
};
