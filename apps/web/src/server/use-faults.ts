// Sends fault lines to the console, and keeps the outcome of the latest.
import { useRef, useState } from 'preact/hooks';
import { call, messageOf } from './api';

export type Inflict = (line: string) => void;

export interface Outcome {
  readonly text: string;
  readonly isFailure: boolean;
}

export function useFaults(): { inflict: Inflict; outcome?: Outcome } {
  const [outcome, setOutcome] = useState<Outcome | undefined>(undefined);
  const latest = useRef(0);
  const inflict: Inflict = (line) => {
    const turn = ++latest.current;
    const report = (news: string, isFailure = false): void => {
      if (turn === latest.current) setOutcome({ text: `${line}: ${news}`, isFailure });
    };
    report('under way…');
    call<{ warnings: string[] }>('api/faults', { line }).then(
      ({ warnings }) => report(['done', ...warnings].join(', but ')),
      (error: unknown) => report(messageOf(error), true),
    );
  };
  return { inflict, outcome };
}
