// The run-time library, as part of the system image. Each routine lives in the vector of its name.
import { type Facility, procedure } from '../../exec';
import { CONDITION_ROUTINES } from './conditions';
import { CONVERSION_ROUTINES } from './conversions';
import { FILE_ROUTINES } from './files';
import { HEAP_ROUTINES } from './heap';
import { INTEGER_ROUTINES } from './integers';
import { MATH_ROUTINES } from './mathematics';
import { RESOURCE_ROUTINES } from './resources';
import { SEARCH_ROUTINES } from './searches';
import { SERVICE_ROUTINES } from './services';
import { STRING_ROUTINES } from './strings';
import { TERMINAL_ROUTINES } from './terminal';
import { TIME_ROUTINES } from './times';

const ROUTINES = {
  ...CONDITION_ROUTINES,
  ...CONVERSION_ROUTINES,
  ...FILE_ROUTINES,
  ...HEAP_ROUTINES,
  ...INTEGER_ROUTINES,
  ...MATH_ROUTINES,
  ...RESOURCE_ROUTINES,
  ...SEARCH_ROUTINES,
  ...SERVICE_ROUTINES,
  ...STRING_ROUTINES,
  ...TERMINAL_ROUTINES,
  ...TIME_ROUTINES,
};

export const libraryFacility: Facility = {
  name: 'LIBRTL',
  routines: Object.fromEntries(
    Object.entries(ROUTINES).map(([name, body]) => [name, procedure(body)]),
  ),
};
