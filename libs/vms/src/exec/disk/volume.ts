// The label and the space of a disk. Only the cluster disk holds a volume, and its space is the host's.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { DEVICE_CLASS, DISK_UCB, type Ucb } from '../../defs';
import { DiskError, type DiskSpace } from '../../host';
import type { Executive } from '../executive';
import { DEV, isA } from '../io/driver';

const LABEL = 'VAXVMSRL4';
/** DCL's integers are signed. */
const MAX_BLOCKS = 2 ** 31 - 1;

export interface Volume {
  readonly label: string;
  readonly totalBlocks: number;
  readonly freeBlocks: number;
}

const blocksIn = (bytes: number): number => Math.min(Math.floor(bytes / PAGE_BYTES), MAX_BLOCKS);

/** A disk that does not answer has no room. */
function spaceOf({ host }: Executive): DiskSpace {
  try {
    return host.disk.space();
  } catch (error) {
    if (error instanceof DiskError) return { totalBytes: 0, freeBytes: 0 };
    throw error;
  }
}

/** Of any unit: what does not apply to it is empty or 0. */
export function volumeOn(ucb: Ucb, exec: Executive): Volume {
  if (ucb.deviceClass !== DEVICE_CLASS.DISK) return { label: '', totalBlocks: 0, freeBlocks: 0 };
  if (!isA(ucb, DEV.DIR))
    return {
      label: '',
      totalBlocks: DISK_UCB.at(ucb.memory, ucb.address).blockCount,
      freeBlocks: 0,
    };
  const { totalBytes, freeBytes } = spaceOf(exec);
  return { label: LABEL, totalBlocks: blocksIn(totalBytes), freeBlocks: blocksIn(freeBytes) };
}
