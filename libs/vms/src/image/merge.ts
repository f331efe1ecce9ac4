// Bringing a shareable image into a program that is already running.
import { LIB, SS, VmsError } from '../defs';
import type { Frame, Routine } from '../exec';
import { check, failure, report, textArgument } from '../rtl';
import { CorruptFileError, readObjectFile } from '../toolchain';
import { type ActivatedImages, type MappedImage, transferAddressOf } from './activated';
import { ACTIVATION } from './activator';

const DEBUGGER = 'LIB$DEBUG';

/** Throws the activator's status if it fails. */
function* mergeImage(
  frame: Frame,
  activated: ActivatedImages,
  name: string,
  defaults = 'SYS$SHARE:.EXE',
): Routine<MappedImage> {
  const isWanted = (mapped: MappedImage): boolean =>
    mapped.name === name && mapped.image.version !== undefined;
  if (!activated.mapped.some(isWanted)) {
    check(
      yield* frame.call(
        'SYS$IMGACT',
        name,
        defaults,
        new Uint8Array(ACTIVATION.lengthBytes),
        0,
        0,
        0,
        0,
        0,
      ),
    );
  }
  return activated.mapped.find(isWanted) ?? activated.mapped[0];
}

/** A debugger that was not linked in is a shareable image. Gives 0, after a warning, if there is none. */
export function* debuggerAddress(frame: Frame, activated: ActivatedImages): Routine<number> {
  const name = frame.exec.logicalNames.find(DEBUGGER) ? DEBUGGER : 'DEBUG';
  try {
    const linkedIn = activated.mapped[0].image.debuggerAddress;
    return linkedIn ?? transferAddressOf(yield* mergeImage(frame, activated, name));
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    const message = `%DEBUG-W-NODEBUGGER, ${name} names no debugger, so the image runs without one`;
    yield* report(frame, failure(message, error.status));
    return 0;
  }
}

/** The arguments are the image's name, the symbol's, the result, and optionally the file's defaults. */
export function* findImageSymbol(frame: Frame, activated: ActivatedImages): Routine<number> {
  const [name, wanted] = [textArgument(frame, 0), textArgument(frame, 1)];
  const { image, base } = yield* mergeImage(
    frame,
    activated,
    name,
    textArgument(frame, 3, 'SYS$SHARE:.EXE'),
  );
  try {
    const modules = image.symbolTable ? yield* readObjectFile(image.symbolTable) : [];
    const symbol = modules
      .flatMap(({ module }) => module.definitions)
      .find((definition) => definition.name === wanted);
    if (!symbol) return LIB.KEYNOTFOU;
    frame.memory.writeLong(
      frame.argument(2),
      symbol.value + (symbol.psect === undefined ? 0 : base),
    );
    return SS.NORMAL;
  } catch (error) {
    if (error instanceof CorruptFileError) return SS.BADIMGHDR;
    throw error;
  }
}
