// The fixed part of P1 space, from high addresses to low. Pages between these areas are inaccessible,
// so a stack that overflows faults instead of running into its neighbour.
import { Mode, PAGE_BYTES, Protection } from '@vaxcluster/vax';
import { CCB, CTL_ADDRESS } from '../../defs';
import { pagesFor } from './system-space';

/** Where each mode's stack starts, by access mode. */
export const STACK_BASES: readonly number[] = [0x7ffe7e00, 0x7ffe9e00, 0x7ffede00, 0x7ffd7e00];

/** The command interpreter's own pages, which images may read. */
export const CLI_DATA = { address: 0x7ffe3000, sizeBytes: 8 * PAGE_BYTES } as const;

/** Channel N's control block lies N bytes below this address. */
export const CHANNEL_TABLE_END = 0x7ffe0000;

export const USER_STACK_PAGES = { initial: 20, most: 8192 } as const;

export interface Area {
  readonly address: number;
  readonly pageCount: number;
  readonly protection: number;
}

function below(end: number, pageCount: number, protection: number): Area {
  return { address: end - pageCount * PAGE_BYTES, pageCount, protection };
}

/** The private pages that every process starts with. */
export function controlRegionAreas(channelCount: number): Area[] {
  return [
    { address: CTL_ADDRESS, pageCount: 1, protection: Protection.URKW },
    below(STACK_BASES[Mode.supervisor], 31, Protection.URSW),
    below(STACK_BASES[Mode.executive], 15, Protection.SREW),
    below(STACK_BASES[Mode.kernel], 7, Protection.SRKW),
    {
      address: CLI_DATA.address,
      pageCount: pagesFor(CLI_DATA.sizeBytes),
      protection: Protection.URSW,
    },
    below(CHANNEL_TABLE_END, pagesFor(channelCount * CCB.lengthBytes), Protection.URKW),
    below(STACK_BASES[Mode.user], USER_STACK_PAGES.initial, Protection.UW),
  ];
}
