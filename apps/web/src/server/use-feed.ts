// The page's copy of the feed. When the connection is lost, what was last known stays on show, and
// the page tries again until the console is back. A new connection's histories replace the old.
import {
  type Feed,
  type FeedHistories,
  type FeedMessage,
  MAX_CHART_ENTRIES,
  MAX_LOG_LINES,
  MAX_TIMELINE_EVENTS,
} from '@vaxcluster/views';
import { useEffect, useState } from 'preact/hooks';
import { abandon, call, messageOf, openSocket } from './api';

const RETRY_MS = 1000;
const LIMITS: Record<keyof FeedHistories, number> = {
  log: MAX_LOG_LINES,
  traffic: MAX_CHART_ENTRIES,
  timeline: MAX_TIMELINE_EVENTS,
};

export type Link = 'connecting' | 'live' | 'reconnecting';

/** A part that has not yet come is undefined. */
export interface FeedState extends Partial<Feed> {
  readonly link: Link;
  /** Why the console will not have us, if it has said. */
  readonly refusal?: string;
}

const isHistory = (event: string): event is keyof FeedHistories => event in LIMITS;

function withMessage(state: FeedState, { event, data }: FeedMessage, isFirst: boolean): FeedState {
  if (event === 'error') return { ...state, refusal: data };
  const value =
    isHistory(event) && !isFirst
      ? [...(state[event] ?? []), ...(data as readonly unknown[])].slice(-LIMITS[event])
      : data;
  return { ...state, link: 'live', refusal: undefined, [event]: value };
}

export function useFeed(): FeedState {
  const [state, setState] = useState<FeedState>({ link: 'connecting' });
  useEffect(() => {
    // However fast the messages come, the page is drawn no more often than it can be shown.
    let latest = state;
    let frame = 0;
    const update = (change: (old: FeedState) => FeedState): void => {
      latest = change(latest);
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(() => setState(latest));
    };
    let socket: WebSocket;
    let timer: number | undefined;
    const connect = (): void => {
      const heard = new Set<string>();
      socket = openSocket<FeedMessage>('api/feed', {
        onMessage: (message) => {
          const isFirst = !heard.has(message.event);
          heard.add(message.event);
          update((old) => withMessage(old, message, isFirst));
        },
        onClose: () => {
          update((old) => ({ ...old, link: 'reconnecting' }));
          timer = setTimeout(connect, RETRY_MS);
          // A browser is not told why a WebSocket was refused, but it is for a request.
          if (heard.size > 0) return;
          call('api/status').catch((error: unknown) =>
            update((old) => (old.link === 'live' ? old : { ...old, refusal: messageOf(error) })),
          );
        },
      });
    };
    connect();
    return () => {
      clearTimeout(timer);
      abandon(socket);
    };
  }, []);
  return state;
}
