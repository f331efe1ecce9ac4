// Each change to a directory, as a list of atomic disk operations. The order is such that a node may
// die after any of them: at worst a version then appears twice, and none is lost or half written.
import { RMS, VmsError } from '../defs';
import type { Disk } from '../host';
import { MAX_VERSION } from './file-spec';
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
  private readonly versions: readonly Version[];
  private readonly headers: readonly number[];
  private readonly plain: Version | undefined;

  constructor(
    private readonly directory: Directory,
    private readonly name: string,
  ) {
    ({ versions: this.versions, headers: this.headers } = directory.families.get(name) ?? NO_FILE);
    if (this.versions.some(({ place }) => place === 'built-in')) throw new VmsError(RMS.PRV);
    this.plain = this.versions.find(({ place }) => place === 'plain');
  }

  get nextVersion(): number {
    return (this.versions[0]?.number ?? 0) + 1;
  }

  create(number: number, bytes: Uint8Array): Step[] {
    const { directory, name, plain } = this;
    if (number > MAX_VERSION) throw new VmsError(RMS.VER);
    if (this.versions.some((version) => version.number === number)) throw new VmsError(RMS.FEX);
    if (number < this.nextVersion) {
      return [this.makeSideFolder, (disk) => disk.write(olderPath(directory, name, number), bytes)];
    }
    const orphans = this.headers.filter(
      (header) => !this.versions.some((version) => version.number === header),
    );
    const steps = orphans.flatMap((header) => this.dropHeader(header));
    if (!directory.isOnHost) steps.push((disk) => disk.makeDirectory(directory.path));
    if (plain) {
      steps.push(this.makeSideFolder, (disk) =>
        disk.copy(plain.path, olderPath(directory, name, plain.number)),
      );
    }
    if (number > this.nextVersion) steps.push(...this.writeHeader(number));
    return [...steps, (disk) => disk.write(this.plainPath, bytes)];
  }

  /** When the newest version goes, the next takes its place as the plain file. */
  remove(version: Version): Step[] {
    const removal: Step[] = [
      (disk) => disk.remove(version.path),
      ...this.dropHeader(version.number),
    ];
    const [, next] = this.versions;
    if (version !== this.plain) return [...this.pin(this.plain), ...removal];
    if (!next) return removal;
    return [
      ...removal,
      ...this.pin(next),
      (disk) => disk.copy(next.path, version.path),
      (disk) => disk.remove(next.path),
    ];
  }

  private get plainPath(): readonly string[] {
    return this.plain?.path ?? [...this.directory.path, this.name.replace(/\.$/, '')];
  }

  private readonly makeSideFolder: Step = (disk) =>
    disk.makeDirectory([...this.directory.path, SIDE_FOLDER]);

  /** Fixes a version's number, which so far may follow only from the versions below it. */
  private pin(version: Version | undefined): Step[] {
    return !version || this.headers.includes(version.number)
      ? []
      : this.writeHeader(version.number);
  }

  private writeHeader(number: number): Step[] {
    const path = headerPath(this.directory, this.name, number);
    return [this.makeSideFolder, (disk) => disk.write(path, new Uint8Array())];
  }

  private dropHeader(number: number): Step[] {
    const path = headerPath(this.directory, this.name, number);
    return this.headers.includes(number) ? [(disk) => disk.remove(path)] : [];
  }
}
