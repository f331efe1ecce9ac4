// What a shareable image shows to those who link with it: its universal symbols, and its version.
import type { SymbolDefinition } from '../object/module';
import { byName } from '../report-text';
import type { ImageVersion, LinkOptions } from '../types';
import { type Messages, valueOf } from './model';
import type { Resolution } from './resolve-symbols';

const ABSOLUTE_PSECT_NUMBER = 0;

export function markUniversal(
  { symbols }: Resolution,
  options: readonly LinkOptions[],
  messages: Messages,
): void {
  for (const name of options.flatMap(({ universal }) => universal)) {
    const named =
      name === '*'
        ? [...symbols.values()].filter(({ owner }) => !owner?.isSelective)
        : [symbols.get(name)];
    for (const symbol of named) {
      if (symbol?.definition) symbol.isUniversal = true;
      else if (name !== '*')
        messages.report('W', 'UDFUNI', `universal symbol ${name} is not defined`);
    }
  }
}

/** An address is relative to the image's start, and a routine with a transfer vector is found there. */
export function universalDefinitions({ symbols }: Resolution): SymbolDefinition[] {
  return [...symbols.values()]
    .filter(({ isUniversal, owner }) => isUniversal && !owner?.image)
    .sort(byName)
    .map((symbol) => {
      const { value, within } = symbol.transferVector ?? valueOf(symbol);
      const psect = within && ABSOLUTE_PSECT_NUMBER;
      return { name: symbol.name, value, psect, entryMask: symbol.definition?.entryMask };
    });
}

/** Without GSMATCH, only this very link will do. */
export function defaultVersion(linkTime: bigint): ImageVersion {
  return { match: 'EQUAL', ident: Number(BigInt.asUintN(32, linkTime >> 16n)) };
}
