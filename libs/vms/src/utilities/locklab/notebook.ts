// LOCKLAB's record of its locks, in its own P0 space. An entry starts with the lock status block, and
// its address is the parameter of the lock's ASTs.
import { Mode, PAGE_BYTES } from '@vaxcluster/vax';
import {
  byte,
  bytes,
  counted,
  defineBlock,
  LKI,
  long,
  MAX_RESOURCE_NAME_BYTES,
  SS,
  VALUE_BLOCK_BYTES,
  type View,
  word,
} from '../../defs';
import type { Frame, Routine } from '../../exec';
import { check, failure } from '../../rtl';
import { askAboutLock } from './lock-information';

const MAX_LOCKS = 200;

export const ENTRY = defineBlock('', 0x40, {
  status: [0x0, word, 'STATUS'],
  lockId: [0x4, long, 'LKID'],
  value: [0x8, bytes(VALUE_BLOCK_BYTES), 'VALBLK'],
  /** What the user calls the lock. */
  number: [0x18, word, 'NUMBER'],
  requestedMode: [0x1a, byte, 'RQMODE'],
  /** The completion AST is still to come, so the entry must not be used again. */
  isPending: [0x1b, byte, 'PENDING'],
  flags: [0x1c, word, 'FLAGS'],
  name: [0x20, counted(MAX_RESOURCE_NAME_BYTES + 1), 'RESNAM'],
});
export type Entry = View<typeof ENTRY>;

export class Notebook {
  private constructor(
    private readonly frame: Frame,
    private readonly address: number,
  ) {}

  static *create(frame: Frame): Routine<Notebook> {
    const range = new Uint8Array(8);
    const pages = Math.ceil(((MAX_LOCKS + 1) * ENTRY.lengthBytes) / PAGE_BYTES);
    check(yield* frame.call('SYS$EXPREG', pages, range, Mode.user, 0));
    return new Notebook(frame, new Uint32Array(range.buffer)[0]);
  }

  /** For a lock that LOCKLAB takes for itself, within one command. */
  get spare(): Entry {
    return ENTRY.at(this.frame.memory, this.address + MAX_LOCKS * ENTRY.lengthBytes);
  }

  /** The entries whose locks exist. Only the lock manager knows which those are, so it is asked. */
  *locks(): Routine<Entry[]> {
    for (const entry of this.entries()) {
      if (entry.lockId === 0) continue;
      const { status } = yield* askAboutLock(this.frame, entry.lockId, LKI.LOCKID);
      if (status === SS.IVLOCKID) entry.lockId = 0;
    }
    return this.entries().filter((entry) => entry.lockId !== 0);
  }

  *newEntry(name: string): Routine<Entry> {
    yield* this.locks();
    const entries = this.entries();
    const index = entries.findIndex((entry) => entry.lockId === 0 && entry.isPending === 0);
    if (index < 0) {
      throw failure(`%LOCKLAB-E-TOOMANY, no more than ${MAX_LOCKS} locks at a time`, SS.EXENQLM);
    }
    const entry = entries[index];
    entry.number = index + 1;
    entry.name = name;
    return entry;
  }

  /** The locks that a word could mean: the one with that number, or else those on that resource. */
  *matching(word: string): Routine<Entry[]> {
    const locks = yield* this.locks();
    const numbered = locks.filter((entry) => String(entry.number) === word);
    return numbered.length > 0 ? numbered : locks.filter((entry) => entry.name === word);
  }

  *find(word: string): Routine<Entry> {
    const found = yield* this.matching(word);
    if (found.length === 1) return found[0];
    const numbers = found.map((entry) => entry.number).join(', ');
    throw failure(
      found.length === 0
        ? `%LOCKLAB-E-NOSUCHLOCK, you have no lock ${word}`
        : `%LOCKLAB-E-AMBIGUOUS, you have locks ${numbers} on ${word}: give a number`,
      SS.IVLOCKID,
    );
  }

  private entries(): Entry[] {
    return Array.from({ length: MAX_LOCKS }, (_, index) =>
      ENTRY.at(this.frame.memory, this.address + index * ENTRY.lengthBytes),
    );
  }
}
