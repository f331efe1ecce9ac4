// A bar between two parts of its parent, which is dragged or moved with the arrow keys.
import type { VNode } from 'preact';

const LEAST = 15;
const MOST = 85;
const STEPS: Partial<Record<string, number>> = {
  ArrowUp: -5,
  ArrowLeft: -5,
  ArrowDown: 5,
  ArrowRight: 5,
};

interface Props {
  readonly label: string;
  readonly orientation: 'horizontal' | 'vertical';
  /** How far it is from the top, or from the left. */
  readonly percent: number;
  readonly onChange: (percent: number) => void;
}

export function Splitter({ label, orientation, percent, onChange }: Props): VNode {
  const move = (to: number): void => onChange(Math.round(Math.min(Math.max(to, LEAST), MOST)));
  return (
    <div
      class="splitter"
      role="separator"
      tabIndex={0}
      aria-label={label}
      aria-orientation={orientation}
      aria-valuenow={percent}
      aria-valuemin={LEAST}
      aria-valuemax={MOST}
      onKeyDown={({ key }) => move(percent + (STEPS[key] ?? 0))}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={({ currentTarget, pointerId, clientX, clientY }) => {
        const box = currentTarget.parentElement?.getBoundingClientRect();
        if (!box || !currentTarget.hasPointerCapture(pointerId)) return;
        const isVertical = orientation === 'vertical';
        move(
          100 * (isVertical ? (clientX - box.left) / box.width : (clientY - box.top) / box.height),
        );
      }}
    />
  );
}
