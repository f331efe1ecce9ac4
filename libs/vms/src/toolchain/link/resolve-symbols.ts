// The first pass: takes the input files in order and matches references with definitions.
// A library, or a file searched selectively, serves only the references that come before it.
import { quantity } from '../../defs';
import { CorruptFileError } from '../diagnostic';
import { MAX_IMAGE_NAME_LENGTH, MAX_SHAREABLE_IMAGES } from '../image/format';
import { readImage } from '../image/read-image';
import { readObjectLibrary } from '../librarian/library-file';
import { COMPLETION, type ObjectModule, type SymbolDefinition } from '../object/module';
import { readObjectFile } from '../object/read-object';
import type { LinkInput, LinkRequest, NeededImage, ObjectLibrary } from '../types';
import { Pace, type Work } from '../work';
import {
  DEFAULT_CLUSTER,
  inModule,
  type GlobalSymbol,
  type LinkedModule,
  type Messages,
} from './model';

/** Searched selectively, it never clashes with a routine that the program has for itself. */
const SYSTEM_LIBRARY = { name: 'SYS$LIBRARY:STARLET.OLB', selective: true };
const SYMBOLS_PER_STEP = 3000;

type Origin = Omit<LinkInput, 'bytes'>;

export interface Resolution {
  modules: LinkedModule[];
  symbols: Map<string, GlobalSymbol>;
  needs: NeededImage[];
  /** Referenced, not weakly, and defined nowhere. */
  undefinedNames: Set<string>;
}

export function* resolveSymbols(request: LinkRequest, messages: Messages): Work<Resolution> {
  const resolver = new Resolver(messages);
  for (const { symbols } of request.options ?? []) {
    for (const symbol of symbols) resolver.define(symbol);
  }
  for (const input of request.inputs) yield* guarded(resolver.addInput(input), input, messages);
  if (request.systemLibrary) {
    yield* guarded(
      resolver.search(request.systemLibrary, SYSTEM_LIBRARY),
      SYSTEM_LIBRARY,
      messages,
    );
  }
  return resolver;
}

function* guarded(reading: Work<void>, file: Origin, messages: Messages): Work<void> {
  try {
    yield* reading;
  } catch (error) {
    if (!(error instanceof CorruptFileError)) throw error;
    messages.report('F', 'BADFORMAT', error.message, file.name);
  }
}

export function reportUndefined({ undefinedNames }: Resolution, messages: Messages): void {
  if (undefinedNames.size === 0) return;
  messages.report('W', 'NUDFSYMS', `${quantity(undefinedNames.size, 'undefined symbol')}:`);
  for (const name of [...undefinedNames].sort()) messages.report('I', 'UDFSYM', `\t${name}`);
}

class Resolver implements Resolution {
  readonly modules: LinkedModule[] = [];
  readonly symbols = new Map<string, GlobalSymbol>();
  readonly needs: NeededImage[] = [];
  readonly undefinedNames = new Set<string>();
  private readonly pace = new Pace(SYMBOLS_PER_STEP);

  constructor(private readonly messages: Messages) {}

  *addInput(input: LinkInput): Work<void> {
    if (input.shareable) return yield* this.addShareableImage(input);
    if (!input.library && !input.include) {
      yield* this.addModules(input.bytes, input);
      return;
    }
    const library = readObjectLibrary(input.bytes);
    for (const name of input.include ?? []) {
      const bytes = library.module(name);
      if (bytes) yield* this.addModules(bytes, input);
      else {
        this.messages.report('E', 'NOSUCHMOD', `module ${name} not found in library ${input.name}`);
      }
    }
    if (input.library) yield* this.search(library, input);
  }

  /** A set's iteration takes in what is added meanwhile, so modules may call for one another. */
  *search(library: ObjectLibrary, origin: Origin): Work<void> {
    const taken = new Map<string, LinkedModule[]>();
    for (const symbol of this.undefinedNames) {
      const name = library.moduleDefining(symbol);
      if (name === undefined) continue;
      const modules = taken.get(name);
      if (modules) for (const module of modules) yield* this.takeDefinitions(module, true);
      else {
        taken.set(name, yield* this.addModules(library.module(name) ?? new Uint8Array(), origin));
      }
    }
  }

  define(definition: SymbolDefinition, owner?: LinkedModule): void {
    const symbol = this.symbol(definition.name);
    const earlier = symbol.definition;
    if (!earlier || (earlier.weak && !definition.weak)) {
      Object.assign(symbol, { definition, owner });
      this.undefinedNames.delete(symbol.name);
    } else if (!definition.weak && !areSameConstant(earlier, definition)) {
      this.messages.report(
        'W',
        'MULDEF',
        `symbol ${symbol.name} multiply defined${owner ? inModule(owner) : ''}`,
      );
    }
  }

  /** It is known by its file's name, whatever it was called when it was linked. */
  private *addShareableImage(input: LinkInput): Work<void> {
    const { version, symbolTable } = readImage(input.bytes);
    if (!version || !symbolTable) throw new CorruptFileError('the file is not a shareable image');
    const name = input.name.replace(/^.*[:\]]|[.;].*$/g, '').slice(0, MAX_IMAGE_NAME_LENGTH);
    if (this.needs.some((needed) => needed.name === name)) return;
    const image = { name, version };
    if (this.needs.push(image) > MAX_SHAREABLE_IMAGES) {
      this.messages.report('E', 'TOOMNYSHR', `more than ${MAX_SHAREABLE_IMAGES} shareable images`);
    }
    for (const module of yield* this.addModules(symbolTable, input)) module.image = image;
  }

  private *addModules(bytes: Uint8Array, origin: Origin): Work<LinkedModule[]> {
    const added: LinkedModule[] = [];
    for (const { module } of yield* readObjectFile(bytes)) {
      added.push(yield* this.addModule(module, origin));
    }
    return added;
  }

  private *addModule(
    object: ObjectModule,
    { name, cluster, selective }: Origin,
  ): Work<LinkedModule> {
    const module: LinkedModule = {
      object,
      file: name,
      cluster: cluster ?? DEFAULT_CLUSTER,
      isSelective: selective ?? false,
      contributions: [],
    };
    this.modules.push(module);
    if (object.completion === COMPLETION.warning) {
      this.messages.report('W', 'WRNERS', `compilation warnings${inModule(module)}`);
    } else if (object.completion !== COMPLETION.success) {
      this.messages.report('E', 'ERRORS', `compilation errors${inModule(module)}`);
    }
    yield* this.takeDefinitions(module, module.isSelective);
    for (const reference of object.references) {
      const symbol = this.symbol(reference.name);
      symbol.users.push(module);
      if (!symbol.definition && !reference.weak) this.undefinedNames.add(symbol.name);
      if (this.pace.isDue()) yield;
    }
    return module;
  }

  private *takeDefinitions(module: LinkedModule, onlyWanted: boolean): Work<void> {
    for (const definition of module.object.definitions) {
      const known = this.symbols.get(definition.name);
      if (!onlyWanted || (known && !known.definition)) this.define(definition, module);
      if (this.pace.isDue()) yield;
    }
  }

  private symbol(name: string): GlobalSymbol {
    let symbol = this.symbols.get(name);
    if (!symbol) this.symbols.set(name, (symbol = { name, users: [] }));
    return symbol;
  }
}

function areSameConstant(a: SymbolDefinition, b: SymbolDefinition): boolean {
  return a.psect === undefined && b.psect === undefined && a.value === b.value;
}
