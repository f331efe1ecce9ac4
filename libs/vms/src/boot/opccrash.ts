// OPCCRASH, the last step of a shutdown: it writes the modified page list and asks for the OPERATOR
// bugcheck. SHUTDOWN.COM gives it its options as logical names, such as OPC$REBOOT.
import { Mode } from '@vaxcluster/vax';
import { Bugcheck, SS, succeeded, VmsError } from '../defs';
import { type Facility, type Frame, procedure, type Routine, writeModifiedPages } from '../exec';
import { report } from '../rtl';

export interface ShutdownOptions {
  readonly reboots?: boolean;
  /** The others lower their quorum to make up for this node's votes. */
  readonly removeNode?: boolean;
  readonly writesDump?: boolean;
}

/** The bugcheck that an operator asked for. */
export class Shutdown extends Bugcheck {
  constructor(readonly options: ShutdownOptions) {
    super('OPERATOR');
  }
}

const isAsked = ({ exec }: Frame, option: string): boolean =>
  /^[TY1]/i.test(exec.logicalNames.translate(`OPC$${option}`) ?? '');

function crash(frame: Frame): never {
  const { exec } = frame;
  const options = {
    reboots: isAsked(frame, 'REBOOT'),
    removeNode: isAsked(frame, 'REMOVE_NODE'),
    writesDump: !isAsked(frame, 'NODUMP'),
  };
  for (let left = Infinity; exec.pageFrames.modifiedCount < left;) {
    left = exec.pageFrames.modifiedCount;
    if (left > 0) writeModifiedPages(exec);
  }
  throw new Shutdown(options);
}

function* run(frame: Frame): Routine<number> {
  const status = yield* frame.call('SYS$CMKRNL', frame.exec.symbol('OPC$CRASH_KERNEL'), 0);
  return yield* report(frame, new VmsError(succeeded(status) ? SS.ABORT : status));
}

export const opccrashFacility: Facility = {
  name: 'OPCCRASH',
  routines: { OPC$CRASH: procedure(run), OPC$CRASH_KERNEL: procedure(crash, Mode.kernel) },
};
