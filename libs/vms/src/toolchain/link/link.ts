// The linker: resolves symbols, gathers psects, gives them addresses, fills them, and writes the
// image, its symbol table and its map.
import { hasErrors } from '../diagnostic';
import { DEFAULT_STACK_PAGES } from '../image/format';
import { writeImage } from '../image/write-image';
import { MAX_NAME_LENGTH, symbolTableModule, type SymbolDefinition } from '../object/module';
import { writeObject } from '../object/write-object';
import { byName } from '../report-text';
import type { LinkOptions, LinkRequest, LinkResult } from '../types';
import type { Work } from '../work';
import { allocate } from './allocate';
import { gatherPsects } from './gather-psects';
import { LINKER_NAME, mapOf, type Linked } from './map';
import { addressIn, inModule, Messages, valueOf, type LinkedModule, type Region } from './model';
import { relocate } from './relocate';
import { reportUndefined, resolveSymbols, type Resolution } from './resolve-symbols';
import { sectionsOf, wholeSection } from './sections';

const SYSTEM_VERSION = 'SYS$K_VERSION';

export function* link(request: LinkRequest): Work<LinkResult> {
  const messages = new Messages();
  const { diagnostics } = messages;
  const options = request.options ?? [];
  const resolution = yield* resolveSymbols(request, messages);
  // After a file that could not be read, a list of undefined symbols would only mislead.
  const wasRead = !hasErrors(diagnostics) && !options.some((file) => hasErrors(file.diagnostics));
  if (wasRead) reportUndefined(resolution, messages);
  const psects = gatherPsects(resolution.modules, options, messages);
  const regions = wasRead ? allocate(psects, request, messages) : undefined;
  if (regions) yield* relocate(resolution, messages);

  const linked = regions && {
    ...resolution,
    psects,
    ...buildImage(request, resolution, regions, messages),
  };
  const definitions = absoluteDefinitions(resolution);
  const header = {
    name: moduleName(request.imageName),
    identification: linked?.image.identification ?? '',
    date: request.date,
    creator: LINKER_NAME,
  };
  return {
    image: hasErrors(diagnostics) ? undefined : linked?.file.bytes,
    map: linked && request.map ? yield* mapOf(linked, request, diagnostics) : undefined,
    symbolTable: yield* writeObject(symbolTableModule(header, definitions)),
    symbols: new Map(definitions.map(({ name, value }) => [name, value >>> 0])),
    diagnostics,
  };
}

function buildImage(
  request: LinkRequest,
  resolution: Resolution,
  regions: Region[],
  messages: Messages,
): Pick<Linked, 'image' | 'file'> {
  const option = <Key extends keyof LinkOptions>(key: Key): LinkOptions[Key] | undefined =>
    request.options?.findLast((options) => options[key] !== undefined)?.[key];
  const isSystem = request.systemBase !== undefined;
  const main = mainModule(resolution.modules, messages);
  const transfer = main?.object.transfer;
  if (!main && !isSystem) {
    messages.report('W', 'USRTFR', `image ${request.imageName} has no user transfer address`);
  }
  const image = {
    name: option('name') ?? request.imageName,
    identification:
      option('identification') ?? (main ?? resolution.modules.at(0))?.object.identification ?? '',
    transferAddress: transfer && addressIn(main, transfer.psect, transfer.offset).value >>> 0,
    systemVersion: systemVersion(resolution),
    debug: request.debug ?? false,
    stackPages: isSystem ? 0 : (option('stackPages') ?? DEFAULT_STACK_PAGES),
    sections: isSystem ? regions.map(wholeSection) : sectionsOf(regions),
    date: request.date,
  };
  const file = isSystem
    ? { bytes: regions[0].bytes.subarray(0, regions[0].size), headerBlocks: 0 }
    : writeImage(image);
  return { image, file };
}

function mainModule(
  modules: readonly LinkedModule[],
  messages: Messages,
): LinkedModule | undefined {
  const candidates = modules.filter(({ object }) => object.transfer);
  for (const other of candidates.slice(1)) {
    messages.report('W', 'MULTFR', `multiply defined transfer address${inModule(other)}`);
  }
  return candidates.at(0);
}

/** An image that uses an address from SYS.STB is good only for the system that the table describes. */
function systemVersion({ symbols }: Resolution): number {
  const used = new Set(
    [...symbols.values()].filter(({ users }) => users.length > 0).map(({ owner }) => owner),
  );
  const definitions = [...used].flatMap((module) => module?.object.definitions ?? []);
  return (definitions.find(({ name }) => name === SYSTEM_VERSION)?.value ?? 0) >>> 0;
}

function absoluteDefinitions({ symbols }: Resolution): SymbolDefinition[] {
  return [...symbols.values()]
    .filter(({ definition }) => definition)
    .sort(byName)
    .map((symbol) => ({
      name: symbol.name,
      value: valueOf(symbol).value,
      entryMask: symbol.definition?.entryMask,
    }));
}

function moduleName(imageName: string): string {
  return imageName.replace(/[^!-~]/g, '_').slice(0, MAX_NAME_LENGTH) || '.MAIN.';
}
