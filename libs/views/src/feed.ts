// The messages of the WebSocket /api/feed, each one JSON object, `{event, data}`.
import type { ChartEntry } from './chart/entries';
import type { Numbered } from './history';
import type { LocksView } from './locks';
import type { NodeView } from './nodes';
import type { Star } from './star';
import type { TimelineEvent } from './timeline';

export const MAX_LOG_LINES = 10_000;

export interface LogLine {
  /** Counts from 1 in each run of the console. */
  readonly sequence: number;
  readonly node: string;
  /** When the node printed it, in milliseconds since 1970. */
  readonly timeMs: number;
  readonly text: string;
}

/** Each of these replaces the last. */
export interface FeedStates {
  readonly star: Star;
  readonly locks: LocksView;
  readonly nodes: readonly NodeView[];
}

/** Each of these adds to those before. The first on a connection has all that is still kept. */
export interface FeedHistories {
  readonly log: readonly LogLine[];
  readonly traffic: readonly Numbered<ChartEntry>[];
  readonly timeline: readonly Numbered<TimelineEvent>[];
}

export type Feed = FeedStates & FeedHistories;

export type FeedMessage =
  | { [Event in keyof Feed]: { readonly event: Event; readonly data: Feed[Event] } }[keyof Feed]
  /** The socket then closes. */
  | { readonly event: 'error'; readonly data: string };
