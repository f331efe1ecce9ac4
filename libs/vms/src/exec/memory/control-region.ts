// P1 space, from high addresses to low. The upper areas are where V4 has them. Below the window to the
// header come those that SYSGEN parameters size, and then, at a fixed place, the user stack. Pages in
// no area do not exist, so a stack that overflows faults instead of running into its neighbour.
import { Mode, PAGE_BYTES, Protection } from '@vaxcluster/vax';
import { CCB, CTL_ADDRESS, type ParameterValues } from '../../defs';
import { pagesFor } from './system-space';

/** Where each mode's stack starts, by access mode. */
export const STACK_BASES: readonly number[] = [0x7ffe7e00, 0x7ffe9e00, 0x7ffede00, 0x7ff80000];

/** The command interpreter's own pages, which images may read. */
export const CLI_DATA = { address: 0x7ffe3000, sizeBytes: 8 * PAGE_BYTES } as const;

/** A second mapping of the fixed part of the process's header. */
export const HEADER_WINDOW = 0x7ffe0000;

/** Channel N's control block lies N bytes below this address. */
export const CHANNEL_TABLE_END = HEADER_WINDOW;

export const USER_STACK_PAGES = { initial: 20, most: 8192 } as const;

/** No more of CLISYMTBL than this gets addresses, so that it stops short of the user stack. */
const MOST_SYMBOL_PAGES = 96;

/** Every process has P1 space from here up. */
export const FIXED_P1_START = STACK_BASES[Mode.user] - USER_STACK_PAGES.initial * PAGE_BYTES;

export interface Area {
  readonly address: number;
  readonly pageCount: number;
  readonly protection: number;
  /** The access mode that may delete, lock or reprotect it. */
  readonly owner: number;
}

const { kernel, executive, supervisor, user } = Mode;

function from(address: number, pageCount: number, protection: number, owner: number): Area {
  return { address, pageCount, protection, owner };
}

function below(end: number, pageCount: number, protection: number, owner: number): Area {
  return from(end - pageCount * PAGE_BYTES, pageCount, protection, owner);
}

export const endOf = ({ address, pageCount }: Area): number => address + pageCount * PAGE_BYTES;

export const DEBUGGER_AREA = from(0x7fff0000, 128, Protection.UW, kernel);

const FIXED_AREAS = {
  debugger: DEBUGGER_AREA,
  pointerPage: from(CTL_ADDRESS, 1, Protection.URKW, kernel),
  supervisorStack: below(STACK_BASES[supervisor], 31, Protection.URSW, supervisor),
  executiveStack: below(STACK_BASES[executive], 15, Protection.SREW, executive),
  kernelStack: below(STACK_BASES[kernel], 7, Protection.SRKW, kernel),
  imageHeaderBuffer: from(0x7ffe6400, 1, Protection.UREW, executive),
  dispatchVectors: from(0x7ffe5e00, 1, Protection.URKW, kernel),
  cliData: from(CLI_DATA.address, pagesFor(CLI_DATA.sizeBytes), Protection.URSW, supervisor),
  commonArea: from(0x7ffe1600, 4, Protection.UW, kernel),
  rmsPointerPage: from(0x7ffe0200, 1, Protection.UREW, executive),
  userStack: below(STACK_BASES[user], USER_STACK_PAGES.initial, Protection.UW, user),
};

type SizedArea =
  'channelTable' | 'allocationRegion' | 'processIoSegment' | 'imageIoSegment' | 'cliSymbolTable';
export type ControlRegion = Readonly<Record<keyof typeof FIXED_AREAS | SizedArea, Area>>;

/** The private pages that every process has. At their largest, the sized ones just reach the stack. */
export function controlRegion(parameters: ParameterValues): ControlRegion {
  let next: number = CHANNEL_TABLE_END;
  const take = (pageCount: number, protection: number, owner: number): Area => {
    const area = below(next, pageCount, protection, owner);
    next = area.address;
    return area;
  };
  return {
    ...FIXED_AREAS,
    channelTable: take(pagesFor(parameters.CHANNELCNT * CCB.lengthBytes), Protection.URKW, kernel),
    allocationRegion: take(parameters.CTLPAGES, Protection.URKW, kernel),
    processIoSegment: take(parameters.PIOPAGES, Protection.UREW, executive),
    imageIoSegment: take(parameters.IMGIOCNT, Protection.UREW, executive),
    cliSymbolTable: take(
      Math.min(parameters.CLISYMTBL, MOST_SYMBOL_PAGES),
      Protection.URSW,
      supervisor,
    ),
  };
}

/** For SYS.STB. */
export const CONTROL_REGION_SYMBOLS: Readonly<Record<string, number>> = {
  CTL$AG_CLIDATA: CLI_DATA.address,
  CTL$C_CLIDATASZ: CLI_DATA.sizeBytes,
  CTL$A_DISPVEC: FIXED_AREAS.dispatchVectors.address,
  CTL$A_COMMON: FIXED_AREAS.commonArea.address,
  MMG$IMGHDRBUF: FIXED_AREAS.imageHeaderBuffer.address,
  PIO$A_BASE: FIXED_AREAS.rmsPointerPage.address,
};
