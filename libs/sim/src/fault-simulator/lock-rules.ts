// The rules of the lock manager that the checkers judge by. They are stated here afresh, and not
// imported from it, so that a mistake in its tables cannot hide in ours.
import type { LockModeName } from '@vaxcluster/vms';

export type Mode = LockModeName;

export const MODES: readonly Mode[] = ['NL', 'CR', 'CW', 'PR', 'PW', 'EX'];

const CONFLICTS: Record<Mode, readonly Mode[]> = {
  NL: [],
  CR: ['EX'],
  CW: ['PR', 'PW', 'EX'],
  PR: ['CW', 'PW', 'EX'],
  PW: ['CW', 'PR', 'PW', 'EX'],
  EX: ['CR', 'CW', 'PR', 'PW', 'EX'],
};

export const conflict = (one: Mode | undefined, other: Mode | undefined): boolean =>
  one !== undefined && other !== undefined && CONFLICTS[one].includes(other);

export const mayWrite = (mode: Mode | undefined): boolean => mode === 'PW' || mode === 'EX';

/** The strongest mode that is no stronger than either. */
export function weakerOf(one: Mode, other: Mode): Mode {
  const [low, high] = MODES.indexOf(one) <= MODES.indexOf(other) ? [one, other] : [other, one];
  return low === 'CW' && high === 'PR' ? 'CR' : low;
}

/** Which way a request with VALBLK moves the value. From PR to CW it is read only after a wait. */
export function valueMovement(held: Mode | undefined, asked: Mode): 'read' | 'write' | undefined {
  if (held === 'EX' || (held === 'PW' && asked !== 'EX')) return 'write';
  return MODES.indexOf(asked) >= MODES.indexOf(held ?? 'NL') ? 'read' : undefined;
}
