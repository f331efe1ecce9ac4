// SYSGEN's other job: the I/O database. Every driver is part of the system image, so none is loaded.
import { Mode } from '@vaxcluster/vax';
import { hex, SS } from '../defs';
import { type Executive, type Frame, procedure, type Routine } from '../exec';
import { check } from '../rtl';

export const autoconfigureInKernel = procedure(({ exec }) => {
  exec.devices.autoconfigure();
  return SS.NORMAL;
}, Mode.kernel);

export function* autoconfigure(frame: Frame): Routine {
  check(yield* frame.call('SYS$CMKRNL', frame.exec.symbol('SGN$AUTOCONFIGURE'), 0));
}

/** `driver` narrows it to the drivers whose names start so. */
export function deviceLines({ devices }: Executive, driver = ''): string[] {
  const controllers = devices.controllers().filter((ddb) => ddb.driverName.startsWith(driver));
  return [
    '__Driver____Dev___DDB______CRB______Unit_UCB_____',
    ...controllers.reverse().flatMap((ddb) => [
      `${ddb.driverName.padEnd(12)}${ddb.name.padEnd(4)}${hex(ddb.address)} ${hex(ddb.crb)}`,
      ...devices
        .unitsOf(ddb)
        .reverse()
        .map(({ unit, address }) => `${String(unit).padStart(40)} ${hex(address)}`),
    ]),
  ];
}
