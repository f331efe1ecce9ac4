// The bar between the views and the terminals, which is dragged or moved with the arrow keys.
import type { VNode } from 'preact';

const LEAST = 15;
const MOST = 85;
const STEPS: Partial<Record<string, number>> = { ArrowUp: -5, ArrowDown: 5 };

export function Splitter(props: { percent: number; onChange: (percent: number) => void }): VNode {
  const move = (to: number): void =>
    props.onChange(Math.round(Math.min(Math.max(to, LEAST), MOST)));
  return (
    <div
      class="splitter"
      role="separator"
      tabIndex={0}
      aria-label="Height of the views"
      aria-valuenow={props.percent}
      aria-valuemin={LEAST}
      aria-valuemax={MOST}
      onKeyDown={({ key }) => move(props.percent + (STEPS[key] ?? 0))}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={({ currentTarget, pointerId, clientY }) => {
        const bench = currentTarget.parentElement?.getBoundingClientRect();
        if (!bench || !currentTarget.hasPointerCapture(pointerId)) return;
        move((100 * (clientY - bench.top)) / bench.height);
      }}
    />
  );
}
