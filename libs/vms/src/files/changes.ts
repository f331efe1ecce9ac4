// Each change to a directory, as a list of atomic disk operations. The order is such that a node may
// die after any of them: every version is then whole, under its own number and with its own header.
// Whatever needs space is written first, under a name that nobody sees, so a full disk changes nothing.
import { RMS, VmsError } from '../defs';
import type { Disk, DiskPath } from '../host';
import { isReservedName } from './built-in-files';
import { MAX_VERSION } from './file-spec';
import { defaultHeader, encodeHeader, type FileHeader } from './header';
import {
  type Directory,
  type Family,
  headerPath,
  olderPath,
  SIDE_FOLDER,
  type Version,
} from './layout';

export type Step = (disk: Disk) => void;

const NO_FILE: Family = { versions: [], headers: [] };

/** The versions of one NAME.TYPE, as the directory stood when it was read. */
export class FileChanges {
  readonly versions: readonly Version[];
  private readonly headers: readonly number[];
  private readonly plain: Version | undefined;

  /** Throws RMS$_PRV for the system's own files. */
  constructor(
    private readonly directory: Directory,
    private readonly name: string,
  ) {
    if (isReservedName(directory.levels, name)) throw new VmsError(RMS.PRV);
    ({ versions: this.versions, headers: this.headers } = directory.families.get(name) ?? NO_FILE);
    this.plain = this.versions.find(({ place }) => place === 'plain');
  }

  get nextVersion(): number {
    return (this.versions[0]?.number ?? 0) + 1;
  }

  /** `fill` makes a file with the new version's contents. */
  create(number: number, header: FileHeader, fill: (disk: Disk, path: DiskPath) => void): Step[] {
    const isFirst = this.versions.length === 0;
    if (isFirst) return this.admit(number, header, [], fill);
    const staged = this.aside('new');
    const staging: Step[] = [
      this.makeSideFolder,
      // Whatever a dead node left here is replaced, and then out of the way.
      (disk) => disk.write(staged, new Uint8Array()),
      (disk) => disk.remove(staged),
      (disk) => fill(disk, staged),
    ];
    return this.admit(number, header, staging, (disk, path) => disk.rename(staged, path));
  }

  /** Takes in a file from another name. */
  adopt(number: number, header: FileHeader, from: DiskPath): Step[] {
    return this.admit(number, header, [], (disk, path) => disk.rename(from, path));
  }

  /** `departure` takes the file away. When the newest version goes, the next becomes the plain file. */
  remove(version: Version, departure: Step[] = [(disk) => disk.remove(version.path)]): Step[] {
    const removal = [...departure, ...this.dropHeader(version.number)];
    const [, next] = this.versions;
    if (version !== this.plain) return [...this.pin(this.plain), ...removal];
    if (next?.place !== 'older') return removal;
    return [
      ...removal,
      ...this.dropOrphans(),
      ...this.pin(next),
      (disk) => disk.rename(next.path, version.path),
    ];
  }

  setHeader(number: number, header: FileHeader): Step[] {
    const bytes = this.encode(header);
    const isNeeded = bytes.length > 0 || this.headers.includes(number);
    return isNeeded ? this.writeHeader(number, bytes) : [];
  }

  private admit(
    number: number,
    header: FileHeader,
    staging: readonly Step[],
    arrive: (disk: Disk, path: DiskPath) => void,
  ): Step[] {
    const { directory, name, plain } = this;
    if (number > MAX_VERSION) throw new VmsError(RMS.VER);
    if (this.versions.some((version) => version.number === number)) throw new VmsError(RMS.FEX);
    const isNewest = number >= this.nextVersion;
    const bytes = this.encode(header);
    const hasHeader = bytes.length > 0 || number > this.nextVersion;
    const stagedHeader = this.aside('new.hdr');

    const steps = this.dropOrphans();
    if (!directory.isOnHost) steps.push((disk) => disk.makeDirectory(directory.path));
    if (hasHeader || this.versions.length > 0) steps.push(this.makeSideFolder);
    if (hasHeader) steps.push((disk) => disk.write(stagedHeader, bytes));
    steps.push(...staging);
    if (plain && isNewest)
      steps.push((disk) => disk.rename(plain.path, olderPath(directory, name, plain.number)));
    if (hasHeader)
      steps.push((disk) => disk.rename(stagedHeader, headerPath(directory, name, number)));
    const path = isNewest ? this.plainPath : olderPath(directory, name, number);
    return [...steps, (disk) => arrive(disk, path)];
  }

  private get plainPath(): DiskPath {
    return this.plain?.path ?? [...this.directory.path, this.name.replace(/\.$/, '')];
  }

  private aside(name: string): DiskPath {
    return [...this.directory.path, SIDE_FOLDER, name];
  }

  private encode(header: FileHeader): Uint8Array {
    return encodeHeader(header, defaultHeader(this.name, this.directory.owner));
  }

  private readonly makeSideFolder: Step = (disk) =>
    disk.makeDirectory([...this.directory.path, SIDE_FOLDER]);

  /** Fixes a version's number, which so far may follow only from the versions below it. */
  private pin(version: Version | undefined): Step[] {
    return !version || this.headers.includes(version.number)
      ? []
      : this.writeHeader(version.number, new Uint8Array());
  }

  private writeHeader(number: number, bytes: Uint8Array): Step[] {
    const path = headerPath(this.directory, this.name, number);
    return [this.makeSideFolder, (disk) => disk.write(path, bytes)];
  }

  private dropHeader(number: number): Step[] {
    const path = headerPath(this.directory, this.name, number);
    return this.headers.includes(number) ? [(disk) => disk.remove(path)] : [];
  }

  /** The headers of files that were deleted on the host, or that a dead node never finished. */
  private dropOrphans(): Step[] {
    return this.headers
      .filter((header) => !this.versions.some(({ number }) => number === header))
      .flatMap((header) => this.dropHeader(header));
  }
}
