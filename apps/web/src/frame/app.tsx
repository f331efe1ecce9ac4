// The whole page: the star and the views above, and the terminals below.
import type { VNode } from 'preact';
import { useRemembered } from '../parts/use-remembered';
import { useFaults } from '../server/use-faults';
import { useFeed } from '../server/use-feed';
import { StarPanel } from '../star/star-panel';
import { Terminals } from '../terminals/terminals';
import { Splitter } from './splitter';
import { TopBar } from './top-bar';
import { useShortcuts } from './use-shortcuts';
import { ViewTabs } from './view-tabs';

export function App(): VNode {
  const feed = useFeed();
  const { inflict, outcome } = useFaults();
  const [upperPercent, setUpperPercent] = useRemembered('split', 58);
  useShortcuts();
  return (
    <div class={`app ${feed.link}`}>
      <TopBar feed={feed} outcome={outcome} />
      {feed.link === 'reconnecting' && (
        <p class="banner" role="alert">
          <strong>Reconnecting:</strong> {feed.refusal ?? 'the console does not answer'}.
          {feed.star && ' This is what it last said.'}
        </p>
      )}
      <main>
        <div class="bench" style={{ '--upper': `${upperPercent}%` }}>
          <div class="upper">
            <StarPanel star={feed.star} inflict={inflict} />
            <ViewTabs feed={feed} inflict={inflict} />
          </div>
          <Splitter percent={upperPercent} onChange={setUpperPercent} />
          <Terminals nodes={feed.star?.nodes} isLive={feed.link === 'live'} />
        </div>
      </main>
    </div>
  );
}
