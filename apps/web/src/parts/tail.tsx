// The end of a growing list. It stays scrolled to the end unless the reader has scrolled away, and
// then holds still. Only the last items are drawn, with a button for more.
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';

const PAGE = 150;
const SLACK_PX = 24;

interface Props<Item> {
  readonly label: string;
  readonly items: readonly Item[];
  /** Must stay the same function for as long as it would draw the same. */
  readonly draw: (items: readonly Item[]) => ComponentChildren;
  readonly heading?: ComponentChildren;
}

export function Tail<Item>({ label, items, draw, heading }: Props<Item>): VNode {
  const box = useRef<HTMLDivElement>(null);
  const [count, setCount] = useState(PAGE);
  const [held, setHeld] = useState<readonly Item[] | undefined>(undefined);
  const source = held ?? items;
  const drawing = useMemo(() => draw(source.slice(-count)), [source, count, draw]);
  useLayoutEffect(() => {
    if (!held) box.current?.scrollTo({ top: box.current.scrollHeight });
  });
  const onScroll = (): void => {
    if (!box.current) return;
    const { scrollHeight, scrollTop, clientHeight } = box.current;
    setHeld(scrollHeight - scrollTop - clientHeight < SLACK_PX ? undefined : source);
  };
  return (
    <div class="tail">
      <div
        class="scroll"
        ref={box}
        onScroll={onScroll}
        tabIndex={0}
        role="region"
        aria-label={label}
      >
        {heading}
        {source.length > count && (
          <button class="earlier" onClick={() => setCount(count + PAGE)}>
            Show earlier ({source.length - count})
          </button>
        )}
        {drawing}
      </div>
      {held && held.at(-1) !== items.at(-1) && (
        <button class="latest" onClick={() => setHeld(undefined)}>
          ↓ Latest
        </button>
      )}
    </div>
  );
}
