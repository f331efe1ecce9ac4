// What RMS remembers of a process between calls: an entry for each open FAB, each connected RAB and
// each wildcard search. The block holds the entry's number, in its IFI, ISI or WCC field. Files and
// streams each have a block in P1 space too, which is how SDA finds them.
import { bytesOf, type Fab, IFB, IRB, type Located, PIO, type Rab, RMS, VmsError } from '../defs';
import { type Executive, type Frame, initQueue, insertLast, removeFromQueue } from '../exec';
import {
  type FileSpec,
  formatSpec,
  type OpenFile,
  type ParsedSpec,
  type RecordStream,
} from '../files';
import type { Device } from './devices';

const MAX_ENTRIES = 1024;
const MAX_NAME_BYTES = 255;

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
  constructor(
    private readonly status: number,
    private readonly onRemoval?: (item: Item) => void,
  ) {}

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
    for (const [number, item] of this.items) {
      if (!test(item)) continue;
      this.items.delete(number);
      this.onRemoval?.(item);
    }
  }
}

export class OpenBlocks {
  readonly files = new Table<FileEntry>(RMS.IFI, (entry) => this.erase(entry));
  readonly streams = new Table<StreamEntry>(RMS.ISI, (entry) => this.erase(entry));
  readonly searches = new Table<SearchEntry>(RMS.NOVALPRS);
  /** The address of each entry's IFB or IRB. One for which the process had no room has none. */
  private readonly addresses = new Map<Entry, number>();

  constructor(private readonly exec: Executive) {}

  addFile(fab: Fab, entry: FileEntry): void {
    const { mode, access, sharing, options, spec } = entry;
    const name = bytesOf(formatSpec(spec).slice(0, MAX_NAME_BYTES));
    const fileId = (fab.fileId = this.files.add(entry));
    const ifb = this.exec.processPool.tryAllocate(IFB, 0, name.length);
    if (!ifb) return;
    Object.assign(ifb, {
      mode,
      fileId,
      access,
      sharing,
      options,
      fab: fab.address,
      nameLength: name.length,
    });
    ifb.memory.writeBytes(ifb.address + IFB.lengthBytes, name);
    this.enqueue(entry, ifb, PIO.offset.files);
  }

  addStream(rab: Rab, entry: StreamEntry): void {
    const streamId = (rab.streamId = this.streams.add(entry));
    const irb = this.exec.processPool.tryAllocate(IRB, 0);
    if (!irb) return;
    const file = this.addresses.get(entry.parent) ?? 0;
    Object.assign(irb, { mode: entry.mode, streamId, file, rab: rab.address });
    this.enqueue(entry, irb, PIO.offset.streams);
  }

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

  private enqueue(entry: Entry, { memory, address }: Located, offset: number): void {
    const header = this.exec.symbol('PIO$A_BASE') + offset;
    if (memory.readLong(header) === 0) initQueue(memory, header);
    insertLast(memory, header, address);
    this.addresses.set(entry, address);
  }

  private erase(entry: Entry): void {
    const address = this.addresses.get(entry);
    if (address === undefined) return;
    this.addresses.delete(entry);
    removeFromQueue(this.exec.control.memory, address);
    this.exec.processPool.deallocate({ address });
  }
}
