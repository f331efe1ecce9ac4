// One request at a time, and what is to be said of it while it runs and when it has ended.
import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { Lamp } from '../parts/controls';
import { messageOf } from '../server/api';

export interface Errand {
  readonly isBusy: boolean;
  readonly news: ComponentChildren;
  readonly run: (meanwhile: string, work: () => Promise<ComponentChildren>) => void;
}

export function useErrand(): Errand {
  const [state, setState] = useState<Omit<Errand, 'run'>>({ isBusy: false, news: undefined });
  const run: Errand['run'] = (meanwhile, work) => {
    setState({ isBusy: true, news: meanwhile });
    void work()
      .catch((error: unknown) => <Lamp tone="bad">{messageOf(error)}</Lamp>)
      .then((news) => setState({ isBusy: false, news }));
  };
  return { ...state, run };
}
