// Everything that is linked into SYS.EXE, in the order in which it starts.
import { cnxmanFacility } from '../cnxman';
import { dclFacility } from '../dcl';
import { drivenFacility } from '../driven';
import { EXECUTIVE_FACILITIES, type Facility } from '../exec';
import { FILE_FACILITIES } from '../files';
import { imageFacility } from '../image';
import { lockFacility } from '../lock';
import { loginoutFacility } from '../processes';
import { rmsFacility } from '../rms';
import { libraryFacility, recordsFacility } from '../rtl';
import { installFacility, locklabFacility } from '../utilities';
import { getsyiFacility } from '../sysinfo';

export const FACILITIES: readonly Facility[] = [
  ...EXECUTIVE_FACILITIES,
  cnxmanFacility,
  getsyiFacility,
  ...FILE_FACILITIES,
  lockFacility,
  recordsFacility,
  rmsFacility,
  libraryFacility,
  imageFacility,
  dclFacility,
  loginoutFacility,
  installFacility,
  locklabFacility,
  drivenFacility,
];
