// A built-in file that takes too long to make in one step. It is made when first wanted, a little at a
// time so that its node keeps up its heartbeat, and then kept for every node of this host process.
import type { Routine } from '../exec';
import type { Work } from '../toolchain';
import type { BuiltInContents } from './built-in-files';

export function madeOnDemand(make: () => Work<Uint8Array>): BuiltInContents {
  let work: Work<Uint8Array> | undefined;
  let bytes: Uint8Array | undefined;
  let stepCount = 0;
  const advance = (): void => {
    const started = work ?? make();
    // If the step fails, whoever asks next starts afresh.
    work = undefined;
    const step = started.next();
    stepCount++;
    if (step.done) bytes = step.value;
    else work = started;
  };
  const contents = (): Uint8Array => {
    while (!bytes) advance();
    return bytes;
  };
  // Each reader is charged for every step, so a seed replays the same whether or not the file was ready.
  function* prepare(): Routine {
    for (let step = 0; !bytes || step < stepCount; step++) {
      if (step === stepCount) advance();
      yield;
    }
  }
  return Object.assign(contents, { prepare });
}
