// State that outlasts a reload of this tab. Without storage, it is ordinary state.
import { useState } from 'preact/hooks';

/** A change to the shape of anything stored needs a new number here. */
const PREFIX = 'vaxcluster.1.';

function recall<Value>(key: string): Value | undefined {
  try {
    return (
      (JSON.parse(sessionStorage.getItem(PREFIX + key) ?? 'null') as Value | null) ?? undefined
    );
  } catch {
    return undefined;
  }
}

export function useRemembered<Value>(key: string, initial: Value): [Value, (value: Value) => void] {
  const [value, setValue] = useState(() => recall<Value>(key) ?? initial);
  const remember = (next: Value): void => {
    setValue(next);
    try {
      sessionStorage.setItem(PREFIX + key, JSON.stringify(next));
    } catch {
      // It is only a convenience.
    }
  };
  return [value, remember];
}
