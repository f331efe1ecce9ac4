// DELTA and XDELTA (start at delta/stops.ts) and the symbolic debugger (symbolic/facility.ts).
import type { Facility } from '../exec';
import { debugGlueFacility } from './control';
import { bugcheckStopFacility } from './delta/bugcheck-stop';
import { deltaFacility } from './delta/delta';
import { xdeltaFacility } from './delta/xdelta';
import { debuggerFacility } from './symbolic/facility';

export { atOnce, bytesOfValue, instructionAt, instructionIn, valueOfBytes } from './control';
export { stopAtBugcheck } from './delta/bugcheck-stop';
export * from './language';

export const DEBUGGER_FACILITIES: readonly Facility[] = [
  debugGlueFacility,
  deltaFacility,
  xdeltaFacility,
  bugcheckStopFacility,
  debuggerFacility,
];
