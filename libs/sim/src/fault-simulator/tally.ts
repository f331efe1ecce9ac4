// Listens as a checker does, but only counts.
import type { Checker } from './checker';
import { count, type Totals } from './totals';

const CONSOLE_EVENTS: readonly (readonly [text: string, name: string])[] = [
  ['Completing VAXcluster state transition', 'transitions completed'],
  ['Aborting VAXcluster state transition', 'transitions aborted'],
  ['Re-established connection', 'reconnections'],
  ['Quorum lost', 'losses of quorum'],
  ['CLUEXIT', 'CLUEXITs'],
];

export function tally(totals: Totals): Checker {
  return {
    onConsoleLine(_node, line) {
      for (const [text, name] of CONSOLE_EVENTS) if (line.includes(text)) count(totals, name);
    },
    onRequest({ isConversion, lock, writtenValue }) {
      count(totals, isConversion ? 'conversions' : lock.parent ? 'new sublocks' : 'new root locks');
      if (writtenValue !== undefined) count(totals, 'values written');
    },
    onOutcome({ readsValue, reportsQueuing, acceptedAt }, { status, isGranted, value }) {
      if (isGranted && reportsQueuing && acceptedAt !== Infinity)
        count(totals, 'grants known to have waited');
      count(totals, isGranted ? 'grants' : `requests ending ${status}`);
      if (status === 'VALNOTVALID') count(totals, 'invalid values read');
      if (readsValue && status === 'NORMAL' && value[0] !== '\0')
        count(totals, 'written values read');
    },
    onRelease: () => count(totals, 'releases'),
    onBlockingAst: () => count(totals, 'blocking ASTs'),
  };
}
