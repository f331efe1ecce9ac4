// Everything that is linked into SYS.EXE, in the order in which it starts.
import { cnxmanFacility } from '../cnxman';
import { EXECUTIVE_FACILITIES, type Facility } from '../exec';

export const FACILITIES: readonly Facility[] = [...EXECUTIVE_FACILITIES, cnxmanFacility];
