// Finding an image and all the shareable images that it needs, and checking that they may run
// together. Nothing is mapped until every one has passed.
import { Mode } from '@vaxcluster/vax';
import { type Kfe, SS, VmsError } from '../defs';
import type { Frame, Routine } from '../exec';
import {
  FILE_ACCESS,
  findFile,
  formatSpec,
  type ParsedSpec,
  parseSpec,
  readImageFile,
  requireAccess,
  splitSpec,
} from '../files';
import {
  CorruptFileError,
  LaterFormatError,
  type Image,
  type ImageVersion,
  MAX_SHAREABLE_IMAGES,
  MINOR_ID_BITS,
  readImage,
} from '../toolchain';
import type { ActivatedImages } from './activated';
import { KFE_FLAGS, type KnownFiles } from './known-files';

const SYSTEM_SHARE = '_DUA0:[SYSLIB].EXE';

export interface FoundImage {
  readonly name: string;
  readonly file: string;
  readonly image: Image;
}

export interface Search {
  readonly frame: Frame;
  readonly known: KnownFiles;
  readonly activated: ActivatedImages;
}

export function decodeImage(bytes: Uint8Array): Image {
  try {
    return readImage(bytes);
  } catch (error) {
    if (error instanceof LaterFormatError) throw new VmsError(SS.FILESTRUCT);
    throw error instanceof CorruptFileError ? new VmsError(SS.BADIMGHDR) : error;
  }
}

/** Its entry, if the image was read while that stood and still does. Another process may have removed it. */
export function entryFor(known: KnownFiles, { file, image }: FoundImage): Kfe | undefined {
  const kfe = known.find(splitSpec(file));
  return kfe && (known.openImage(kfe) ?? image) === image ? kfe : undefined;
}

export function* openImage(
  { frame, known }: Search,
  name: string,
  spec: ParsedSpec,
): Routine<FoundImage> {
  const kfe = known.find(spec);
  const open = kfe && known.openImage(kfe);
  if (open) requireAccess(frame, kfe, FILE_ACCESS.execute);
  if (kfe) kfe.useCount++;
  if (open) return { name, file: kfe.file, image: open };
  const file = yield* findFile(frame, kfe ? { ...spec, ...splitSpec(kfe.file) } : spec);
  return { name, file: formatSpec(file), image: decodeImage(yield* readImageFile(frame, file)) };
}

function isCompatible(wanted: ImageVersion, actual: ImageVersion): boolean {
  const [major, actualMajor] = [wanted.ident >>> MINOR_ID_BITS, actual.ident >>> MINOR_ID_BITS];
  return {
    ALWAYS: true,
    EQUAL: wanted.ident === actual.ident,
    LEQUAL: major === actualMajor && wanted.ident <= actual.ident,
    NEVER: false,
  }[wanted.match];
}

/** A privileged image trusts only the logical names that the system manager made in executive mode. */
function locate(frame: Frame, name: string, isPrivileged: boolean): ParsedSpec {
  if (!isPrivileged) return parseSpec(frame, name, 'SYS$SHARE:.EXE');
  const trusted = frame.exec.logicalNames.find(name, ['system'], { mode: Mode.executive });
  return parseSpec(frame, trusted?.entry.translation ?? `${name}.EXE`, SYSTEM_SHARE);
}

export function checkInstallation(
  known: KnownFiles,
  found: FoundImage,
  mustBeInstalled: boolean,
): void {
  const kfe = entryFor(known, found);
  if (mustBeInstalled && !kfe) throw new VmsError(SS.PRIVINSTALL);
  if (!found.image.sections.some(({ isProtected }) => isProtected)) return;
  if (!kfe || !(kfe.flags & KFE_FLAGS.PROTECT)) throw new VmsError(SS.PROTINSTALL);
  // Its inner-mode code would be calling whatever the user chose.
  if (found.image.needs.length > 0) throw new VmsError(SS.NOSHRIMG);
}

/** `first`, and then each image that it leads to and that the process does not have yet. */
export function* withNeededImages(
  search: Search,
  first: FoundImage,
  isPrivileged: boolean,
): Routine<FoundImage[]> {
  const { frame, known, activated } = search;
  const found = [first];
  for (const { image } of found) {
    for (const { name, version } of image.needs) {
      const spec = locate(frame, name, isPrivileged);
      activated.attempt = { name, file: formatSpec(spec) };
      let other: { image: Image } | undefined = [...activated.mapped, ...found].find(
        (candidate) => candidate.name === name && candidate.image.version,
      );
      if (!other) {
        const opened = yield* openImage(search, name, spec);
        activated.attempt = opened;
        checkInstallation(known, opened, isPrivileged);
        if (activated.mapped.length + found.push(opened) > MAX_SHAREABLE_IMAGES + 1)
          throw new VmsError(SS.SECTBLFUL);
        other = opened;
      }
      if (!other.image.version) throw new VmsError(SS.BADIMGHDR);
      if (!isCompatible(version, other.image.version)) throw new VmsError(SS.SHRIDMISMAT);
    }
  }
  activated.attempt = undefined;
  return found;
}
