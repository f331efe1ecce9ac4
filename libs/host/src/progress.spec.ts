import { clearProgress, mentionProgress, showProgress } from './progress';

/** What stderr gets from a command that shows its progress. */
function written(isTTY: boolean): string {
  const { stderr, env } = process;
  const [saved, term] = [Object.getOwnPropertyDescriptors(stderr), env.TERM];
  let text = '';
  const standIn = {
    isTTY,
    columns: 12,
    write: (more: string) => (text += more),
    cursorTo: () => (text += '<'),
    clearLine: () => (text += '>'),
  };
  Object.assign(stderr, standIn);
  env.TERM = 'vt100';
  try {
    showProgress('One');
    showProgress('Longer than the screen');
    mentionProgress('Kept');
    clearProgress();
    return text;
  } finally {
    for (const name of Object.keys(standIn)) Reflect.deleteProperty(stderr, name);
    Object.defineProperties(stderr, saved);
    env.TERM = term;
  }
}

it('takes each line back on a terminal, and never lets one wrap', () => {
  expect(written(true)).toBe('One...<>Longer than<>Kept...\n');
});

it('writes nothing to a pipe', () => {
  expect(written(false)).toBe('');
});
