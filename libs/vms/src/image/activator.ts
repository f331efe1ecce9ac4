// $IMGACT: reads an image file and builds the current process's P0 region from it. Page 0 is in no
// image section, so a null pointer faults.
import { Mode, Protection } from '@vaxcluster/vax';
import { defineBlock, long, masksOf, PRV, SS, succeeded, VmsError } from '../defs';
import { type Facility, type Frame, mapPrivateSection, type Routine, service } from '../exec';
import { findFile, formatSpec, parseSpec, readFile } from '../files';
import { CorruptFileError, type Image, readImage } from '../toolchain';

/** What $IMGACT leaves in its header buffer. */
export const ACTIVATION = defineBlock('IAC', 8, {
  /** 0 if the image has none. */
  transferAddress: [0, long, 'TFRADR'],
  wantsDebugger: [4, long, 'LNKDEBUG'],
});

const { CMKRNL, CMEXEC } = masksOf(PRV);

function decode(bytes: Uint8Array): Image {
  try {
    return readImage(bytes);
  } catch (error) {
    throw error instanceof CorruptFileError ? new VmsError(SS.BADIMGHDR) : error;
  }
}

/** The arguments are the file, its defaults and the header buffer. */
function* activate(frame: Frame): Routine<number> {
  const { exec, memory, pcb } = frame;
  const [name, defaults, buffer] = frame.arguments();
  memory.requireWritable(buffer, ACTIVATION.lengthBytes);
  const spec = parseSpec(
    frame,
    memory.readString(name),
    defaults === 0 ? '' : memory.readString(defaults),
  );
  const file = yield* findFile(frame, spec);
  const image = decode(yield* readFile(frame, file));
  for (const { address, pageCount, writable, bytes } of image.sections) {
    const protection = writable ? Protection.UW : Protection.UR;
    const status = mapPrivateSection(exec, { address, pageCount, protection }, bytes);
    if (!succeeded(status)) return status;
  }
  const activation = ACTIVATION.at(memory, buffer);
  activation.transferAddress = image.transferAddress ?? 0;
  activation.wantsDebugger = Number(image.debug);
  const phd = exec.addressSpaces.headerOf(pcb);
  exec.control.imageName = formatSpec(file);
  if (image.systemVersion === 0 || image.systemVersion >>> 0 === exec.symbol('SYS$K_VERSION'))
    return SS.NORMAL;
  // Its addresses in the executive are wrong, so it is kept out of the modes where they could do harm.
  pcb.privileges = phd.privileges = pcb.privileges & ~BigInt(CMKRNL | CMEXEC);
  return SS.SYSVERDIF;
}

export const imageFacility: Facility = {
  name: 'IMAGE_ACTIVATOR',
  routines: { EXE$IMGACT: service(Mode.executive, 8, activate) },
};
