// The small things that steps are made of. Each throws an InputError that says what it wanted.
import { NODE_NAME_PATTERN } from '@vaxcluster/vms';
import { InputError } from '../errors';

const MAX_QUOTED_LENGTH = 40;

/** A user's text as it appears in a message: short, and on one line. */
export function quoted(text: string): string {
  const isLong = text.length > MAX_QUOTED_LENGTH;
  return JSON.stringify(isLong ? `${text.slice(0, MAX_QUOTED_LENGTH)}...` : text);
}

export function nodeName(word: string): string {
  const name = word.toUpperCase();
  if (NODE_NAME_PATTERN.test(name)) return name;
  throw new InputError(
    `node name ${quoted(word)} must be 1 to 6 letters and digits, starting with a letter`,
  );
}

export function distinctNodeNames(words: readonly string[]): string[] {
  const names = new Set<string>();
  for (const name of words.map(nodeName)) {
    if (names.has(name)) throw new InputError(`node ${name} is named twice`);
    names.add(name);
  }
  return [...names];
}

export function amount(word: string, meaning: string, most: number): number {
  if (/^(\d+(\.\d*)?|\.\d+)$/.test(word) && Number(word) <= most) return Number(word);
  throw new InputError(`${meaning} must be a number from 0 to ${most}, not ${quoted(word)}`);
}
