// From VMB to the end of STARTUP.COM, and from SHUTDOWN.COM to the halt. Start at boots.mar.
import type { Facility } from '../exec';
import { sysgenFacility } from '../sysgen';
import boots from './boots.mar';
import { opccrashFacility } from './opccrash';
import { startprocFacility } from './startproc';
import { sysinitFacility } from './sysinit';

export { BootFailure, Bootstrap, CLUSTER_DISK_TYPE } from './bootstrap';
export { Shutdown, type ShutdownOptions } from './opccrash';

export const BOOT_FACILITIES: readonly Facility[] = [
  { name: 'BOOTSTRAPS', sources: [boots] },
  sysinitFacility,
  startprocFacility,
  sysgenFacility,
  opccrashFacility,
];
