// Ways to spell a table as MACRO-32 symbols.

export type Symbols = Readonly<Record<string, number>>;

/** One $xxxDEF macro. STARLET is for any program, LIB for those that reach into the executive. */
export interface DefinitionModule {
  readonly name: string;
  readonly library: 'STARLET' | 'LIB';
  readonly symbols: Symbols;
}

function moduleIn(library: DefinitionModule['library']) {
  return (name: string, ...parts: Symbols[]): DefinitionModule => ({
    name,
    library,
    symbols: Object.fromEntries(parts.flatMap((part) => Object.entries(part))),
  });
}

export const starlet = moduleIn('STARLET');
export const lib = moduleIn('LIB');

export function prefixed(prefix: string, table: Symbols): Symbols {
  return Object.fromEntries(Object.entries(table).map(([name, value]) => [prefix + name, value]));
}

/** The $V_ bit number of each flag, and its $M_ mask where that fits a longword. */
export function bitSymbols(prefix: string, bits: Symbols): Symbols {
  const symbols: Record<string, number> = {};
  for (const [name, bit] of Object.entries(bits)) {
    symbols[`${prefix}$V_${name}`] = bit;
    if (bit < 32) symbols[`${prefix}$M_${name}`] = 2 ** bit;
  }
  return symbols;
}

/** The $V_ position, $S_ size and $M_ mask of each field of several bits. */
export function fieldSymbols(
  prefix: string,
  fields: Readonly<Record<string, readonly [position: number, size: number]>>,
): Symbols {
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, [position, size]]) => [
      [`${prefix}$V_${name}`, position],
      [`${prefix}$S_${name}`, size],
      [`${prefix}$M_${name}`, (2 ** size - 1) * 2 ** position],
    ]),
  );
}
