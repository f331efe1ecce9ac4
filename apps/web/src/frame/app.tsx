// The whole page: the star and the views above, the terminals below, and the labs beside.
import type { VNode } from 'preact';
import { LabsPanel } from '../labs/labs-panel';
import { useRemembered } from '../parts/use-remembered';
import { useFaults } from '../server/use-faults';
import { useFeed } from '../server/use-feed';
import { StarPanel } from '../star/star-panel';
import { Terminals } from '../terminals/terminals';
import { usePanes } from '../terminals/use-panes';
import { Splitter } from './splitter';
import { TopBar } from './top-bar';
import { useShortcuts } from './use-shortcuts';
import { ViewTabs } from './view-tabs';

export function App(): VNode {
  const feed = useFeed();
  const { inflict, outcome } = useFaults();
  const [upperPercent, setUpperPercent] = useRemembered('split', 58);
  const [benchPercent, setBenchPercent] = useRemembered('labs.split', 70);
  const [showsLabs, setShowsLabs] = useRemembered('labs', false);
  const panes = usePanes(feed.star?.nodes);
  const isLive = feed.link === 'live';
  useShortcuts();
  return (
    <div class={`app ${feed.link}`}>
      <TopBar feed={feed} outcome={outcome}>
        <button data-key="l" aria-pressed={showsLabs} onClick={() => setShowsLabs(!showsLabs)}>
          Labs
        </button>
      </TopBar>
      {feed.link === 'reconnecting' && (
        <p class="banner" role="alert">
          <strong>Reconnecting:</strong> {feed.refusal ?? 'the console does not answer'}.
          {feed.star && ' This is what it last said.'}
        </p>
      )}
      <main style={{ '--labs': `${100 - benchPercent}%` }}>
        <div class="bench" style={{ '--upper': `${upperPercent}%` }}>
          <div class="upper">
            <StarPanel star={feed.star} inflict={inflict} />
            <ViewTabs feed={feed} inflict={inflict} />
          </div>
          <Splitter
            label="Height of the views"
            orientation="horizontal"
            percent={upperPercent}
            onChange={setUpperPercent}
          />
          <Terminals panes={panes} nodes={feed.star?.nodes} isLive={isLive} />
        </div>
        {showsLabs && (
          <Splitter
            label="Edge of the labs"
            orientation="vertical"
            percent={benchPercent}
            onChange={setBenchPercent}
          />
        )}
        {showsLabs && <LabsPanel hands={{ type: panes.type, inflict }} isLive={isLive} />}
      </main>
    </div>
  );
}
