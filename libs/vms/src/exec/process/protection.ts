// UIC protection. A mask has four bits for each of system, owner, group and world, and a bit that is
// set denies. A process has whatever any category that it falls in is not denied.
import { PRV } from '../../defs';
import type { Frame } from '../routines/frame';

export const DENY = { read: 1, write: 2 } as const;

export interface Rights {
  readonly ownerUic: number;
  readonly protection: number;
}

export function isPermitted(
  { exec, pcb }: Pick<Frame, 'exec' | 'pcb'>,
  rights: Rights,
  access: number,
): boolean {
  const { uic, group, privileges } = pcb;
  const has = (privilege: number): boolean => ((privileges >> BigInt(privilege)) & 1n) === 1n;
  const { ownerUic, protection } = rights;
  if (has(PRV.BYPASS)) return true;
  const isSystem = group <= exec.parameters.MAXSYSGROUP || has(PRV.SYSPRV);
  const categories = [isSystem, uic === ownerUic, group === ownerUic >>> 16, true];
  return categories.some((isIn, index) => isIn && ((protection >> (4 * index)) & access) === 0);
}
