// The image activator's entry points, and its state.
import { Mode } from '@vaxcluster/vax';
import {
  type Executive,
  type Facility,
  type Frame,
  PerProcess,
  procedure,
  service,
  waitForNames,
} from '../exec';
import { ActivatedImages } from './activated';
import { activate } from './activator';
import { KNOWN_FILE_CELLS, KnownFiles } from './known-files';
import { findImageSymbol } from './merge';
import { handleCondition, startImage } from './traceback';

interface State {
  readonly known: KnownFiles;
  readonly images: PerProcess<ActivatedImages>;
}

export const knownFiles = (exec: Executive): KnownFiles => exec.stateOf(imageFacility).known;
export const imagesOf = (frame: Frame): ActivatedImages =>
  frame.exec.stateOf(imageFacility).images.of(frame);

export const imageFacility: Facility<State> = {
  name: 'IMAGE_ACTIVATOR',
  cells: [KNOWN_FILE_CELLS],
  routines: {
    EXE$IMGACT: service(Mode.executive, 8, function* (frame, { known }) {
      yield* waitForNames(frame);
      return yield* activate({ frame, known, activated: imagesOf(frame) });
    }),
    EXE$IMGSTA: service(Mode.user, 0, (frame) => startImage(frame, imagesOf(frame))),
    TBK$HANDLER: procedure((frame) => handleCondition(frame, imagesOf(frame))),
    LIB$FIND_IMAGE_SYMBOL: procedure((frame) => findImageSymbol(frame, imagesOf(frame))),
  },
  start(exec) {
    exec.onRundown((frame) => imagesOf(frame).clear());
    return {
      known: new KnownFiles(exec),
      images: new PerProcess(exec, () => new ActivatedImages()),
    };
  },
};
