// The longwords at Layout.translatorState, through which generated code and its caller talk.

export const State = {
  // Left by a unit as it exits.
  budget: 0,
  status: 1,
  cc: 2,
  /** The size of the VAX's memory, which is also where the scratch area starts. */
  memoryBytes: 3,
  // Kept by library/memory.ts.
  scratchSlot: 4,
  firstPart: 5,
  secondPart: 6,
} as const;

export const STATE_LONGWORDS = Object.keys(State).length;

/** How generated code names one of them. */
export function stateWord(name: keyof typeof State): string {
  return `translatorState[${4 * State[name]}]`;
}
