// Cuts regions into image sections. Writable pages that nothing was stored in need no room in the
// file: a whole region of them, or a long enough run, becomes a demand-zero section.
import { PAGE_BYTES } from '@vaxcluster/vax';
import type { ImageSection } from '../types';
import type { Region } from './model';

const DEFAULT_MIN_DEMAND_ZERO_PAGES = 5;
/** Past this many sections, regions are no longer cut. */
const DEFAULT_MAX_SECTIONS = 96;

export interface LinkedSection extends ImageSection {
  pageFaultCluster: number;
  cluster: string;
}

export function wholeSection({
  cluster,
  pageFaultCluster,
  address,
  isWritable,
  bytes,
}: Region): LinkedSection {
  return {
    cluster,
    pageFaultCluster,
    address,
    pageCount: bytes.length / PAGE_BYTES,
    writable: isWritable,
    bytes,
  };
}

export function sectionsOf(
  regions: readonly Region[],
  minDemandZeroPages = DEFAULT_MIN_DEMAND_ZERO_PAGES,
  maxSections = DEFAULT_MAX_SECTIONS,
): LinkedSection[] {
  const sections: LinkedSection[] = [];
  for (const region of regions) {
    const { storedPages, isWritable } = region;
    let done = 0;
    const addUpTo = (end: number, isDemandZero: boolean): void => {
      if (end === done) return;
      const bytes = isDemandZero
        ? undefined
        : region.bytes.subarray(done * PAGE_BYTES, end * PAGE_BYTES);
      const address = region.address + done * PAGE_BYTES;
      sections.push({ ...wholeSection(region), address, pageCount: end - done, bytes });
      done = end;
    };
    for (const [start, end] of isWritable ? emptyRuns(storedPages) : []) {
      const isWorthCutting = end - start >= minDemandZeroPages && sections.length < maxSections;
      if (!isWorthCutting && end - start < storedPages.length) continue;
      addUpTo(start, false);
      addUpTo(end, true);
    }
    addUpTo(storedPages.length, false);
  }
  return sections;
}

function* emptyRuns(storedPages: Uint8Array): Generator<[start: number, end: number]> {
  for (let start = storedPages.indexOf(0); start >= 0;) {
    const nextStored = storedPages.indexOf(1, start);
    const end = nextStored < 0 ? storedPages.length : nextStored;
    yield [start, end];
    start = storedPages.indexOf(0, end);
  }
}

/** A shareable image's regions stay whole. Its vectors are always protected. */
export function shareableSection(region: Region, protectsAll: boolean): LinkedSection {
  const { isProtected, holdsVectors } = region;
  return {
    ...wholeSection(region),
    isProtected: protectsAll || isProtected || holdsVectors,
    holds: holdsVectors ? 'vectors' : undefined,
  };
}
