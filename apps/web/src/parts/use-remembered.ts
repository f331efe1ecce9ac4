// State that outlasts a reload of this tab or, in `localStorage`, the tab itself. Where the browser
// has no storage to give, it is ordinary state.
import { useState } from 'preact/hooks';

/** A change to the shape of anything stored needs a new number here. */
const PREFIX = 'vaxcluster.1.';

type Store = 'sessionStorage' | 'localStorage';

function recall<Value>(store: Store, key: string): Value | undefined {
  try {
    return (JSON.parse(window[store].getItem(PREFIX + key) ?? 'null') as Value | null) ?? undefined;
  } catch {
    return undefined;
  }
}

export function useRemembered<Value>(
  key: string,
  initial: Value,
  store: Store = 'sessionStorage',
): [Value, (value: Value) => void] {
  const [value, setValue] = useState(() => recall<Value>(store, key) ?? initial);
  const remember = (next: Value): void => {
    setValue(next);
    try {
      window[store].setItem(PREFIX + key, JSON.stringify(next));
    } catch {
      // It lasts as long as the page, then.
    }
  };
  return [value, remember];
}
