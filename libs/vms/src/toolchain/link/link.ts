// The linker: resolves symbols, gathers psects, gives them addresses, fills them, and writes the
// image, its symbol table and its map.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { ByteWriter } from '../binary';
import { hasErrors } from '../diagnostic';
import { type GlobalValue, writeGlobals } from '../image/debug-records';
import { DEFAULT_STACK_PAGES, MAX_FIXUP_PAGES } from '../image/format';
import { systemTimeOf } from '../image/link-time';
import { writeImage } from '../image/write-image';
import { MAX_NAME_LENGTH, symbolTableModule, type SymbolDefinition } from '../object/module';
import { writeObject } from '../object/write-object';
import { byName } from '../report-text';
import type { LinkOptions, LinkRequest, LinkResult } from '../types';
import type { Work } from '../work';
import { allocate } from './allocate';
import { Fixups } from './fixups';
import { gatherPsects } from './gather-psects';
import { LINKER_NAME, mapOf, type Linked } from './map';
import { addressIn, inModule, Messages, valueOf, type LinkedModule, type Region } from './model';
import { relocate } from './relocate';
import { reportUndefined, resolveSymbols, type Resolution } from './resolve-symbols';
import { type LinkedSection, sectionsOf, shareableSection, wholeSection } from './sections';
import { defaultVersion, markUniversal, universalDefinitions } from './universal';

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
  const linked = regions && {
    ...resolution,
    psects,
    ...(yield* buildImage(request, resolution, regions, messages)),
  };
  const definitions = absoluteDefinitions(resolution);
  return {
    image: hasErrors(diagnostics) ? undefined : linked?.file.bytes,
    map: linked && request.map ? yield* mapOf(linked, request, diagnostics) : undefined,
    symbolTable: yield* writeSymbolTable(request, linked?.image.identification ?? '', definitions),
    symbols: new Map(definitions.map(({ name, value }) => [name, value >>> 0])),
    diagnostics,
  };
}

function writeSymbolTable(
  { imageName, date }: LinkRequest,
  identification: string,
  definitions: SymbolDefinition[],
): Work<Uint8Array> {
  const header = { name: moduleName(imageName), identification, date, creator: LINKER_NAME };
  return writeObject(symbolTableModule(header, definitions));
}

/** What the last options file to mention it says. */
function option<Key extends keyof LinkOptions>(
  { options }: LinkRequest,
  key: Key,
): LinkOptions[Key] | undefined {
  return options?.findLast((file) => file[key] !== undefined)?.[key];
}

function* buildImage(
  request: LinkRequest,
  resolution: Resolution,
  regions: Region[],
  messages: Messages,
): Work<Pick<Linked, 'image' | 'file'>> {
  const { shareable: isShareable = false, debug = false } = request;
  const isSystem = request.systemBase !== undefined;
  const isProgram = !isSystem && !isShareable;
  const fixups = new Fixups(resolution.needs);
  const debugTable = debug || request.traceback ? new ByteWriter() : undefined;
  yield* relocate({ resolution, messages, isShareable, fixups, debugTable });
  if (isShareable) markUniversal(resolution, request.options ?? [], messages);
  if (debug && debugTable) writeGlobals(debugTable, globalValues(resolution));

  const isDebugger = ({ file }: LinkedModule): boolean => file === request.debuggerFile;
  const main = mainModule(
    resolution.modules.filter((module) => !isDebugger(module)),
    messages,
  );
  if (!main && isProgram) {
    messages.report('W', 'USRTFR', `image ${request.imageName} has no user transfer address`);
  }
  const identification =
    option(request, 'identification') ??
    (main ?? resolution.modules.at(0))?.object.identification ??
    '';
  const linkTime = systemTimeOf(request.date);
  const image = {
    name: option(request, 'name') ?? request.imageName,
    identification,
    linkTime,
    version: isShareable ? (option(request, 'version') ?? defaultVersion(linkTime)) : undefined,
    transferAddress: transferAddressOf(main),
    debuggerAddress:
      main && isProgram ? transferAddressOf(resolution.modules.find(isDebugger)) : undefined,
    systemVersion: systemVersion(resolution),
    debug,
    traceback: isProgram && debugTable !== undefined,
    stackPages: isProgram ? (option(request, 'stackPages') ?? DEFAULT_STACK_PAGES) : 0,
    sections: isSystem ? regions.map(wholeSection) : imageSections(request, regions, fixups),
    needs: resolution.needs,
    debugTable: debugTable?.length ? debugTable.take() : undefined,
    symbolTable: isShareable
      ? yield* writeSymbolTable(request, identification, universalDefinitions(resolution))
      : undefined,
  };
  if (
    image.sections.some(({ holds, pageCount }) => holds === 'fixups' && pageCount > MAX_FIXUP_PAGES)
  ) {
    messages.report('E', 'IMGTOOBIG', `image has more than ${MAX_FIXUP_PAGES} pages of fixups`);
  }
  const file = isSystem
    ? { bytes: regions[0].bytes.subarray(0, regions[0].size), headerBlocks: 0 }
    : writeImage(image);
  return { image, file };
}

/** The fixup section comes last. It is protected if anything is, since inner modes go by it. */
function imageSections(
  request: LinkRequest,
  regions: readonly Region[],
  fixups: Fixups,
): LinkedSection[] {
  const sections = request.shareable
    ? regions
        .filter(({ size }) => size > 0)
        .map((region) => shareableSection(region, request.protect ?? false))
    : sectionsOf(regions, option(request, 'minDemandZeroPages'), option(request, 'maxSections'));
  const last = sections.at(-1);
  const isProtected = sections.some((section) => section.isProtected);
  const end = last ? last.address + last.pageCount * PAGE_BYTES : PAGE_BYTES;
  return [...sections, ...fixups.finish(end).map((section) => ({ ...section, isProtected }))];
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

function transferAddressOf(module: LinkedModule | undefined): number | undefined {
  const transfer = module?.object.transfer;
  return transfer && addressIn(module, transfer.psect, transfer.offset).value >>> 0;
}

/** For the debugger. Where another image's symbols lie is not known until it is mapped. */
function globalValues({ symbols }: Resolution): GlobalValue[] {
  return [...symbols.values()]
    .filter(({ definition, owner }) => definition && !owner?.image)
    .map((symbol) => {
      const { value, within } = valueOf(symbol);
      return { name: symbol.name, value, isAddress: within !== undefined };
    });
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
    .filter(({ definition, owner }) => definition && !owner?.image)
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
