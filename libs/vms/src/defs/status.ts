// A status is a longword: severity in bits 0-2, then the message number, then the facility.

export const SEVERITY = { WARNING: 0, SUCCESS: 1, ERROR: 2, INFO: 3, SEVERE: 4 } as const;
export const SEVERITY_MASK = 7;
/** Set in a status whose message has been shown already. */
export const INHIBIT_MESSAGE = 0x10000000;

export const succeeded = (status: number): boolean => (status & 1) === 1;

/** What is left of a status without its severity and control bits. */
export const conditionOf = (status: number): number => status & 0x0ffffff8;

/** Thrown to end a service, or any routine, with this status. `parameters` fill in its text. */
export class VmsError extends Error {
  constructor(
    readonly status: number,
    readonly parameters: readonly (number | string)[] = [],
  ) {
    super(`VMS status ${status.toString(16)}`);
  }
}

export interface MessageTable<Ident extends string = string> {
  readonly facility: string;
  readonly codes: Readonly<Record<Ident, number>>;
  readonly texts: Readonly<Record<Ident, string>>;
}

export function defineMessages<Ident extends string>(
  facility: string,
  messages: Record<Ident, readonly [status: number, text: string]>,
): MessageTable<Ident> {
  const entries = Object.entries<readonly [number, string]>(messages);
  const codes = Object.fromEntries(entries.map(([ident, [status]]) => [ident, status]));
  const texts = Object.fromEntries(entries.map(([ident, [, text]]) => [ident, text]));
  return { facility, codes, texts } as MessageTable<Ident>;
}
