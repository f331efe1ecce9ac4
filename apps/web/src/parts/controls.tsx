// The small parts that the views share.
import type { ComponentChildren, VNode } from 'preact';

interface Setting<Value> {
  readonly label: string;
  readonly value: Value;
  readonly onChange: (value: Value) => void;
}

export function Search({ label, value, onChange }: Setting<string>): VNode {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      spellcheck={false}
      value={value}
      onInput={({ currentTarget }) => onChange(currentTarget.value)}
    />
  );
}

export function Check({ label, value, onChange }: Setting<boolean>): VNode {
  return (
    <label class="check">
      <input type="checkbox" checked={value} onChange={() => onChange(!value)} />
      {label}
    </label>
  );
}

export function Choice(props: Setting<string> & { readonly options: readonly string[] }): VNode {
  const { label, value, onChange, options } = props;
  return (
    <select
      aria-label={label}
      value={value}
      onChange={({ currentTarget }) => onChange(currentTarget.value)}
    >
      {options.map((option) => (
        <option key={option}>{option}</option>
      ))}
    </select>
  );
}

/** A button that keeps the keyboard's focus when it stops being usable. */
export function Action(props: {
  readonly children: ComponentChildren;
  readonly label?: string;
  readonly isUsable?: boolean;
  readonly onPress: () => void;
}): VNode {
  const { children, label, isUsable = true, onPress } = props;
  return (
    <button
      type="button"
      aria-label={label}
      aria-disabled={!isUsable}
      onClick={() => isUsable && onPress()}
    >
      {children}
    </button>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

export const Loading = (): VNode => <Empty title="Reading the cluster…" />;

export type Tone = 'good' | 'wary' | 'bad';
export const GLYPHS: Record<Tone, string> = { good: '●', wary: '▲', bad: '✕' };

/** A state, told by its shape and its words as well as by its colour. */
export function Lamp({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return (
    <span class={`lamp ${tone}`}>
      <span aria-hidden="true">{GLYPHS[tone]}</span> {children}
    </span>
  );
}

export function Table(props: {
  readonly label: string;
  readonly columns: readonly string[];
  readonly children: ComponentChildren;
}): VNode {
  return (
    <table aria-label={props.label}>
      <thead>
        <tr>
          {props.columns.map((column) => (
            <th key={column} scope="col">
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{props.children}</tbody>
    </table>
  );
}
