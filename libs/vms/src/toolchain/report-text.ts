// Small pieces of text that listings, maps and messages share.
import { hex } from '../defs';
import { MINOR_ID_BITS } from './image/format';
import type { ImageVersion } from './types';

/** `0000012A (    298.)` */
export function hexAndDecimal(value: number): string {
  return `${hex(value)} (${String(value).padStart(7)}.)`;
}

/** As GSMATCH would say it: `LEQUAL,1,1000`. */
export function describeVersion({ match, ident }: ImageVersion): string {
  return [match, ident >>> MINOR_ID_BITS, ident % 2 ** MINOR_ID_BITS].join();
}

export function boxed(title: string): string[] {
  const rule = `+${'-'.repeat(title.length + 2)}+`;
  return ['', ...[rule, `! ${title} !`, rule].map((line) => ' '.repeat(45) + line), ''];
}

/** `16-SEP-1984 04:00`, the 17 characters that object files and maps keep of a date. */
export function dateToTheMinute(date: string): string {
  return date.trim().replace(/^\d-/, ' $&').slice(0, 17).padEnd(17);
}

/** By character code, as VMS sorts, whatever the host's language. */
export function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : Number(a.name > b.name);
}

export function joinLines(lines: readonly string[]): string {
  return lines.map((line) => `${line.replace(/(?<![ \t])[ \t]+$/, '')}\n`).join('');
}
