// What RMS remembers of a process between calls: an entry for each open FAB, each connected RAB and
// each wildcard search. The block holds the entry's number, in its IFI, ISI or WCC field.
import { type Fab, type Rab, RMS, VmsError } from '../defs';
import type { Frame } from '../exec';
import type { FileSpec, OpenFile, ParsedSpec, RecordStream } from '../files';
import type { Device } from './devices';

const MAX_ENTRIES = 1024;

interface Entry {
  /** The access mode that made it. No outer mode can use it, and its rundown ends it. */
  readonly mode: number;
}

export interface FileEntry extends Entry {
  readonly spec: FileSpec;
  /** The FAB's FAC, SHR and FOP when it was opened. */
  readonly access: number;
  readonly sharing: number;
  readonly options: number;
  readonly target: { readonly file: OpenFile } | { readonly device: Device };
}

export interface StreamEntry extends Entry {
  readonly parent: FileEntry;
  readonly target: RecordStream | Device;
}

export interface SearchEntry extends Entry {
  readonly nam: number;
  /** Undefined until the first $SEARCH. The next is last. */
  remaining?: FileSpec[];
  readonly spec: ParsedSpec;
}

export class Table<Item extends Entry> {
  private readonly items = new Map<number, Item>();

  /** `status` is the answer to a number that is not in the table. */
  constructor(private readonly status: number) {}

  all(): Iterable<Item> {
    return this.items.values();
  }

  add(item: Item): number {
    if (this.items.size >= MAX_ENTRIES) throw new VmsError(RMS.DME);
    let number = 1;
    while (this.items.has(number)) number++;
    this.items.set(number, item);
    return number;
  }

  get({ callerMode }: Frame, number: number): Item {
    const item = this.items.get(number);
    if (!item || item.mode < callerMode) throw new VmsError(this.status);
    return item;
  }

  some(test: (item: Item) => boolean): boolean {
    return [...this.items.values()].some(test);
  }

  removeIf(test: (item: Item) => boolean): void {
    for (const [number, item] of this.items) if (test(item)) this.items.delete(number);
  }
}

export class OpenBlocks {
  readonly files = new Table<FileEntry>(RMS.IFI);
  readonly streams = new Table<StreamEntry>(RMS.ISI);
  readonly searches = new Table<SearchEntry>(RMS.NOVALPRS);

  fileOf(frame: Frame, fab: Fab): FileEntry {
    return this.files.get(frame, fab.fileId);
  }

  streamOf(frame: Frame, rab: Rab): StreamEntry {
    return this.streams.get(frame, rab.streamId);
  }

  /** The files and channels themselves are closed by their own facilities' rundown. */
  runDown(mode: number): void {
    for (const table of [this.files, this.streams, this.searches])
      table.removeIf((entry: Entry) => entry.mode >= mode);
  }
}
