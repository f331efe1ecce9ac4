/** The control characters that the terminal driver acts on. */
export const KEY = {
  controlA: 0x01,
  controlB: 0x02,
  controlC: 0x03,
  controlD: 0x04,
  controlE: 0x05,
  controlF: 0x06,
  backspace: 0x08,
  tab: 0x09,
  lineFeed: 0x0a,
  return: 0x0d,
  controlO: 0x0f,
  controlP: 0x10,
  controlQ: 0x11,
  controlR: 0x12,
  controlS: 0x13,
  controlT: 0x14,
  controlU: 0x15,
  controlX: 0x18,
  controlY: 0x19,
  controlZ: 0x1a,
  escape: 0x1b,
  delete: 0x7f,
} as const;

export const isInterruptKey = (key: number): boolean =>
  key === KEY.controlY || key === KEY.controlC;
export const isControlKey = (key: number): boolean => key < 0x20;

/** A cursor key sends one of two sequences, by the terminal's mode. */
export function cursorKeyOf(sequence: string): 'up' | 'down' | 'right' | 'left' | undefined {
  if (sequence.length !== 3 || !'[O'.includes(sequence[1])) return undefined;
  return (['up', 'down', 'right', 'left'] as const)['ABCD'.indexOf(sequence[2])];
}

/** How an escape sequence stands, by the ANSI syntax, given what has followed the ESC. */
export function escapeSyntax(rest: string): 'partial' | 'whole' | 'bad' {
  if (/^(\[[0-?]*[ -/]*|O|[ -/]*)$/.test(rest)) return 'partial';
  return /^(\[[0-?]*[ -/]*[@-~]|O[!-~]|[ -/]*[0-~])$/.test(rest) ? 'whole' : 'bad';
}

export const isUtf8Continuation = (key: number): boolean => (key & 0xc0) === 0x80;
/** How many bytes make up the character that starts with this one. */
export const utf8Length = (key: number): number => Math.max(Math.clz32(~key << 24), 1);
