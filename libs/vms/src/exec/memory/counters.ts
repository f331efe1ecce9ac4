// What the pager and the swapper have done since boot, for MONITOR PAGE and its kind.
import { defineCells, long, type View } from '../../defs';

export const PAGING_COUNTERS = defineCells({
  faults: [long, 'PMS$GL_FAULTS'],
  pagesRead: [long, 'PMS$GL_PREADS'],
  reads: [long, 'PMS$GL_PREADIO'],
  pagesWritten: [long, 'PMS$GL_PWRITES'],
  writes: [long, 'PMS$GL_PWRITIO'],
  freeListFaults: [long, 'PMS$GL_FREFLTS'],
  modifiedListFaults: [long, 'PMS$GL_MFYFLTS'],
  demandZeroFaults: [long, 'PMS$GL_DZROFLTS'],
  globalValidFaults: [long, 'PMS$GL_GVALID'],
  systemFaults: [long, 'PMS$GL_SYSFAULTS'],
  inswaps: [long, 'SWP$GL_ISWPCNT'],
  outswaps: [long, 'SWP$GL_OSWPCNT'],
});
export type PagingCounters = View<typeof PAGING_COUNTERS>;
