// Faults, and what the nodes did about them.

/** In the order in which they follow one another. */
export const PHASES = ['fault', 'detection', 'transition', 'rebuild', 'regrant'] as const;
export type Phase = (typeof PHASES)[number];

export const MAX_TIMELINE_EVENTS = 1000;

export interface TimelineEvent {
  /** Milliseconds since 1970. */
  readonly timeMs: number;
  readonly phase: Phase;
  /** Where it happened. A fault has none. */
  readonly node?: string;
  readonly text: string;
}

export interface Step {
  readonly timeMs: number;
  readonly phase: Phase;
  readonly nodes: string[];
  readonly text: string;
}

export interface Episode {
  /** Absent if the cause did not come through the console. */
  readonly fault?: string;
  readonly startMs: number;
  readonly steps: Step[];
}

/** What comes after so long a quiet is not put down to the last fault. */
const QUIET_MS = 30_000;
/** Nodes that say the same thing within this time share a step. */
const CHORUS_MS = 1000;

/** Sorts the events into episodes, the oldest first. Each fault starts one. */
export function episodesOf(events: readonly TimelineEvent[]): Episode[] {
  const episodes: Episode[] = [];
  let lastMs = -Infinity;
  for (const { timeMs, phase, node, text } of events.toSorted(byTime)) {
    if (phase === 'fault') episodes.push({ fault: text, startMs: timeMs, steps: [] });
    else if (timeMs - lastMs > QUIET_MS) episodes.push({ startMs: timeMs, steps: [] });
    lastMs = timeMs;
    if (node === undefined) continue;
    const { steps } = episodes[episodes.length - 1];
    const same = steps.findLast((step) => step.text === text && timeMs - step.timeMs < CHORUS_MS);
    if (same && !same.nodes.includes(node)) same.nodes.push(node);
    else steps.push({ timeMs, phase, nodes: [node], text });
  }
  return episodes;
}

function byTime(one: TimelineEvent, other: TimelineEvent): number {
  const phaseOrder = PHASES.indexOf(one.phase) - PHASES.indexOf(other.phase);
  return Math.floor(one.timeMs) - Math.floor(other.timeMs) || phaseOrder;
}
