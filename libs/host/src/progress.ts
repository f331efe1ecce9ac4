// What a long command is doing, for a person at a terminal. A pipe or a file gets none of it.
const { stderr } = process;
const USUAL_COLUMNS = 80;
let isShown = false;

/** A line that stays, for when other programs write to the same terminal. */
export function mentionProgress(text: string): void {
  clearProgress();
  if (stderr.isTTY) stderr.write(`${text}...\n`);
}

/** A line that replaces the one before. Whoever writes next must first call {@link clearProgress}. */
export function showProgress(text: string): void {
  if (!stderr.isTTY || process.env.TERM === 'dumb') return;
  clearProgress();
  // A line that wrapped could not be taken back.
  stderr.write(`${text}...`.slice(0, (stderr.columns || USUAL_COLUMNS) - 1));
  isShown = true;
}

export function clearProgress(): void {
  if (!isShown) return;
  isShown = false;
  stderr.cursorTo(0);
  stderr.clearLine(0);
}
