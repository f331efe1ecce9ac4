// $IMGACT: builds the current process's P0 region from an image file and the shareable images that it
// needs. Page 0 is in no image section, so a null pointer faults. The first image is the main one; any
// later one is merged with it, and must be shareable.
import { Mode } from '@vaxcluster/vax';
import { defineBlock, long, masksOf, PRV, SS, VmsError } from '../defs';
import type { Frame, Routine } from '../exec';
import { parseSpec } from '../files';
import { transferAddressOf } from './activated';
import {
  checkInstallation,
  entryFor,
  type FoundImage,
  openImage,
  type Search,
  withNeededImages,
} from './find-images';
import { mapImages } from './map-images';

/** What $IMGACT leaves in its header buffer. */
export const ACTIVATION = defineBlock('IAC', 8, {
  /** Where to call the image, which for one with traceback is $IMGSTA. 0 if it has no such place. */
  transferAddress: [0, long, 'TFRADR'],
  base: [4, long, 'BASEADR'],
});

const { CMKRNL, CMEXEC } = masksOf(PRV);

/** Its addresses in the executive are those of another release. */
function isStale({ exec }: Frame, { image: { systemVersion } }: FoundImage): boolean {
  return systemVersion !== 0 && systemVersion !== exec.symbol('SYS$K_VERSION');
}

/** A program that activated an installed image could go on running its own code with the privileges. */
function privilegesFor(search: Search, first: FoundImage): bigint {
  const isTrusted = search.frame.callerMode !== Mode.user && search.activated.mapped.length === 0;
  return (isTrusted && entryFor(search.known, first)?.privileges) || 0n;
}

/** The arguments are the file, its defaults and the header buffer. */
export function* activate(search: Search): Routine<number> {
  const { frame, activated, known } = search;
  const { exec, memory, pcb } = frame;
  const [name, defaults, buffer] = frame.arguments();
  memory.requireWritable(buffer, ACTIVATION.lengthBytes);
  const text = memory.readString(name);
  const spec = parseSpec(frame, text, defaults === 0 ? '' : memory.readString(defaults));
  const phd = exec.addressSpaces.headerOf(pcb);

  const first = yield* openImage(search, text, spec);
  checkInstallation(known, first, phd.imagePrivileges !== 0n);
  const granted = privilegesFor(search, first);
  const found = yield* withNeededImages(search, first, (granted | phd.imagePrivileges) !== 0n);
  const stale = found.filter((image) => isStale(frame, image));
  if (stale.some(({ image }) => image.sections.some(({ isProtected }) => isProtected))) {
    activated.attempt = stale.at(-1);
    throw new VmsError(SS.SYSVERDIF & ~1);
  }

  const isMain = activated.mapped.length === 0;
  const mapped = mapImages(search, found);
  const start = transferAddressOf(mapped);
  const viaStarter = isMain && start !== 0 && first.image.traceback;
  Object.assign(ACTIVATION.at(memory, buffer), {
    transferAddress: viaStarter ? exec.symbol('SYS$IMGSTA') : start,
    base: mapped.base,
  });
  if (isMain) {
    exec.control.imageName = first.file;
    activated.wantsDebugger = first.image.debug;
  }
  // A stale image is kept out of the modes where its addresses could do harm.
  const allowed = stale.length > 0 ? ~BigInt(CMKRNL | CMEXEC) : -1n;
  phd.imagePrivileges = (phd.imagePrivileges | granted) & allowed;
  pcb.privileges = phd.privileges = (pcb.privileges | granted) & allowed;
  return stale.length > 0 ? SS.SYSVERDIF : SS.NORMAL;
}
