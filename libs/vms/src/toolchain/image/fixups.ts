// The fixup section (IAF): what the image activator must finish once it knows where each shareable
// image lies. After its header come the cells that G^ operands point through, the places that hold
// addresses, and the list of images that both count by. Image 0 is the image itself.
import { ByteReader, ByteWriter } from '../binary';
import { CorruptFileError } from '../diagnostic';
import type { Fixup } from '../types';

const IAF = { SIZE: 0x08, G_FIXOFF: 0x0c, DOTADROFF: 0x10, SHLSTOFF: 0x18, LENGTH: 0x40 } as const;
const SHL = { SIZE: 0x10, IMGNAM: 0x18, LENGTH: 0x40 } as const;

/** For each image, by its number, some longwords. */
export type FixupLists = readonly (readonly number[])[];

export interface FixupSection {
  bytes: Uint8Array;
  /** For each image, where in the section its first cell lies. */
  firstCells: number[];
}

/** Each list that is not empty has its length and its image's number in front. A zero ends them. */
function putLists(section: ByteWriter, lists: FixupLists): number[] {
  const starts = lists.map((values, image) => {
    if (values.length > 0) section.long(values.length).long(image);
    const start = section.length;
    for (const value of values) section.long(value);
    return start;
  });
  section.long(0);
  return starts;
}

/** `cells` hold offsets in other images; `addresses` are offsets in this one. */
export function writeFixups(
  names: readonly string[],
  cells: FixupLists,
  addresses: FixupLists,
): FixupSection {
  const section = new ByteWriter().padTo(IAF.LENGTH);
  const firstCells = putLists(section, cells);
  const addressesOffset = section.length;
  putLists(section, addresses);
  const namesOffset = section.length;
  for (const name of ['', ...names]) {
    const start = section.length;
    section.padTo(start + SHL.SIZE).byte(SHL.LENGTH);
    section
      .padTo(start + SHL.IMGNAM)
      .counted(name)
      .padTo(start + SHL.LENGTH);
  }
  const header = new ByteWriter()
    .padTo(IAF.SIZE)
    .long(IAF.LENGTH)
    .long(IAF.LENGTH)
    .long(addressesOffset);
  header
    .padTo(IAF.SHLSTOFF)
    .long(namesOffset)
    .long(names.length + 1);
  const bytes = section.take();
  bytes.set(header.take());
  return { bytes, firstCells };
}

/** `names` are the images that the header asks for, which the section must list in the same order. */
export function readFixups(bytes: Uint8Array, address: number, names: readonly string[]): Fixup[] {
  const section = new ByteReader(bytes, 'the fixup section');
  const namesOffset = section.seek(IAF.SHLSTOFF).long();
  const nameOf = (index: number): string =>
    section.seek(namesOffset + (index + 1) * SHL.LENGTH + SHL.IMGNAM).counted();
  if (section.long() !== names.length + 1 || names.some((name, index) => name !== nameOf(index))) {
    throw new CorruptFileError('the fixup section and the header name different shareable images');
  }
  const fixups: Fixup[] = [];
  for (const [kind, field] of [
    ['general', IAF.G_FIXOFF],
    ['address', IAF.DOTADROFF],
  ] as const) {
    section.seek(section.seek(field).long());
    for (let count = section.long(); count > 0; count = section.long()) {
      const image = section.long();
      if (image > names.length)
        throw new CorruptFileError(`a fixup is for image ${image}, which is not listed`);
      for (; count > 0; count--) {
        const [cell, value] = [address + section.position, section.long()];
        fixups.push({ kind, image, address: kind === 'general' ? cell : value });
      }
    }
  }
  return fixups;
}
