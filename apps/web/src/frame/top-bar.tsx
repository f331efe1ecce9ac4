// The cluster's vital signs, the outcome of the last fault, and the list of keys.
import type { ComponentChildren, VNode } from 'preact';
import { Lamp } from '../parts/controls';
import type { Outcome } from '../server/use-faults';
import type { FeedState } from '../server/use-feed';

const KEYS = [
  ['1 to 5', 'Show a view'],
  ['/', "Go to the view's filter"],
  ['T', 'Go to the next terminal'],
  ['L', 'Show or hide the labs'],
  ['Ctrl/]', 'Leave a terminal'],
  ['Esc', 'Leave a filter or the editor'],
  ['?', 'Show this list'],
];

interface Props {
  readonly feed: FeedState;
  readonly outcome?: Outcome;
  readonly children?: ComponentChildren;
}

export function TopBar({ feed: { star, link }, outcome, children }: Props): VNode {
  return (
    <header class="top-bar">
      <h1>
        VAX<span>cluster</span>
      </h1>
      {star && star.nodes.length > 0 && (
        <div class="vitals" role="status" aria-label="Quorum">
          <Lamp tone={star.hasQuorum ? 'good' : 'bad'}>
            {star.hasQuorum ? 'Running' : 'No quorum'}
          </Lamp>
          <span>
            Votes <b>{star.votes}</b>
          </span>
          <span>
            Quorum <b>{star.quorum}</b>
          </span>
        </div>
      )}
      <output class="outcome" aria-label="Last fault">
        {outcome && (outcome.isFailure ? <Lamp tone="bad">{outcome.text}</Lamp> : outcome.text)}
      </output>
      <span class="link" role="status" aria-label="Connection">
        <Lamp tone={link === 'live' ? 'good' : 'wary'}>{link}</Lamp>
      </span>
      {children}
      <button popovertarget="keys" data-key="?">
        Keys
      </button>
      <dl id="keys" popover="auto">
        {KEYS.map(([key, meaning]) => (
          <div key={key}>
            <dt>
              <kbd>{key}</kbd>
            </dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </header>
  );
}
