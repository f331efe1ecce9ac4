// The errors that a program may want to tell apart.

/** A lock service failed. */
export class LockError extends Error {
  override readonly name = 'LockError';
  /** The SS$_ status without its prefix, such as NOTQUEUED or DEADLOCK. */
  readonly status: string;

  constructor(request: string, status: string) {
    super(`${request}: SS$_${status}`);
    this.status = status;
  }
}

/** The process is gone, and its locks with it. */
export class ProcessEndedError extends Error {
  override readonly name = 'ProcessEndedError';
}
