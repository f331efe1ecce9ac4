// The attributes of a program section, by the names that .PSECT, PSECT_ATTR and maps give them.

export const PSECT = {
  PIC: 1 << 0,
  LIB: 1 << 1,
  OVR: 1 << 2,
  REL: 1 << 3,
  GBL: 1 << 4,
  SHR: 1 << 5,
  EXE: 1 << 6,
  RD: 1 << 7,
  WRT: 1 << 8,
  VEC: 1 << 9,
} as const;

const OPPOSITES: Readonly<Record<string, string>> = {
  LIB: 'USR',
  OVR: 'CON',
  REL: 'ABS',
  GBL: 'LCL',
};
const ATTRIBUTES = Object.entries(PSECT).map(([on, bit]) => ({
  bit,
  on,
  off: OPPOSITES[on] ?? `NO${on}`,
}));

/** A page. */
export const MAX_ALIGNMENT = 9;
const ALIGNMENTS = new Map(
  Object.entries({ BYTE: 0, WORD: 1, LONG: 2, QUAD: 3, OCTA: 4, PAGE: 9 }),
);

export interface PsectAttributes {
  flags: number;
  alignment: number;
}

/** The power of two that a keyword or a digit stands for. */
export function alignmentNamed(word: string): number | undefined {
  return /^\d$/.test(word) ? Number(word) : ALIGNMENTS.get(word);
}

/** The attributes after one keyword has changed them, or nothing if there is no such keyword. */
export function withAttribute(
  { flags, alignment }: PsectAttributes,
  word: string,
): PsectAttributes | undefined {
  const attribute = ATTRIBUTES.find(({ on, off }) => word === on || word === off);
  if (attribute) {
    return {
      flags: word === attribute.on ? flags | attribute.bit : flags & ~attribute.bit,
      alignment,
    };
  }
  const named = alignmentNamed(word);
  return named === undefined ? undefined : { flags, alignment: named };
}

/** Each name is padded so that the lines of a table agree. */
export function attributeNames(flags: number): string[] {
  return ATTRIBUTES.map(({ bit, on, off }) => (flags & bit ? on : off).padStart(off.length));
}

export function alignmentName(alignment: number): string {
  return [...ALIGNMENTS].find(([, power]) => power === alignment)?.[0] ?? '2 **';
}

export function alignUp(address: number, alignment: number): number {
  return Math.ceil(address / 2 ** alignment) * 2 ** alignment;
}
