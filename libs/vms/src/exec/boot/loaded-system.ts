import type { Cpu } from '@vaxcluster/vax';
import type { ParameterValues } from '../../defs';
import type { SystemImage } from './system-image';
import type { SystemLayout } from './system-layout';

/** What the later stages of a boot need to know of the earlier ones. */
export interface BootRecord {
  /** R5, as the console gave it to VMB. */
  readonly flags: number;
  /** The defaults, with the settings of whoever powered the node on. */
  readonly defaults: ParameterValues;
  /** The names of those settings. */
  readonly hostNames: readonly string[];
  /** The parameters for SYSINIT to keep, if the operator changed any at SYSBOOT's prompt. */
  readonly edited?: ParameterValues;
  /** Prints a line on the console if this boot is traced. */
  trace(message: string): void;
}

/** What SYSBOOT leaves for INIT. */
export interface LoadedSystem {
  readonly cpu: Cpu;
  readonly image: SystemImage;
  readonly parameters: ParameterValues;
  readonly layout: SystemLayout;
  readonly boot: BootRecord;
}
