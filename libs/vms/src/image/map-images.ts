// Mapping images into P0 space. An executable image goes where it was linked, and each shareable image
// after the last. No page is read until it is touched, but for those of sections that need fixups.
import { Mode, PAGE_BYTES, Protection } from '@vaxcluster/vax';
import { PLV, SS, VECTOR_TYPE, VmsError } from '../defs';
import { addUserServices, type Executive, mapGlobalSection, mapPrivateSection } from '../exec';
import { check } from '../rtl';
import { type Image, type ImageSection, sectionHolding } from '../toolchain';
import type { MappedImage } from './activated';
import { entryFor, type FoundImage, type Search } from './find-images';

const P0_END = 0x40000000;

export function sizeOf({ sections }: Image): number {
  const last = sections.at(-1);
  return last ? last.address + last.pageCount * PAGE_BYTES : 0;
}

/** Copies of the sections that have addresses in them, with those put right. */
function fixedSections(image: Image, bases: readonly number[]): Map<ImageSection, Uint8Array> {
  const copies = new Map<ImageSection, Uint8Array>();
  for (const { address, image: number } of image.fixups) {
    const section = sectionHolding(image.sections, address);
    if (!section?.bytes) continue;
    const copy = copies.get(section) ?? Uint8Array.from(section.bytes);
    copies.set(section, copy);
    const place = new DataView(copy.buffer, address - section.address);
    place.setUint32(0, place.getUint32(0, true) + bases[number], true);
  }
  return copies;
}

function protectionOf({ writable, isProtected, holds }: ImageSection): number {
  if (!writable || holds === 'fixups') return Protection.UR;
  return isProtected ? Protection.UREW : Protection.UW;
}

function mapSections(
  { frame: { exec }, known }: Search,
  found: FoundImage,
  bases: readonly number[],
): void {
  const kfe = entryFor(known, found);
  const fixed = fixedSections(found.image, bases);
  found.image.sections.forEach((section, index) => {
    const placement = {
      address: bases[0] + section.address,
      pageCount: section.pageCount,
      protection: protectionOf(section),
      owner: section.isProtected ? Mode.executive : Mode.user,
    };
    const gsd = kfe && known.globalSection(kfe, index);
    check(
      gsd
        ? mapGlobalSection(exec, placement, gsd)
        : mapPrivateSection(exec, placement, fixed.get(section) ?? section.bytes),
    );
  });
}

/** Tells the change-mode dispatchers about a privileged library vector. */
function connectVector(exec: Executive, address: number): void {
  const vector = PLV.at(exec.control.memory, address);
  if (vector.type === VECTOR_TYPE.TYP_MSG) return;
  if (vector.type !== VECTOR_TYPE.TYP_CMOD || (vector.check !== 0 && vector.check !== address))
    throw new VmsError(SS.BADVEC);
  const target = (field: 'kernel' | 'executive' | 'rundown'): number =>
    vector[field] && (address + PLV.offset[field] + vector[field]) >>> 0;
  addUserServices(exec, {
    kernelDispatcher: target('kernel'),
    executiveDispatcher: target('executive'),
    userRundown: target('rundown'),
  });
}

export function mapImages(search: Search, found: readonly FoundImage[]): MappedImage {
  const {
    frame: { exec },
    activated,
  } = search;
  let next = Math.max(exec.addressSpaces.current.p0End, PAGE_BYTES);
  const placed = found.map(({ name, image }): MappedImage => {
    // Mapping replaces what is there, which might be a protected image.
    if (!image.version && (image.sections.at(0)?.address ?? next) < next)
      throw new VmsError(SS.PAGOWNVIO);
    const base = image.version ? next : 0;
    next = Math.max(next, base + sizeOf(image));
    if (next > P0_END) throw new VmsError(SS.VASFULL);
    return { name, image, base };
  });
  const shareable = [...activated.mapped, ...placed].filter(({ image }) => image.version);
  const baseOf = (wanted: { name: string }): number =>
    shareable.find(({ name }) => name === wanted.name)?.base ?? 0;
  placed.forEach(({ image, base }, index) =>
    mapSections(search, found[index], [base, ...image.needs.map(baseOf)]),
  );
  activated.mapped.push(...placed);
  for (const { image, base } of placed) {
    for (const { holds, isProtected, address } of image.sections) {
      if (holds === 'vectors' && isProtected) connectVector(exec, base + address);
    }
  }
  return placed[0];
}
