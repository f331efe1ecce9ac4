// Long jobs are generators, so that a node can answer its cluster between their steps.

/** A job that yields after every millisecond or so of host work, and returns its result. */
export type Work<T> = Generator<void, T, void>;

/** Runs a job to its end, for callers that have nothing else to do meanwhile. */
export function finish<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Counts small tasks, to tell a job when it has done enough of them to yield. */
export class Pace {
  private done = 0;

  constructor(private readonly tasksPerStep: number) {}

  isDue(tasks = 1): boolean {
    this.done += tasks;
    if (this.done < this.tasksPerStep) return false;
    this.done = 0;
    return true;
  }
}
