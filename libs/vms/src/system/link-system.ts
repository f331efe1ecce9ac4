// Builds SYS.EXE, SYS.STB and SYS.MAP with our own assembler and linker.
import { bytesOf, hex } from '../defs';
import { type Facility, type PlacedRoutine, S0_BASE, type SystemImage } from '../exec';
import {
  assemble,
  type Diagnostic,
  finish,
  formatDiagnostic,
  type InputFile,
  link,
  systemLibraries,
} from '../toolchain';
import { escapeOffset, imageSources } from './image-sources';

/** A fixed date keeps the image the same from one build to the next. */
const LINK_DATE = '16-SEP-1984 04:00:00.00';

export function linkSystem(facilities: readonly Facility[]): SystemImage {
  const sources = imageSources(facilities);
  const version = `\t.TITLE\tVERSION\nSYS$K_VERSION == ^X${hex(checksum(sources.join('')))}\n\t.END`;
  const inputs = [...sources, version].map(assembleModule);
  const request = { inputs, imageName: 'SYS', date: LINK_DATE, systemBase: S0_BASE };
  const { image, symbols, symbolTable, diagnostics } = finish(link(request));
  const bytes = checked(image, diagnostics);

  const routines = new Map<number, PlacedRoutine>();
  const scbEntries = facilities.flatMap((facility) => facility.scbEntries ?? []);
  for (const facility of facilities) {
    for (const [symbol, definition] of Object.entries(facility.routines ?? {})) {
      routines.set(((symbols.get(symbol) ?? 0) + escapeOffset(definition)) | 0, {
        definition,
        facility,
      });
      if (definition.scbEntry)
        scbEntries.push([definition.scbEntry.offset, symbol, definition.scbEntry.stack]);
    }
  }
  let map: string | undefined;
  return {
    facilities,
    bytes,
    symbols,
    routines,
    scbEntries,
    symbolTable,
    // Few boots are followed by a look at the map, so it is worth a second link.
    get map(): string {
      return (map ??= finish(link({ ...request, map: 'full', crossReference: true })).map ?? '');
    },
  };
}

function assembleModule(source: string): InputFile {
  const name = /\.TITLE\s+(\S+)/.exec(source)?.[1] ?? '';
  const { object, diagnostics } = finish(
    assemble({
      sources: [{ name: `${name}.MAR`, bytes: bytesOf(source) }],
      libraries: [systemLibraries.libMlb.library],
      traceback: false,
      date: LINK_DATE,
    }),
  );
  return { name: `${name}.OBJ`, bytes: checked(object, diagnostics) };
}

/** Even a warning, such as an undefined symbol, would make an image that cannot be trusted. */
function checked(output: Uint8Array | undefined, diagnostics: readonly Diagnostic[]): Uint8Array {
  if (output && diagnostics.length === 0) return output;
  throw new Error(['SYS.EXE did not build:', ...diagnostics.flatMap(formatDiagnostic)].join('\n'));
}

/** Any change to the sources may move a symbol, so images linked against SYS.STB are tied to this. */
function checksum(text: string): number {
  let sum = 1;
  for (let index = 0; index < text.length; index++)
    sum = Math.imul(sum, 31) + text.charCodeAt(index);
  return sum | 1;
}
