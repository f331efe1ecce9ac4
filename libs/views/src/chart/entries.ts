// The rows of a message sequence chart.
import { pathMatches } from '../locks';

export const MAX_CHART_ENTRIES = 5000;

/** `system` is for the locks that VMS takes for itself and for OPCOM, and `network` for DECnet. */
export const TOPICS = ['lock', 'system', 'membership', 'network'] as const;
export type Topic = (typeof TOPICS)[number];

export interface ChartMessage {
  readonly kind: 'message';
  /** Milliseconds since 1970. */
  readonly timeMs: number;
  readonly from: string;
  readonly to: string;
  readonly text: string;
  readonly topic: Topic;
  /** The name of the resource that it is about, after those of its ancestors. Empty if unknown. */
  readonly path: readonly string[];
  readonly fate: 'carried' | 'lost' | 'resent';
}

/** A fault, a typed line or a gap in the record, drawn across the whole chart. */
export interface ChartNote {
  readonly kind: 'note';
  readonly timeMs: number;
  readonly text: string;
}

export type ChartEntry = ChartMessage | ChartNote;

export interface ChartFilter {
  /** Part of a name. Only messages about such a resource, or one below it, pass. */
  readonly resource?: string;
  /** Whether VMS's own traffic passes when no resource is named. Default: false. */
  readonly showsSystem?: boolean;
}

export function passes(entry: ChartEntry, { resource = '', showsSystem }: ChartFilter): boolean {
  if (entry.kind === 'note') return true;
  if (resource.trim() !== '') return pathMatches(entry.path, resource);
  return entry.topic !== 'system' || showsSystem === true;
}
