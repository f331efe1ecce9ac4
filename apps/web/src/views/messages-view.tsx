// The message sequence chart. Pausing holds the picture; the console goes on recording.
import {
  type ChartEntry,
  chartFile,
  ChartLayout,
  passes,
  type Star,
  type SvgElement,
} from '@vaxcluster/views';
import { h, type VNode } from 'preact';
import { useCallback, useMemo, useState } from 'preact/hooks';
import { Action, Check, Empty, Loading, Search } from '../parts/controls';
import { Tail } from '../parts/tail';
import { useRemembered } from '../parts/use-remembered';

const SCROLLBAR_PX = 16;

const toVNode = ({ tag, attributes, children }: SvgElement): VNode<object> =>
  h(
    tag,
    attributes,
    ...children.map((child) => (typeof child === 'string' ? child : toVNode(child))),
  );

function save(text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'image/svg+xml' }));
  Object.assign(document.createElement('a'), { href, download: 'messages.svg' }).click();
  URL.revokeObjectURL(href);
}

export function MessagesView({
  traffic,
  star,
}: {
  traffic?: readonly ChartEntry[];
  star?: Star;
}): VNode {
  const [resource, setResource] = useRemembered('chart.filter', '');
  const [showsSystem, setShowsSystem] = useRemembered('chart.system', false);
  const [clearedMs, setClearedMs] = useRemembered('chart.cleared', 0);
  const [paused, setPaused] = useState<readonly ChartEntry[] | undefined>(undefined);
  const source = paused ?? traffic;
  const entries = useMemo(
    () =>
      source?.filter(
        (entry) => entry.timeMs > clearedMs && passes(entry, { resource, showsSystem }),
      ),
    [source, clearedMs, resource, showsSystem],
  );
  if (!entries || !star) return <Loading />;

  const nodes = star.nodes.map(({ name }) => name);
  const hasEntries = entries.length > 0;
  return (
    <>
      <div class="toolbar">
        <Search label="Filter by resource" value={resource} onChange={setResource} />
        <Check label="VMS's own traffic" value={showsSystem} onChange={setShowsSystem} />
        <span class="count">{paused && <span class="badge wary">paused</span>}</span>
        <Action onPress={() => setPaused(paused ? undefined : traffic)}>
          {paused ? 'Resume' : 'Pause'}
        </Action>
        <Action isUsable={hasEntries} onPress={() => setClearedMs(source?.at(-1)?.timeMs ?? 0)}>
          Clear
        </Action>
        <Action isUsable={hasEntries} onPress={() => save(chartFile(nodes, entries))}>
          Save as SVG
        </Action>
      </div>
      {hasEntries ? (
        <Chart key={[resource, showsSystem, clearedMs].join()} nodes={nodes} entries={entries} />
      ) : (
        <Empty title={resource.trim() ? 'No message is about such a resource' : 'No messages yet'}>
          Take a lock on one node and then on another. A node that masters a resource sends nothing
          to lock it.
        </Empty>
      )}
    </>
  );
}

function Chart({
  nodes,
  entries,
}: {
  nodes: readonly string[];
  entries: readonly ChartEntry[];
}): VNode {
  const [width, setWidth] = useState(0);
  const measure = useCallback((box: HTMLDivElement | null) => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setWidth(Math.floor(contentRect.width)),
    );
    if (box) observer.observe(box);
    return () => observer.disconnect();
  }, []);
  const layout = useMemo(() => new ChartLayout(nodes, width - SCROLLBAR_PX), [nodes.join(), width]);
  const draw = useCallback((shown: readonly ChartEntry[]) => toVNode(layout.rows(shown)), [layout]);
  return (
    <div class="chart" ref={measure}>
      <Tail
        label="Message chart"
        items={entries}
        draw={draw}
        heading={<div class="lanes">{toVNode(layout.heading())}</div>}
      />
    </div>
  );
}
