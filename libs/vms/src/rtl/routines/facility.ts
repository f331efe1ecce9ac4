// The run-time library, as part of the system image. Each routine lives in the vector of its name.
import { Mode } from '@vaxcluster/vax';
import { JSB_LIBRARY_VECTORS } from '../../defs';
import { type Facility, procedure, type RoutineDefinition } from '../../exec';
import { CONDITION_ROUTINES } from './conditions';
import { CONVERSION_ROUTINES } from './conversions';
import { FILE_ROUTINES } from './files';
import { HEAP_ROUTINES } from './heap';
import { INTEGER_ROUTINES } from './integers';
import { MATH_ROUTINES } from './mathematics';
import { RESOURCE_ROUTINES } from './resources';
import { SCREEN_ROUTINES } from './screen';
import { SEARCH_ROUTINES } from './searches';
import { SERVICE_ROUTINES } from './services';
import { STRING_ROUTINES } from './strings';
import { TERMINAL_ROUTINES } from './terminal';
import { TIME_ROUTINES } from './times';
import { TREE_ROUTINES } from './trees';

const ROUTINES = {
  ...CONDITION_ROUTINES,
  ...CONVERSION_ROUTINES,
  ...FILE_ROUTINES,
  ...HEAP_ROUTINES,
  ...INTEGER_ROUTINES,
  ...MATH_ROUTINES,
  ...RESOURCE_ROUTINES,
  ...SCREEN_ROUTINES,
  ...SEARCH_ROUTINES,
  ...SERVICE_ROUTINES,
  ...STRING_ROUTINES,
  ...TERMINAL_ROUTINES,
  ...TIME_ROUTINES,
  ...TREE_ROUTINES,
};

/** Takes its number in R0, or R0 and R1, and calls the procedure that it is named for. */
function jsbEntry(name: string): RoutineDefinition {
  return {
    linkage: 'jsb',
    mode: Mode.user,
    run: (frame) =>
      frame.call(name.replace(/_R\d+$/, ''), new Uint8Array(frame.registers.slice(0, 2).buffer)),
  };
}

export const libraryFacility: Facility = {
  name: 'LIBRTL',
  routines: Object.fromEntries([
    ...Object.entries(ROUTINES).map(([name, body]) => [name, procedure(body)] as const),
    ...Object.keys(JSB_LIBRARY_VECTORS).map((name) => [name, jsbEntry(name)] as const),
  ]),
};
