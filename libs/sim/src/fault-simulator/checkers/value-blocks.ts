// A value that is read is the last one written, or is marked invalid. Writers exclude each other, so a
// resource has one history. A reader whose mode does not exclude the writer may be behind, but never
// behind a version that had reached another node than its writer's before it asked.
import { VALUE_BLOCK_BYTES } from '@vaxcluster/vms';
import type { Boot } from '../boot';
import type { Checker, Finding, World } from '../checker';
import type { Lock, Release, Request, Resource } from '../ledger';
import { conflict, mayWrite, type Mode } from '../lock-rules';

const ZEROS = '\0'.repeat(VALUE_BLOCK_BYTES);

interface Version {
  /** Undefined after an invalidation. */
  readonly value: string | undefined;
  /** Undefined if this version may never have come about. */
  readonly writerMode?: Mode;
  /** That node has it at once, perhaps long before the master does. */
  readonly writtenOn?: Boot;
}

class History {
  private readonly versions: Version[] = [{ value: ZEROS }];
  /** The index of the newest version that is known to have reached the master. */
  seen = 0;

  add(version: Version): void {
    this.versions.push(version);
  }

  /** `seenBefore` is what `seen` was when the reader asked. */
  read(value: string, mode: Mode, reader: Boot, seenBefore: number): Finding {
    const { versions } = this;
    const lastExcluded = versions.findLastIndex(({ writerMode }) => conflict(writerMode, mode));
    const oldest = Math.max(seenBefore, lastExcluded);
    const index = versions.findIndex((version, at) => at >= oldest && version.value === value);
    if (index < 0) return `read ${show(value)} as valid, after ${show(versions[oldest].value)}`;
    if (versions[index].writtenOn !== reader) this.seen = Math.max(this.seen, index);
  }
}

function show(value: string | undefined): string {
  if (value === undefined) return 'an invalidation';
  return value === ZEROS ? 'zeros' : JSON.stringify(value);
}

const keepsAlive = ({ certainMode, owner }: Lock): boolean =>
  certainMode !== undefined && !owner.boot.isLost;

export function valueBlocks({ ledger }: World): Checker {
  const histories = new Map<Resource, History>();
  const seenAtStart = new WeakMap<Request, number>();

  function historyOf({ resource }: Lock): History {
    const history = histories.get(resource) ?? new History();
    histories.set(resource, history);
    return history;
  }

  function release(
    lock: Lock,
    held: Mode | undefined,
    { writtenValue, invalidatesValue }: Release,
  ): void {
    const history = historyOf(lock);
    if (mayWrite(held) && (invalidatesValue || writtenValue !== undefined)) {
      history.add({
        value: invalidatesValue ? undefined : writtenValue,
        writerMode: held,
        writtenOn: lock.owner.boot,
      });
    }
    // The value dies with the last lock, and the next locker starts from zeros.
    if (![...lock.resource.locks].some(keepsAlive)) history.add({ value: ZEROS });
  }

  return {
    onRequest(request) {
      const { lock, writtenValue } = request;
      seenAtStart.set(request, historyOf(lock).seen);
      if (writtenValue !== undefined)
        historyOf(lock).add({
          value: writtenValue,
          writerMode: lock.granted,
          writtenOn: lock.owner.boot,
        });
    },
    onOutcome(request, { status, value }): Finding {
      const { lock, mode, readsValue } = request;
      if (!readsValue || status !== 'NORMAL' || lock.isReleased) return;
      const finding = historyOf(lock).read(
        value,
        mode,
        lock.owner.boot,
        seenAtStart.get(request) ?? 0,
      );
      if (finding) return `${String(lock)} ${finding}`;
    },
    onRelease: release,
    onLost(boot: Boot) {
      for (const lock of ledger.locks) {
        if (lock.owner.boot === boot) release(lock, lock.certainMode, { invalidatesValue: true });
      }
    },
  };
}
