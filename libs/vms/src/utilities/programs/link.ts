// The LINK command: opens the linker's files, options files among them, and writes what it makes.
import type { Command, Item, ParsedCommand } from '../../cli';
import type { Frame, Routine } from '../../exec';
import { type ParsedSpec, parseSpec } from '../../files';
import { unsupported } from '../../rtl';
import {
  hasErrors,
  link as linkImage,
  type LinkFileQualifiers,
  type LinkInput,
  type LinkOptions,
  type LinkRequest,
  parseLinkOptions,
  systemLibraries,
} from '../../toolchain';
import { readInput } from '../file-access';
import { dateNow, parseInputs, reportDiagnostics, writeProduct } from './tools';

const typeFor = ({ library, include }: LinkFileQualifiers): string =>
  library || include ? '.OLB' : '.OBJ';

function qualifiersOf(item: Item): LinkFileQualifiers {
  return {
    library: item.has('LIBRARY'),
    selective: item.has('SELECTIVE_SEARCH'),
    include: item.has('INCLUDE') ? item.list('INCLUDE') : undefined,
  };
}

function* openInputs(
  frame: Frame,
  items: readonly Item[],
  specs: readonly ParsedSpec[],
): Routine<{ inputs: LinkInput[]; options: LinkOptions[] }> {
  const inputs: LinkInput[] = [];
  const options: LinkOptions[] = [];
  for (const [index, item] of items.entries()) {
    const file = yield* readInput(frame, 'LINK-F', specs[index]);
    if (!item.has('OPTIONS')) {
      inputs.push({ ...file, ...qualifiersOf(item) });
      continue;
    }
    const parsed = parseLinkOptions(file);
    options.push(parsed);
    for (const { spec, ...qualifiers } of parsed.files) {
      const named = yield* readInput(frame, 'LINK-F', parseSpec(frame, spec, typeFor(qualifiers)));
      inputs.push({ ...named, ...qualifiers });
    }
  }
  return { inputs, options };
}

function mapKind(command: ParsedCommand): LinkRequest['map'] {
  if (!command.has('MAP')) return undefined;
  if (command.has('FULL')) return 'full';
  return command.has('BRIEF') ? 'brief' : 'default';
}

function* run(frame: Frame, command: ParsedCommand): Routine<number> {
  if (command.has('SHAREABLE')) throw unsupported('LINK/SHAREABLE');
  const items = command.items(0);
  const specs = parseInputs(frame, items, (item) =>
    item.has('OPTIONS') ? '.OPT' : typeFor(qualifiersOf(item)),
  );
  const { inputs, options } = yield* openInputs(frame, items, specs);
  const optionDiagnostics = options.flatMap(({ diagnostics }) => diagnostics);
  if (hasErrors(optionDiagnostics)) return yield* reportDiagnostics(frame, optionDiagnostics);

  const name = specs[0].name || 'MAIN';
  const { image, map, symbolTable, diagnostics } = yield* linkImage({
    inputs,
    options,
    systemLibrary: command.has('SYSLIB', true) ? systemLibraries.starletOlb.library : undefined,
    imageName: parseSpec(frame, command.value('EXECUTABLE') ?? '', name).name || name,
    date: dateNow(frame),
    map: mapKind(command),
    crossReference: command.has('CROSS_REFERENCE'),
    debug: command.has('DEBUG'),
  });
  const status = yield* reportDiagnostics(frame, [...optionDiagnostics, ...diagnostics]);
  if (command.has('EXECUTABLE', true))
    yield* writeProduct(frame, command, 'EXECUTABLE', `${name}.EXE`, image);
  if (command.has('SYMBOL_TABLE') && image)
    yield* writeProduct(frame, command, 'SYMBOL_TABLE', `${name}.STB`, symbolTable);
  yield* writeProduct(frame, command, 'MAP', `${name}.MAP`, map);
  return status;
}

export const link: Command = {
  name: 'LINK',
  help: `Links object modules (.OBJ) into an image (.EXE).
For the executive's symbols, add SYS$SYSTEM:SYS.STB/SELECTIVE_SEARCH.`,
  parameters: [{ name: 'File', form: 'list' }],
  qualifiers: {
    BRIEF: { help: 'With /MAP, a brief map.' },
    CROSS_REFERENCE: { help: 'With /MAP, lists the modules that use each symbol.' },
    DEBUG: { help: 'Marks the image as wanting a debugger.' },
    EXECUTABLE: { help: 'Names the image. /NOEXECUTABLE writes none.', value: 'optional' },
    FULL: { help: 'With /MAP, a full map.' },
    INCLUDE: {
      help: 'Takes these modules from the library before it.',
      value: 'list',
      isPositional: true,
    },
    LIBRARY: {
      help: 'The file before it is an object library (.OLB) to search.',
      isPositional: true,
    },
    MAP: { help: 'Writes a map (.MAP).', value: 'optional' },
    OPTIONS: {
      help: 'The file before it, which may be SYS$INPUT, holds options (.OPT).',
      isPositional: true,
    },
    SELECTIVE_SEARCH: {
      help: 'Takes from the file before it only the symbols needed.',
      isPositional: true,
    },
    SHAREABLE: { help: 'Not available on this system.', value: 'optional' },
    SYMBOL_TABLE: { help: 'Writes the global symbols (.STB).', value: 'optional' },
    SYSLIB: { help: '/NOSYSLIB does not search STARLET.OLB.' },
    TRACEBACK: { help: 'No image has traceback, so /NOTRACEBACK changes nothing.' },
  },
  run,
};
