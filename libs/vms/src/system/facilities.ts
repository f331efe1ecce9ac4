// Everything that is linked into SYS.EXE, in the order in which it starts.
import { accountingFacility } from '../accounting';
import { getuaiFacility } from '../authorization';
import { BOOT_FACILITIES } from '../boot';
import { cnxmanFacility } from '../cnxman';
import { dclFacility } from '../dcl';
import { DEBUGGER_FACILITIES } from '../debuggers';
import { drivenFacility } from '../driven';
import { EXECUTIVE_FACILITIES, type Facility } from '../exec';
import { FILE_FACILITIES } from '../files';
import { imageFacility } from '../image';
import { lockFacility } from '../lock';
import { netFacility } from '../net';
import {
  errfmtFacility,
  JOB_FACILITIES,
  loginoutFacility,
  networkProcessFacility,
  opcomFacility,
} from '../processes';
import { queuesFacility } from '../queues';
import { rmsFacility } from '../rms';
import { keysFacility, libraryFacility, recordsFacility } from '../rtl';
import { authorizeFacility, installFacility, locklabFacility, sdaFacility } from '../utilities';
import { getsyiFacility } from '../sysinfo';

export const FACILITIES: readonly Facility[] = [
  ...EXECUTIVE_FACILITIES,
  cnxmanFacility,
  netFacility,
  getsyiFacility,
  ...FILE_FACILITIES,
  lockFacility,
  recordsFacility,
  keysFacility,
  rmsFacility,
  libraryFacility,
  imageFacility,
  ...DEBUGGER_FACILITIES,
  dclFacility,
  accountingFacility,
  getuaiFacility,
  authorizeFacility,
  errfmtFacility,
  opcomFacility,
  loginoutFacility,
  networkProcessFacility,
  installFacility,
  queuesFacility,
  ...JOB_FACILITIES,
  locklabFacility,
  ...BOOT_FACILITIES,
  sdaFacility,
  drivenFacility,
];
