// Each fault, the latest first, and how long after it each step came.
import { type Episode, episodesOf, type TimelineEvent, timeOfDay } from '@vaxcluster/views';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Empty } from '../parts/controls';

export function Timeline({ events }: { events: readonly TimelineEvent[] }): VNode {
  const episodes = useMemo(
    () =>
      episodesOf(events)
        .map((episode, index) => <Story key={index} episode={episode} />)
        .reverse(),
    [events],
  );
  return (
    <div class="scroll padded timeline" tabIndex={0} role="region" aria-label="Timeline">
      {episodes.length > 0 ? (
        episodes
      ) : (
        <Empty title="Nothing has happened yet">Break something, and see here what follows.</Empty>
      )}
    </div>
  );
}

function Story({ episode: { fault, startMs, steps } }: { episode: Episode }): VNode {
  const title = fault ?? 'Start-up, or an outside cause';
  return (
    <section aria-label={title}>
      <h3>
        {fault ? <code>{fault}</code> : title} <time>{timeOfDay(startMs)}</time>
      </h3>
      {steps.length === 0 && <p class="hint">No node has remarked on it.</p>}
      <ol>
        {steps.map(({ timeMs, phase, nodes, text }, index) => (
          <li key={index} class={phase}>
            <time>+{(Math.max(timeMs - startMs, 0) / 1000).toFixed(3)} s</time>
            <span class="phase">{phase}</span>
            <span>
              <b>{nodes.toSorted().join(', ')}:</b> {text}
            </span>
          </li>
        ))}
      </ol>
    </section>
  );
}
