// The entry points of DECnet's processes.
import { Mode } from '@vaxcluster/vax';
import { entryPoint, type Facility, PerProcess, procedure } from '../../exec';
import { netacp, remacp } from './acps';
import { type Call, fal, serveCall, takeCall } from './server';

/** Each network process's call, on its way from kernel mode to supervisor mode. */
type Calls = PerProcess<Call[]>;

export const networkProcessFacility: Facility<Calls> = {
  name: 'NETACP',
  routines: {
    NETACP$START: procedure(netacp, Mode.kernel),
    REMACP$START: procedure(remacp, Mode.kernel),
    NET$SERVER: procedure((frame, calls) => {
      const call = takeCall(frame);
      if (!call) return;
      calls.of(frame).push(call);
      frame.emptyStack();
      frame.leaveFor('NET$LOGIN', Mode.supervisor);
    }, Mode.kernel),
    NET$LOGIN: entryPoint(function* (frame, calls) {
      const call = calls.of(frame).pop();
      if (call) yield* serveCall(frame, call);
    }, Mode.supervisor),
    FAL$START: entryPoint(fal, Mode.user),
  },
  start(exec) {
    return new PerProcess(exec, (): Call[] => []);
  },
};
