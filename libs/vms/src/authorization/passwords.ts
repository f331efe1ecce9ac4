// Passwords are kept as VMS keeps them: salted, and put through Purdy's one-way polynomial. That hides
// them from a reader of the file. It is quick to compute, so it will not stop a determined guesser.
import { upcase } from '../defs';
import type { Executive } from '../exec';

export const MAX_PASSWORD_LENGTH = 31;
const PRIME = 2n ** 64n - 59n;
/** Each term's exponent, and how far its coefficient is below 2 to the 64th. */
// prettier-ignore
const TERMS = [
  [2n ** 24n - 63n, 83n], [3n, 179n], [2n, 257n], [1n, 323n], [0n, 363n],
] as const;
const DEGREE = 2n ** 24n - 3n;
const BLOCK_LENGTH = 7;

export interface StoredPassword {
  readonly salt: number;
  readonly passwordHash: bigint;
}

function power(base: bigint, exponent: bigint): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2))
    result = (result * result * (bit === '1' ? base : 1n)) % PRIME;
  return result;
}

const purdy = (x: bigint): bigint =>
  TERMS.reduce(
    (sum, [exponent, gap]) => sum + (2n ** 64n - gap) * power(x, exponent),
    power(x, DEGREE),
  ) % PRIME;

/** Letter case does not count. No password at all gives 0. */
export function hashPassword(password: string, salt: number): bigint {
  const text = upcase(password).slice(0, MAX_PASSWORD_LENGTH + 1);
  if (text === '') return 0n;
  let hash = purdy(BigInt(salt));
  for (let start = 0; start < text.length; start += BLOCK_LENGTH) {
    const characters = [...text.slice(start, start + BLOCK_LENGTH)];
    hash = purdy(
      hash + characters.reduce((sum, next) => (sum << 8n) | BigInt(next.charCodeAt(0)), 1n),
    );
  }
  return hash;
}

export const hasPassword = ({ salt, passwordHash }: StoredPassword, password: string): boolean =>
  hashPassword(password, salt) === passwordHash;

export const isPasswordText = (text: string): boolean =>
  text.length <= MAX_PASSWORD_LENGTH && /^[\w$]*$/.test(text);

/** The fields of a user's record that a new password changes. */
export function storedPassword(
  { host, timers }: Executive,
  password: string,
): StoredPassword & { passwordTime: bigint } {
  const salt = Math.floor(host.random() * 2 ** 32);
  return { salt, passwordHash: hashPassword(password, salt), passwordTime: timers.now };
}
