// Who may do what to a file. A protection code has four bits for each of four categories of user, and
// a set bit denies. A process has the rights of every category that it falls in.
import { PRV, RMS, VmsError } from '../defs';
import type { Frame } from '../exec';

export const FILE_ACCESS = { read: 1, write: 2, execute: 4, delete: 8 } as const;
export const CATEGORIES = ['SYSTEM', 'OWNER', 'GROUP', 'WORLD'] as const;
/** System and owner may do anything, and the rest may read and execute. */
export const DEFAULT_PROTECTION = 0xaa00;
/** Only the system and the owner may do anything. */
export const SYSTEM_FILE_PROTECTION = 0xff00;

const ACCESS_LETTERS = [...'RWED'];
const CATEGORY_BITS = 4;
const ALL_ACCESS = 0xf;
const HIGHEST_SYSTEM_GROUP = 0o10;

export interface Security {
  /** A UIC. */
  readonly owner: number;
  readonly protection: number;
}

const groupOf = (uic: number): number => uic >>> 16;

const rightsOf = (protection: number, category: number): number =>
  ~(protection >>> (category * CATEGORY_BITS)) & ALL_ACCESS;

/** Whether the process counts as the system towards what this UIC owns. */
export function isSystemFor(frame: Frame, owner: number): boolean {
  const { group } = frame.pcb;
  return (
    group <= HIGHEST_SYSTEM_GROUP ||
    frame.hasPrivilege(PRV.SYSPRV) ||
    frame.hasPrivilege(PRV.BYPASS) ||
    (frame.hasPrivilege(PRV.GRPPRV) && group === groupOf(owner))
  );
}

export function mayAccess(frame: Frame, { owner, protection }: Security, access: number): boolean {
  if (frame.hasPrivilege(PRV.BYPASS)) return true;
  const { uic, group } = frame.pcb;
  let rights = frame.hasPrivilege(PRV.READALL) ? FILE_ACCESS.read : 0;
  [isSystemFor(frame, owner), uic === owner, group === groupOf(owner), true].forEach(
    (belongs, category) => (rights |= belongs ? rightsOf(protection, category) : 0),
  );
  if ((rights & FILE_ACCESS.read) !== 0) rights |= FILE_ACCESS.execute;
  return (rights & access) === access;
}

export function requireAccess(frame: Frame, security: Security, access: number): void {
  if (!mayAccess(frame, security, access)) throw new VmsError(RMS.PRV);
}

/** The right to act as an owner comes from being it, and no protection code can take it away. */
export function requireControl(frame: Frame, owner: number): void {
  if (frame.pcb.uic !== owner && !isSystemFor(frame, owner)) throw new VmsError(RMS.PRV);
}

/** What each category may do, such as `RWED`, in the order of {@link CATEGORIES}. */
export function accessLetters(protection: number): string[] {
  return CATEGORIES.map((_, category) =>
    ACCESS_LETTERS.filter((_, bit) => ((rightsOf(protection, category) >>> bit) & 1) === 1).join(
      '',
    ),
  );
}

/**
 * Applies a code such as `(S:RWED,GROUP=RE,W)`. A category that it leaves out stays as it is in
 * `protection`. Gives undefined if the code is wrong.
 */
export function withProtectionCode(protection: number, code: string): number | undefined {
  for (const part of code.replace(/^\((.*)\)$/, '$1').split(',')) {
    const [, name, letters = ''] = /^([A-Z]+) *(?:[:=] *([RWED]*))?$/.exec(part.trim()) ?? [];
    const category = CATEGORIES.findIndex((full) => name !== undefined && full.startsWith(name));
    if (category < 0) return undefined;
    ACCESS_LETTERS.forEach((letter, bit) => {
      const mask = 1 << (category * CATEGORY_BITS + bit);
      protection = letters.includes(letter) ? protection & ~mask : protection | mask;
    });
  }
  return protection;
}

/** `[group,member]`, in octal. Gives undefined if it is not one. */
export function parseUic(text: string): number | undefined {
  const [group, member] = (/^\[([0-7]{1,5}),([0-7]{1,6})\]$/.exec(text) ?? [])
    .slice(1)
    .map((part) => parseInt(part, 8));
  return group > 0 && member <= 0xffff ? (group << 16) | member : undefined;
}
