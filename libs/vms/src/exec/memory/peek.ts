// Looking at a page that is not in memory without faulting it in, for the system dump analyzer.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { Bugcheck, PAGE_TYPE } from '../../defs';
import type { Executive } from '../executive';
import { sectionPageOf } from './page-home';
import { kindOf, numberOf } from './pte';

/** What a page file or section entry stands for. Undefined if the entry makes no sense. */
export function peekBackingStore(
  exec: Executive,
  pte: number,
  pteAddress: number,
  isGlobal: boolean,
): Uint8Array | undefined {
  try {
    if (kindOf(pte) === 'pageFile') return exec.pageFile.contentsOf(numberOf(pte));
    const type = isGlobal ? PAGE_TYPE.GLOBAL : PAGE_TYPE.PROCESS;
    const [section, page] = sectionPageOf(exec, { backingStore: pte, pteAddress, type });
    const file = exec.pagingDisk.sectionFiles.get(section.address);
    if (!file || page < 0) return undefined;
    const contents = new Uint8Array(PAGE_BYTES);
    contents.set(file.subarray(page * PAGE_BYTES, (page + 1) * PAGE_BYTES));
    return contents;
  } catch (error) {
    if (error instanceof Bugcheck) return undefined;
    throw error;
  }
}
