// The five views, of which one shows at a time.
import type { VNode } from 'preact';
import { FaultsView } from '../faults/faults-view';
import { LocksView } from '../locks/locks-view';
import { useRemembered } from '../parts/use-remembered';
import type { Inflict } from '../server/use-faults';
import type { FeedState } from '../server/use-feed';
import { LogView } from '../views/log-view';
import { MessagesView } from '../views/messages-view';
import { ProcessesView } from '../views/processes-view';

interface Props {
  readonly feed: FeedState;
  readonly inflict: Inflict;
}

const VIEWS: readonly (readonly [name: string, draw: (props: Props) => VNode])[] = [
  ['Locks', ({ feed }) => <LocksView locks={feed.locks} />],
  ['Messages', ({ feed }) => <MessagesView traffic={feed.traffic} star={feed.star} />],
  ['Processes', ({ feed }) => <ProcessesView nodes={feed.nodes} star={feed.star} />],
  [
    'Faults',
    ({ feed, inflict }) => (
      <FaultsView star={feed.star} timeline={feed.timeline} inflict={inflict} />
    ),
  ],
  ['OPA0 log', ({ feed }) => <LogView log={feed.log} star={feed.star} />],
];
const STEPS: Partial<Record<string, number>> = { ArrowRight: 1, ArrowLeft: VIEWS.length - 1 };

export function ViewTabs(props: Props): VNode {
  const [shown, show] = useRemembered('view', 0);
  const [, draw] = VIEWS[shown];
  const hasDeadlock = props.feed.locks?.waits.some(({ deadlock }) => deadlock !== undefined);
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const next = (shown + (STEPS[key] ?? 0)) % VIEWS.length;
    if (next === shown) return;
    show(next);
    document.getElementById(`tab-${next}`)?.focus();
  };
  return (
    <section class="panel views" aria-label="Views">
      <div class="tabs" role="tablist" onKeyDown={onKeyDown}>
        {VIEWS.map(([name], index) => (
          <button
            key={name}
            id={`tab-${index}`}
            role="tab"
            data-key={index + 1}
            aria-selected={index === shown}
            tabIndex={index === shown ? 0 : -1}
            onClick={() => show(index)}
          >
            <kbd aria-hidden="true">{index + 1}</kbd>
            {name}
            {name === 'Locks' && hasDeadlock && <span class="badge bad">deadlock</span>}
          </button>
        ))}
      </div>
      <div class="view" role="tabpanel" aria-labelledby={`tab-${shown}`}>
        {draw(props)}
      </div>
    </section>
  );
}
