// The LINK command: opens the linker's files, options files among them, and writes what it makes.
import type { Command, Item, ParsedCommand } from '../../cli';
import type { Frame, Routine } from '../../exec';
import { type ParsedSpec, parseSpec } from '../../files';
import {
  filesNamedIn,
  hasErrors,
  link as linkImage,
  type LinkFileQualifiers,
  type LinkInput,
  type LinkOptions,
  type LinkRequest,
  type NamedFile,
  parseLinkOptions,
  systemLibraries,
} from '../../toolchain';
import { readInput } from '../file-access';
import { dateNow, parseInputs, reportDiagnostics, writeProduct } from './tools';

function typeFor({ library, include, shareable }: LinkFileQualifiers): string {
  if (shareable) return '.EXE';
  return library || include ? '.OLB' : '.OBJ';
}

function qualifiersOf(item: Item): LinkFileQualifiers {
  return {
    library: item.has('LIBRARY'),
    selective: item.has('SELECTIVE_SEARCH'),
    include: item.has('INCLUDE') ? item.list('INCLUDE') : undefined,
  };
}

function* openNamed(frame: Frame, files: readonly NamedFile[]): Routine<LinkInput[]> {
  const inputs: LinkInput[] = [];
  for (const { spec, ...qualifiers } of files) {
    inputs.push({
      ...(yield* readInput(frame, 'LINK-F', parseSpec(frame, spec, typeFor(qualifiers)))),
      ...qualifiers,
    });
  }
  return inputs;
}

/** The files that .LINK directives name come after all others, and each only once. */
function filesWantedBy(inputs: readonly LinkInput[]): NamedFile[] {
  const objects = inputs.filter((input) => typeFor(input) === '.OBJ');
  const files = objects.flatMap(({ bytes }) => filesNamedIn(bytes));
  return [...new Map(files.map((file) => [JSON.stringify(file), file])).values()];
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
    inputs.push(...(yield* openNamed(frame, parsed.files)));
  }
  inputs.push(...(yield* openNamed(frame, filesWantedBy(inputs))));
  return { inputs, options };
}

function mapKind(command: ParsedCommand): LinkRequest['map'] {
  if (!command.has('MAP')) return undefined;
  if (command.has('FULL')) return 'full';
  return command.has('BRIEF') ? 'brief' : 'default';
}

function* run(frame: Frame, command: ParsedCommand): Routine<number> {
  const product = command.has('SHAREABLE') ? 'SHAREABLE' : 'EXECUTABLE';
  const items = command.items(0);
  const specs = parseInputs(frame, items, (item) =>
    item.has('OPTIONS') ? '.OPT' : typeFor(qualifiersOf(item)),
  );
  const { inputs, options } = yield* openInputs(frame, items, specs);
  const optionDiagnostics = options.flatMap(({ diagnostics }) => diagnostics);
  if (hasErrors(optionDiagnostics)) return yield* reportDiagnostics(frame, optionDiagnostics);

  const name = specs[0].name || 'MAIN';
  const debuggerSpec = command.value('DEBUG');
  const linkedDebugger =
    debuggerSpec === undefined
      ? undefined
      : yield* readInput(frame, 'LINK-F', parseSpec(frame, debuggerSpec, '.OBJ'));
  const { image, map, symbolTable, diagnostics } = yield* linkImage({
    inputs: inputs.concat(linkedDebugger ?? []),
    options,
    systemLibrary: command.has('SYSLIB', true) ? systemLibraries.starletOlb.library : undefined,
    imageName: parseSpec(frame, command.value(product) ?? '', name).name || name,
    date: dateNow(frame),
    map: mapKind(command),
    crossReference: command.has('CROSS_REFERENCE'),
    debug: command.has('DEBUG'),
    debuggerFile: linkedDebugger?.name,
    traceback: command.has('TRACEBACK', true),
    shareable: command.has('SHAREABLE'),
    protect: command.has('PROTECT'),
  });
  const status = yield* reportDiagnostics(frame, [...optionDiagnostics, ...diagnostics]);
  if (command.has('EXECUTABLE', true))
    yield* writeProduct(frame, command, product, `${name}.EXE`, image);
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
    DEBUG: {
      help: 'RUN starts the image under the debugger, or under the one that LIB$DEBUG names. A value links one in, as /DEBUG=SYS$LIBRARY:DELTA does.',
      value: 'optional',
    },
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
    PROTECT: { help: 'With /SHAREABLE, keeps user mode from changing any of the image.' },
    SELECTIVE_SEARCH: {
      help: 'Takes from the file before it only the symbols needed.',
      isPositional: true,
    },
    SHAREABLE: {
      help: 'Makes a shareable image. To link with one, name it in an options file, as FILE/SHAREABLE.',
      value: 'optional',
    },
    SYMBOL_TABLE: { help: 'Writes the global symbols (.STB).', value: 'optional' },
    SYSLIB: { help: '/NOSYSLIB does not search STARLET.OLB.' },
    SYSSHR: { help: 'The run-time library is in the system image, so /NOSYSSHR changes nothing.' },
    TRACEBACK: { help: '/NOTRACEBACK shows no calls after an error. A privileged image needs it.' },
  },
  run,
};
