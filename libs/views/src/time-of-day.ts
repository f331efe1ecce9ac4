/** `HH:MM:SS.mmm` in UTC, which is the time that the nodes keep. */
export const timeOfDay = (timeMs: number): string =>
  new Date(timeMs).toISOString().slice('YYYY-MM-DDT'.length, -1);
