// How many files RMS has room for. Each open file takes half a page of an I/O segment: the image's,
// of IMGIOCNT pages, or if it is to outlast images the process's, of PIOPAGES.
import { Mode } from '@vaxcluster/vax';
import { RMS, VmsError } from '../defs';
import type { Frame } from '../exec';

const FILES_PER_PAGE = 2;

/** `open` are those that are open already. Throws RMS$_DME unless `mode` can have one more. */
export function requireSegmentRoom(
  { exec: { parameters } }: Frame,
  mode: number,
  open: Iterable<{ readonly mode: number }>,
): void {
  const isForImage = mode === Mode.user;
  const count = [...open].filter((other) => (other.mode === Mode.user) === isForImage).length;
  if (count >= FILES_PER_PAGE * (isForImage ? parameters.IMGIOCNT : parameters.PIOPAGES))
    throw new VmsError(RMS.DME);
}
