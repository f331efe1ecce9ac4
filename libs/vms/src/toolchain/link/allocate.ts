// Gives every psect its address. Named clusters come first and the default cluster last. Within a
// cluster, psects alike in protection share a region that starts on a new page; within a region
// they go in order of name. A system image is one region of all its psects.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { hex } from '../../defs';
import { MAX_IMAGE_PAGES, P0_END_PAGE } from '../image/format';
import { alignUp, MAX_ALIGNMENT, PSECT } from '../object/psect-attributes';
import { byName } from '../report-text';
import type { LinkOptions, LinkRequest } from '../types';
import { DEFAULT_CLUSTER, type Messages, type Psect, type Region } from './model';

type Cluster = Omit<LinkOptions['clusters'][number], 'psects'>;

/** Read-only data, writable data, code, writable code; then the same for vectors. */
const REGION_ORDER = [0, PSECT.VEC].flatMap((vector) =>
  [0, PSECT.WRT, PSECT.EXE, PSECT.WRT | PSECT.EXE].map((flags) => flags | vector),
);
const PROTECTION = PSECT.WRT | PSECT.EXE | PSECT.VEC;

interface Placement extends Omit<Region, 'bytes' | 'storedPages'> {
  psects: Psect[];
}

/** The regions by rising address, or nothing if the image cannot be laid out. */
export function allocate(
  allPsects: readonly Psect[],
  request: LinkRequest,
  messages: Messages,
): Region[] | undefined {
  const psects = allPsects.filter(({ flags }) => flags & PSECT.REL).sort(byName);
  const { systemBase } = request;
  const placements =
    systemBase === undefined
      ? placeClusters(psects, request, messages)
      : [place(psects, { name: DEFAULT_CLUSTER }, systemBase >>> 0)];
  const pages = placements.reduce((sum, { size }) => sum + Math.ceil(size / PAGE_BYTES), 0);
  const limit = systemBase === undefined ? P0_END_PAGE * PAGE_BYTES : 2 ** 32;
  if (pages > MAX_IMAGE_PAGES || placements.some(({ address, size }) => address + size > limit)) {
    messages.report(
      'E',
      'IMGTOOBIG',
      `image has more than ${MAX_IMAGE_PAGES} pages, or reaches beyond ${hex(limit - 1)}`,
    );
    return undefined;
  }
  return placements.map(regionOf);
}

function placeClusters(
  psects: readonly Psect[],
  request: LinkRequest,
  messages: Messages,
): Placement[] {
  const placements: Placement[] = [];
  let address = request.shareable ? 0 : PAGE_BYTES;
  for (const cluster of clustersOf(psects, request.options ?? [])) {
    if (cluster.base !== undefined && cluster.base < address) {
      messages.report(
        'E',
        'CLUOVRLAP',
        `cluster ${cluster.name} cannot begin below ${hex(address)}`,
      );
    }
    address = Math.max(address, cluster.base ?? 0);
    const own = psects.filter((psect) => psect.cluster === cluster.name);
    for (const protection of REGION_ORDER) {
      const alike = own.filter(({ flags }) => (flags & PROTECTION) === protection);
      const placement = place(alike, cluster, alignUp(address, MAX_ALIGNMENT));
      address = placement.address + placement.size;
      if (alike.length > 0) placements.push(placement);
    }
  }
  return placements;
}

function clustersOf(psects: readonly Psect[], options: readonly LinkOptions[]): Cluster[] {
  const declared = options.flatMap(({ clusters }) => clusters);
  const names = new Set([
    ...declared.map(({ name }) => name),
    ...psects.map(({ cluster }) => cluster),
  ]);
  names.delete(DEFAULT_CLUSTER);
  const named = [...names].map((name) => {
    const mentions = declared.filter((cluster) => cluster.name === name);
    return mentions.reduce<Cluster>((cluster, mention) => ({ ...cluster, ...mention }), { name });
  });
  return [
    ...named,
    { name: DEFAULT_CLUSTER, base: options.findLast(({ base }) => base !== undefined)?.base },
  ];
}

function place(
  psects: Psect[],
  { name, pageFaultCluster = 0, isProtected = false }: Cluster,
  start: number,
): Placement {
  let end = start;
  for (const psect of psects) {
    end = psect.address = alignUp(end, psect.alignment);
    for (const contribution of psect.contributions) {
      contribution.address =
        psect.flags & PSECT.OVR ? psect.address : alignUp(end, contribution.alignment);
      end = Math.max(end, contribution.address + contribution.size);
    }
    psect.size = end - psect.address;
  }
  const isWritable = psects.some(({ flags }) => flags & PSECT.WRT);
  const holdsVectors = psects.some(({ flags }) => flags & PSECT.VEC);
  return {
    isProtected,
    holdsVectors,
    cluster: name,
    pageFaultCluster,
    address: start,
    size: end - start,
    isWritable,
    psects,
  };
}

function regionOf({ psects, ...placement }: Placement): Region {
  const pages = Math.ceil(placement.size / PAGE_BYTES);
  const region = {
    ...placement,
    bytes: new Uint8Array(pages * PAGE_BYTES),
    storedPages: new Uint8Array(pages),
  };
  for (const psect of psects) psect.region = region;
  return region;
}
