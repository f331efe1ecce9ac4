// STARTPROC, with which STARTUP.COM creates the system's own processes: MCR STARTPROC ERRFMT,OPCOM.
// One that is running already is left alone.
import { Mode } from '@vaxcluster/vax';
import { matchKeyword } from '../cli';
import { SS } from '../defs';
import { type Executive, type Facility, type Frame, procedure, type Routine } from '../exec';
import { startNetwork } from '../net';
import { startErrfmt, startOpcom } from '../processes';
import { startJobController } from '../queues';
import { check, commandLine, report } from '../rtl';

const STARTERS: Readonly<Record<string, (exec: Executive) => void>> = {
  ERRFMT: startErrfmt,
  JOB_CONTROL: startJobController,
  JOBCTL: startJobController,
  NETACP: startNetwork,
  OPCOM: startOpcom,
};

const namesIn = (frame: Frame): string[] =>
  commandLine(frame)
    .split(',')
    .map((word) => matchKeyword(word.trim(), Object.keys(STARTERS)));

function* run(frame: Frame): Routine<number> {
  try {
    namesIn(frame);
    return check(yield* frame.call('SYS$CMKRNL', frame.exec.symbol('STP$CREATE'), 0));
  } catch (error) {
    return yield* report(frame, error);
  }
}

function create(frame: Frame): number {
  for (const name of namesIn(frame)) STARTERS[name](frame.exec);
  return SS.NORMAL;
}

export const startprocFacility: Facility = {
  name: 'STARTPROC',
  routines: { STP$START: procedure(run), STP$CREATE: procedure(create, Mode.kernel) },
};
