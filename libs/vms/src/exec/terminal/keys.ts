/** The control characters that the terminal driver acts on. */
export const KEY = {
  controlC: 0x03,
  backspace: 0x08,
  lineFeed: 0x0a,
  return: 0x0d,
  controlP: 0x10,
  controlU: 0x15,
  controlY: 0x19,
  controlZ: 0x1a,
  delete: 0x7f,
} as const;

export const isInterruptKey = (key: number): boolean =>
  key === KEY.controlY || key === KEY.controlC;
