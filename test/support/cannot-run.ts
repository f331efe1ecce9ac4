// Tests that cannot have their program are skipped, saying why; with CI=true they fail.

export function cannotRun(title: string, program: string, failures: string[]): void {
  const reason = `"${title}" needs ${program}, and none could be had (${failures.join('; ')})`;
  if (process.env.CI === 'true') return test(title, () => Promise.reject(new Error(reason)));
  process.stderr.write(`SKIPPED: ${reason}\n`);
  test.skip(title, () => undefined);
}
