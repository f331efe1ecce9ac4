// A node's incarnation is its boot time, so no two boots may read the same millisecond.

/** Wraps a wall clock so that each reading is later than the one before. */
export function distinctReadings(wallTimeMs: () => number): () => number {
  let lastMs = -Infinity;
  return () => (lastMs = Math.max(wallTimeMs(), lastMs + 1));
}
