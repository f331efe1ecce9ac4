import { Ledger } from '../ledger';
import { valueBlocks } from './value-blocks';

/** ALPHA writes "old" and then "new" under PW. Gives a function that reads, and gives the finding. */
function afterTwoWrites() {
  const ledger = new Ledger();
  const checker = valueBlocks({ ledger });
  const boots = { ALPHA: {}, BETA: {} };
  const lockOn = (name, granted) =>
    Object.assign(ledger.add({ name, boot: boots[name], locks: new Set() }, 'R'), { granted });
  const writer = lockOn('ALPHA', 'PW');
  for (const writtenValue of ['old', 'new']) checker.onRequest({ lock: writer, writtenValue });
  return (node, mode, value) => {
    const request = { lock: lockOn(node, mode), mode, readsValue: true };
    checker.onRequest(request);
    return checker.onOutcome(request, { status: 'NORMAL', value });
  };
}

it('holds a reader that excludes the writer to the last value', () => {
  expect(afterTwoWrites()('BETA', 'PR', 'old')).toContain('read "old" as valid, after "new"');
});

it('lets a CR reader be behind only until the write is known to have left its node', () => {
  const read = afterTwoWrites();
  expect(read('ALPHA', 'PR', 'new')).toBeUndefined();
  expect(read('BETA', 'CR', 'old')).toBeUndefined();
  expect(read('BETA', 'CR', 'new')).toBeUndefined();
  expect(read('BETA', 'CR', 'old')).toContain('read "old" as valid, after "new"');
});
