// Change-mode dispatch, and the two services that lend an inner mode to a privileged program.
import { Mode, Scb } from '@vaxcluster/vax';
import { PRV, SS } from '../../defs';
import { type Facility, kernelService, type Routine, service } from './facility';
import type { Frame } from './frame';
import linkage from './linkage.mar';

function* callInThisMode(frame: Frame, privileged: boolean): Routine<number> {
  if (frame.callerMode > Mode.executive && !privileged) return SS.NOPRIV;
  const list = frame.argument(1);
  const args: number[] = [];
  const count = list === 0 ? 0 : frame.memory.readByte(list);
  for (let index = 1; index <= count; index++) args.push(frame.memory.readLong(list + 4 * index));
  frame.registers[4] = frame.pcb.address;
  return yield* frame.call(frame.argument(0), ...args);
}

export const changeModeFacility: Facility = {
  name: 'CHANGE_MODE',
  sources: [linkage],
  scbEntries: [
    [Scb.chmk, 'EXE$CMODKRNL', 'kernel'],
    [Scb.chme, 'EXE$CMODEXEC', 'kernel'],
  ],
  routines: {
    EXE$CMKRNL: kernelService(2, (frame) => callInThisMode(frame, frame.hasPrivilege(PRV.CMKRNL))),
    EXE$CMEXEC: service(Mode.executive, 2, (frame) =>
      callInThisMode(frame, frame.hasPrivilege(PRV.CMEXEC) || frame.hasPrivilege(PRV.CMKRNL)),
    ),
  },
};
