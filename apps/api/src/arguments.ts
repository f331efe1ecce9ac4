// Checks of what a program passes, which in plain JavaScript may be anything.
import { InputError } from '@vaxcluster/sim';
import { type EnqFlag, LOCK_MODE, textOf, VALUE_BLOCK_BYTES } from '@vaxcluster/vms';
import type { LockFlag, LockMode, LockValue, ProcessOptions } from './types';

const MAX_NAME_BYTES = 31;
const MAX_GROUP = 0o37776;
const MAX_WAIT_MS = 2 ** 31 - 1;
// prettier-ignore
const FLAGS: readonly (LockFlag & EnqFlag)[] = [
  'VALBLK', 'NOQUEUE', 'SYSTEM', 'NODLCKWT', 'NODLCKBLK', 'EXPEDITE', 'QUECVT',
];

function oneOf<Word extends string>(kind: string, words: readonly string[], word: Word): Word {
  if (words.includes(word)) return word;
  throw new InputError(`${kind} is one of ${words.join(', ')}, not ${word}`);
}

export const checkedMode = (mode: LockMode): LockMode =>
  oneOf('a lock mode', Object.keys(LOCK_MODE), mode);

export const checkedFlags = (flags: readonly LockFlag[] = []): EnqFlag[] =>
  flags.map((flag) => oneOf('a flag', FLAGS, flag));

export const asBytes = (data: string | Uint8Array): Uint8Array =>
  typeof data === 'string' ? new TextEncoder().encode(data) : data;

export function nameBytes(resource: string): string {
  const bytes = asBytes(resource);
  if (bytes.length > 0 && bytes.length <= MAX_NAME_BYTES) return textOf(bytes);
  throw new InputError(`a resource name has 1 to ${MAX_NAME_BYTES} bytes, not ${bytes.length}`);
}

export function valueBytes(value: LockValue | undefined): string | undefined {
  if (value === undefined) return undefined;
  const bytes = asBytes(value);
  if (bytes.length <= VALUE_BLOCK_BYTES) return textOf(bytes);
  throw new InputError(`a value block holds ${VALUE_BLOCK_BYTES} bytes, not ${bytes.length}`);
}

export function wholeNumber(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`${what} must be a whole number from ${least} to ${most}, not ${value}`);
}

export function checkedDuration(ms: number): number {
  if (ms >= 0 && ms <= MAX_WAIT_MS) return ms;
  throw new InputError(`a time must be from 0 to ${MAX_WAIT_MS} ms, not ${ms}`);
}

export function checkedOptions({ name = '', group = 1 }: ProcessOptions): Required<ProcessOptions> {
  if (!/^[ -~]{0,15}$/.test(name))
    throw new InputError('a process name has at most 15 printable ASCII characters');
  return { name, group: wholeNumber('a UIC group', group, 1, MAX_GROUP) };
}
