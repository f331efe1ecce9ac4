// Errors as the user meets them: one line that names the cause.

/** What the user gave is wrong, as the message says: exit status 2, or HTTP 400. */
export class InputError extends Error {}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** As `ENOENT`, for an error from the host's system. */
export const codeOf = (error: unknown): string | undefined => (error as { code?: string }).code;

/** "no such file or directory", without the code, call and path that Node puts round it. */
export const systemErrorText = (error: unknown): string =>
  /^(?:\w+ )?E[A-Z]+: ([^,]+)/.exec(messageOf(error))?.[1] ?? messageOf(error);
