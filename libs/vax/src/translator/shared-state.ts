// The longwords at Layout.translatorState, through which generated code and its caller talk.

export const State = {
  // Left by a unit as it exits.
  budget: 0,
  status: 1,
  cc: 2,
  // Set for a unit as it starts. None of these can change while it runs.
  scbBase: 3,
  astLevel: 4,
  highestRequest: 5,
  /** The size of the VAX's memory, which is also where the scratch area starts. */
  memoryBytes: 6,
  // Kept by library/memory.ts.
  scratchSlot: 7,
  firstPart: 8,
  secondPart: 9,
} as const;

export const STATE_LONGWORDS = Object.keys(State).length;

/** How generated code names one of them. */
export function stateWord(name: keyof typeof State): string {
  return `translatorState[${4 * State[name]}]`;
}
