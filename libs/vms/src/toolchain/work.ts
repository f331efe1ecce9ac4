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
